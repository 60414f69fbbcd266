using Inference.Reports.Charts;
using Inference.Reports.Fonts;

namespace Inference.Reports;

/// <summary>A plot, or a grid of small ones. It is laid out afresh for each width, so its text keeps its size.</summary>
public sealed class Figure
{
    /// <summary>The width of a page's column, and of a saved figure unless another is given.</summary>
    internal const int Wide = 880;

    /// <summary>The width of a phone's column.</summary>
    internal const int Narrow = 360;

    private const int Margin = 10;

    internal Figure(string title, string caption, params IEnumerable<Chart> charts)
    {
        (Title, Caption) = (title, caption);
        Charts = [.. charts];
    }

    /// <summary>What the figure shows.</summary>
    public string Title { get; }

    /// <summary>How to read it.</summary>
    public string Caption { get; }

    internal IReadOnlyList<Chart> Charts { get; }

    /// <summary>How many charts stand side by side at the full width. There are fewer where it is narrow.</summary>
    internal int Columns { get; init; } = 1;

    /// <summary>Saves the figure as SVG or PNG, by the path's extension.</summary>
    /// <param name="path">A path that ends in <c>.svg</c> or <c>.png</c>.</param>
    /// <param name="width">The width in CSS pixels, from 300 to 4,000. A PNG has twice as many.</param>
    public void Save(string path, int width = Wide)
    {
        switch (Path.GetExtension(path).ToUpperInvariant())
        {
            case ".SVG":
                OutputFile.Write(path, ToSvg(width));
                break;
            case ".PNG":
                OutputFile.Write(path, ToPng(width));
                break;
            default:
                throw new InputException($"A figure is saved as SVG or PNG, but '{path}' ends in neither .svg nor .png.");
        }
    }

    /// <summary>The figure as an SVG document that holds its own fonts.</summary>
    /// <param name="width">The width in CSS pixels, from 300 to 4,000.</param>
    public string ToSvg(int width = Wide) => Draw(width).ToSvg("clip", Title, standalone: true);

    /// <summary>The figure as a PNG image.</summary>
    /// <param name="width">The width in CSS pixels, from 300 to 4,000. The image has twice as many, to be sharp in print.</param>
    public byte[] ToPng(int width = Wide) => Draw(width).ToPng(scale: 2);

    /// <summary>The title, the legend and the charts.</summary>
    internal Drawing Draw(int width)
    {
        if (width is < 300 or > 4000)
        {
            throw new InputException($"The width of a figure is {Format.Count(width)}, but it must be from 300 to 4,000 pixels.");
        }

        int inner = width - (2 * Margin);
        List<string> lines = Typesetter.Wrap(Title, 15, inner - 8, 3, bold: true);
        Label[] title = [.. lines.Select((line, index) => new Label(line, 4, 10 + (20 * index), Anchor.Start, 15) { Bold = true })];
        int columns = Math.Clamp(inner / (Columns > 2 ? 270 : 340), 1, Math.Max(1, Math.Min(Columns, Charts.Count)));
        return Drawing.Flow(
            [
                new Drawing(inner, (20 * lines.Count) + 6, title, _ => { }),
                DrawLegend(inner),
                .. Charts.Select(chart => ChartLayout.Draw(chart, inner / columns)),
            ],
            inner,
            Margin);
    }

    internal Drawing DrawLegend(int width) => LegendLayout.Draw(Charts.SelectMany(chart => chart.Legend), width);
}
