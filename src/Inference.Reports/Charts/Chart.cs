using SkiaSharp;

namespace Inference.Reports.Charts;

internal enum Symbol
{
    Circle,
    Square,
    Diamond,
    Triangle,
    Cross,
    Ring,
}

/// <summary>
/// One pair of axes and what is drawn on them, in the order of drawing. It says nothing of size, so that it can be laid
/// out wide or narrow. A mark with a <c>legend</c> is listed once above the figure.
/// </summary>
internal sealed class Chart(Axis x, Axis y)
{
    private readonly List<Action<PlotArea>> _marks = [];

    public Axis X => x;

    public Axis Y => y;

    public string? Title { get; init; }

    /// <summary>The height of the plot area in pixels; by default it follows the width, or the number of categories.</summary>
    public float? Height { get; init; }

    public List<double> XValues { get; } = [];

    public List<double> YValues { get; } = [];

    public List<LegendEntry> Legend { get; } = [];

    /// <summary>A line through the points. NaN leaves a gap.</summary>
    public Chart Line(
        IEnumerable<double> xs, IEnumerable<double> ys, SKColor colour, string? legend = null, bool dashed = false, float width = 2)
    {
        double[] across = [.. xs], up = [.. ys];
        return Add(
            across, up, area => area.Line(across, up, colour, width, dashed), new(legend, colour, dashed ? Swatch.Dashes : Swatch.Line));
    }

    /// <summary>A see-through band between two curves. Bands of one colour darken where they overlap.</summary>
    public Chart Band(
        IEnumerable<double> xs,
        IEnumerable<double> lower,
        IEnumerable<double> upper,
        SKColor colour,
        string? legend = null,
        double opacity = 0.25)
    {
        double[] across = [.. xs];
        return Polygon(across.Concat(Enumerable.Reverse(across)), lower.Concat(upper.Reverse()), colour.WithOpacity(opacity), legend);
    }

    public Chart Polygon(IEnumerable<double> xs, IEnumerable<double> ys, SKColor fill, string? legend = null)
    {
        double[] across = [.. xs], up = [.. ys];
        return Add(across, up, area => area.Polygon(across, up, fill), new(legend, fill, Swatch.Fill));
    }

    /// <summary>A filled rectangle: a bar, or a cell of a heat map.</summary>
    public Chart Box(double left, double right, double bottom, double top, SKColor fill, string? legend = null) =>
        Polygon([left, right, right, left], [bottom, bottom, top, top], fill, legend);

    public Chart Points(
        IEnumerable<double> xs, IEnumerable<double> ys, SKColor colour, string? legend = null, Symbol symbol = Symbol.Circle,
        float size = 6)
    {
        double[] across = [.. xs], up = [.. ys];
        return Add(across, up, area => area.Points(across, up, colour, symbol, size), new(legend, colour, Swatch.Symbol, symbol));
    }

    /// <summary>A row of a forest plot. An end beyond the axis, an infinite one included, becomes an arrow; NaN is left out.</summary>
    public Chart Interval(
        double row, double lower, double estimate, double upper, SKColor colour, string? legend = null, Symbol symbol = Symbol.Circle)
    {
        Add([lower, upper], [row], area => area.Interval(row, lower, upper, colour), null);
        return Points([estimate], [row], colour, legend, symbol, 9);
    }

    public Chart Arrow(double fromX, double fromY, double toX, double toY, SKColor colour, string? legend = null, float width = 1.5f) =>
        Add([fromX, toX], [fromY, toY], area => area.Arrow(fromX, fromY, toX, toY, colour, width), new(legend, colour, Swatch.Line));

    /// <summary>A dashed reference line from the bottom to the top.</summary>
    public Chart VerticalRule(double at, string? legend = null, SKColor? colour = null) =>
        Add([at], [], area => area.Rule(at, vertical: true, colour ?? Palette.Grey), new(legend, colour ?? Palette.Grey, Swatch.Dashes));

    /// <summary>A dashed reference line from the left to the right.</summary>
    public Chart HorizontalRule(double at, string? legend = null, SKColor? colour = null) =>
        Add([], [at], area => area.Rule(at, vertical: false, colour ?? Palette.Grey), new(legend, colour ?? Palette.Grey, Swatch.Dashes));

    /// <summary>A short text centred on a point. It is left out where it would cover an earlier one.</summary>
    public Chart Text(double atX, double atY, string text, SKColor? colour = null) =>
        Add([atX], [atY], area => area.Text(atX, atY, text, colour ?? Palette.Ink), null);

    /// <summary>The same on a white ground, to stand on a line. It moves to the right of an earlier one that it would cover.</summary>
    public Chart Tag(double atX, double atY, string text, SKColor colour) =>
        Add([atX], [atY], area => area.Text(atX, atY, text, colour, Palette.White), null);

    /// <summary>A text on a white ground that starts at a point, or as near to it as the chart's edge allows.</summary>
    public Chart Caption(double atX, double atY, string text, SKColor colour) =>
        Add([], [atY], area => area.Text(atX, atY, text, colour, Palette.White, Anchor.Start), null);

    /// <summary>Makes the axes reach these values, whatever is drawn.</summary>
    public Chart Span(double[] xs, double[] ys) => Add(xs, ys, _ => { }, null);

    public void Draw(PlotArea area) => _marks.ForEach(mark => mark(area));

    private Chart Add(double[] xs, double[] ys, Action<PlotArea> draw, LegendEntry? entry)
    {
        XValues.AddRange(xs);
        YValues.AddRange(ys);
        _marks.Add(draw);
        if (entry?.Text is not null)
        {
            Legend.Add(entry);
        }

        return this;
    }
}
