using Inference.Reports.Fonts;
using SkiaSharp;

namespace Inference.Reports.Charts;

/// <summary>Fits a chart to a width: measures every text, wraps long ones, and gives the plot the room that is left.</summary>
internal sealed class ChartLayout
{
    private const float Gap = 8;
    private const float Line = Label.LineHeight;

    private readonly Chart _chart;
    private readonly float _width;
    private readonly Scale _x;
    private readonly Scale _y;
    private readonly List<Label> _labels = [];

    private ChartLayout(Chart chart, float width)
    {
        (_chart, _width) = (chart, width);
        _x = new Scale(chart.X, chart.XValues, vertical: false);
        _y = new Scale(chart.Y, chart.YValues, vertical: true);
    }

    public static Drawing Draw(Chart chart, float width) => new ChartLayout(chart, width).Draw();

    private Drawing Draw()
    {
        List<string> title = Typesetter.Wrap(_chart.Title ?? "", Label.Normal, _width - Gap, 2, bold: true);
        _labels.AddRange(new Label("", 4, 4 + (title.Count * Line / 2), Anchor.Start, Label.Normal) { Bold = true }.Lines(title));
        float top = (title.Count * Line) + 12;

        List<string>[] rows =
        [
            .. (_chart.Y.Names ?? []).Select((name, i) =>
                _chart.Y.Headings.Contains(i) ? [] : Typesetter.Wrap(name, Label.Small, Math.Min(0.36f * _width, 240), 3)),
        ];
        float rowHeight = 6 + (Line * rows.Select(lines => lines.Count).Append(1).Max());
        float height = Math.Max(rows.Length * rowHeight, _chart.Height ?? (rows.Length > 0 ? 48 : Math.Clamp(0.38f * _width, 160, 310)));
        List<(double Value, string Text)> yTicks = _y.Ticks(height, vertical: true);
        List<string>[] yTexts = rows.Length > 0 ? rows : [.. yTicks.Select(tick => new List<string> { tick.Text })];
        List<string> yLabel = Typesetter.Wrap(_chart.Y.Label, Label.Normal, height + 12, 2);
        _labels.AddRange(
            new Label("", 2 + (yLabel.Count * Line / 2), top + (height / 2), Anchor.Middle, Label.Normal) { Upright = true }.Lines(yLabel));

        float left = MathF.Ceiling((yLabel.Count * Line) + Gap + Widest(yTexts.SelectMany(lines => lines)) + Gap);
        IReadOnlyList<string> notes = _chart.Y.Notes is { } all && _width - left - Widest(all) > 260 ? all : [];
        var bounds = new SKRect(left, top, MathF.Floor(_width - 14 - (notes.Count > 0 ? Widest(notes) + Gap : 0)), top + height);
        var area = new PlotArea(_x, _y, bounds);
        for (int i = 0; i < yTicks.Count; i++)
        {
            float at = area.PixelY(yTicks[i].Value);
            _labels.AddRange(new Label("", left - Gap, at, Anchor.End).Lines(yTexts[i]));
            _labels.AddRange(notes.Skip(i).Take(1).Select(note => new Label(note, _width - 4, at, Anchor.End)));
            if (_chart.Y.Headings.Contains(i))
            {
                _labels.AddRange(
                    new Label("", 4, at + 1, Anchor.Start, Label.Normal) { Bold = true }
                        .Lines(Typesetter.Wrap(yTicks[i].Text, Label.Normal, _width - Gap, 1, bold: true)));
            }
            else if (rows.Length == 0)
            {
                area.Rule(yTicks[i].Value, vertical: false, Palette.Grid, dashed: false);
            }
        }

        float bottom = BottomAxis(area, bounds);
        area.Baseline();
        _chart.Draw(area);
        return new Drawing(
            _width, MathF.Ceiling(bottom), [.. _labels.Concat(area.Labels).Where(label => label.Text.Length > 0)], area.Paint);
    }

    // Returns where the chart ends.
    private float BottomAxis(PlotArea area, SKRect bounds)
    {
        List<(double Value, string Text)> ticks = _x.Ticks(bounds.Width, vertical: false);
        bool named = _chart.X.Names is not null;
        int stride = named ? Math.Max(1, (int)Math.Ceiling(ticks.Count * 30 / bounds.Width)) : 1;
        float slot = named ? (stride * bounds.Width / ticks.Count) - 4 : _width;
        int mostLines = 0;
        foreach ((double value, string text) in ticks.Where((_, index) => index % stride == 0))
        {
            List<string> lines = Typesetter.Wrap(text, Label.Small, slot, 3);
            float half = Widest(lines) / 2;
            float at = Math.Max(half, Math.Min(area.PixelX(value), _width - half - 1));
            _labels.AddRange(new Label("", at, bounds.Bottom + 6 + (lines.Count * Line / 2), Anchor.Middle).Lines(lines));
            mostLines = Math.Max(mostLines, lines.Count);
            if (!named)
            {
                area.Rule(value, vertical: true, Palette.Grid, dashed: false);
            }
        }

        float top = bounds.Bottom + Gap + (mostLines * Line);
        List<string> label = Typesetter.Wrap(_chart.X.Label, Label.Normal, _width - Gap, 2);
        float reach = (label.Select(line => Typesetter.Width(line, Label.Normal)).Append(0).Max() / 2) + 2;
        float middle = Math.Max(reach, Math.Min(bounds.MidX, _width - reach));
        _labels.AddRange(new Label("", middle, top + (label.Count * Line / 2), Anchor.Middle, Label.Normal).Lines(label));
        return top + (label.Count * Line) + Gap;
    }

    private static float Widest(IEnumerable<string> texts) => texts.Select(text => Typesetter.Width(text, Label.Small)).Append(0).Max();
}
