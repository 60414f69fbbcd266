using Inference.Reports.Fonts;
using SkiaSharp;

namespace Inference.Reports.Charts;

internal enum Swatch
{
    Line,
    Dashes,
    Fill,
    Symbol,
}

internal sealed record LegendEntry(string? Text, SKColor Colour, Swatch Swatch, Symbol Symbol = Symbol.Circle);

/// <summary>Sets a legend in rows above the plots, where it can cover nothing.</summary>
internal static class LegendLayout
{
    private const float RowHeight = 20;
    private const float SwatchWidth = 22;

    public static Drawing Draw(IEnumerable<LegendEntry> entries, float width)
    {
        var labels = new List<Label>();
        var swatches = new List<PlotArea>();
        float left = 4, top = 0;
        foreach (LegendEntry entry in entries.DistinctBy(entry => entry.Text))
        {
            string text = Typesetter.Wrap(entry.Text!, Label.Small, width - SwatchWidth - 14, 1).FirstOrDefault("");
            float needed = SwatchWidth + 6 + Typesetter.Width(text, Label.Small);
            if (left > 4 && left + needed > width)
            {
                (left, top) = (4, top + RowHeight);
            }

            swatches.Add(Sample(entry, SKRect.Create(left, top + 4, SwatchWidth, 12)));
            labels.Add(new Label(text, left + SwatchWidth + 6, top + (RowHeight / 2), Anchor.Start));
            left += needed + 16;
        }

        return new Drawing(
            width, labels.Count == 0 ? 0 : top + RowHeight + 8, labels, canvas => swatches.ForEach(swatch => swatch.Paint(canvas)));
    }

    private static PlotArea Sample(LegendEntry entry, SKRect bounds)
    {
        var unit = new Scale(Axis.Linear("", 0, 1), [], vertical: false);
        var area = new PlotArea(unit, unit, bounds);
        switch (entry.Swatch)
        {
            case Swatch.Fill:
                area.Polygon([0, 1, 1, 0], [0, 0, 1, 1], entry.Colour);
                break;
            case Swatch.Symbol:
                area.Points([0.5], [0.5], entry.Colour.WithOpacity(1), entry.Symbol, 8);
                break;
            default:
                area.Line([0, 1], [0.5, 0.5], entry.Colour.WithOpacity(1), 2, entry.Swatch == Swatch.Dashes);
                break;
        }

        return area;
    }
}
