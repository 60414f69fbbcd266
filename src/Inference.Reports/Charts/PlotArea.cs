using ScottPlot;
using SkiaSharp;

namespace Inference.Reports.Charts;

/// <summary>The rectangle between a chart's axes. It turns marks into ScottPlot's plottables, and texts into labels.</summary>
internal sealed class PlotArea(Scale x, Scale y, SKRect bounds)
{
    // Room around the axes' limits, so that a mark on a limit is drawn whole.
    private const float Bleed = 4;

    private readonly List<Action<PlottableAdder>> _plottables = [];

    public List<Label> Labels { get; } = [];

    private double UnitsAcross => (x.High - x.Low) / bounds.Width;

    private double UnitsUp => (y.High - y.Low) / bounds.Height;

    public float PixelX(double value) => bounds.Left + (float)(x.Fraction(value) * bounds.Width);

    public float PixelY(double value) => bounds.Bottom - (float)(y.Fraction(value) * bounds.Height);

    public void Line(double[] xs, double[] ys, Color colour, float width, bool dashed)
    {
        var piece = new List<Coordinates>();
        foreach (Coordinates point in xs.Zip(ys, At).Append(Coordinates.NaN))
        {
            if (point.AreReal)
            {
                piece.Add(point);
            }
            else if (piece.Count > 0)
            {
                Stroke([.. piece], colour, width, dashed);
                piece.Clear();
            }
        }
    }

    public void Polygon(double[] xs, double[] ys, Color fill) => Fill([.. xs.Zip(ys, At).Where(point => point.AreReal)], fill);

    public void Points(double[] xs, double[] ys, Color colour, Symbol symbol, float size)
    {
        Coordinates[] points =
        [
            .. xs.Zip(ys).Where(point => Inside(point.First, point.Second)).Select(point => At(point.First, point.Second)),
        ];
        (MarkerShape shape, float scale) = symbol switch
        {
            Symbol.Square => (MarkerShape.FilledSquare, 0.9f),
            Symbol.Diamond => (MarkerShape.FilledDiamond, 1.3f),
            Symbol.Triangle => (MarkerShape.FilledTriangleUp, 1.2f),
            Symbol.Cross => (MarkerShape.Eks, 1.2f),
            Symbol.Ring => (MarkerShape.OpenCircle, 0.9f),
            _ => (MarkerShape.FilledCircle, 1f),
        };
        if (points.Length > 0)
        {
            float outline = symbol is Symbol.Cross or Symbol.Ring ? 1.5f : 0;
            _plottables.Add(add => add.Markers(points, shape, size * scale, colour).MarkerStyle.LineWidth = outline);
        }
    }

    public void Interval(double row, double lower, double upper, Color colour)
    {
        if (double.IsNaN(lower) || double.IsNaN(upper))
        {
            return;
        }

        double left = Math.Clamp(x.Units(lower), x.Low, x.High), right = Math.Clamp(x.Units(upper), x.Low, x.High), height = y.Units(row);
        Stroke([new(left, height), new(right, height)], colour, 2, dashed: false);
        if (x.Units(lower) < x.Low)
        {
            Head(new(x.Low - (2 * UnitsAcross), height), Math.PI, colour);
        }

        if (x.Units(upper) > x.High)
        {
            Head(new(x.High + (2 * UnitsAcross), height), 0, colour);
        }
    }

    public void Arrow(double fromX, double fromY, double toX, double toY, Color colour, float width)
    {
        Coordinates from = At(fromX, fromY), to = At(toX, toY);
        double angle = Math.Atan2((to.Y - from.Y) / UnitsUp, (to.X - from.X) / UnitsAcross);
        Stroke([from, Step(to, angle, -10)], colour, width, dashed: false);
        Head(Step(to, angle, -4), angle, colour);
    }

    /// <summary>A line across the whole area: dashed as a reference, or solid as part of the grid.</summary>
    public void Rule(double at, bool vertical, Color colour, bool dashed = true)
    {
        double units = vertical ? x.Units(at) : y.Units(at);
        if (!double.IsNaN(units))
        {
            Stroke(
                vertical ? [new(units, y.Low), new(units, y.High)] : [new(x.Low, units), new(x.High, units)],
                colour,
                dashed ? 1.3f : 1,
                dashed);
        }
    }

    public void Baseline() => Stroke([new(x.Low, y.Low), new(x.High, y.Low)], Palette.Grey, 1, dashed: false);

    public void Text(double atX, double atY, string text, Color colour, Color? ground = null)
    {
        var label = new Label(text, PixelX(atX), PixelY(atY), Anchor.Middle) { Colour = colour };
        SKRect box = label.Bounds;
        label = label with { X = label.X + Math.Max(0, bounds.Left - box.Left) - Math.Max(0, box.Right - bounds.Right) };
        if (ground is not null && Labels.Find(other => other.Bounds.IntersectsWith(label.Bounds)) is Label covered)
        {
            label = label with { X = covered.Bounds.Right + (box.Width / 2) + 8 };
        }

        box = label.Bounds;
        if (!Inside(atX, atY) || box.Right > bounds.Right + Bleed || Labels.Any(other => other.Bounds.IntersectsWith(box)))
        {
            return;
        }

        Labels.Add(label);
        if (ground is Color fill)
        {
            Coordinates Corner(float left, float top) =>
                new(x.Low + ((left - bounds.Left) * UnitsAcross), y.Low + ((bounds.Bottom - top) * UnitsUp));
            Fill([Corner(box.Left, box.Top), Corner(box.Right, box.Top), Corner(box.Right, box.Bottom), Corner(box.Left, box.Bottom)], fill);
        }
    }

    public void Paint(SKCanvas canvas)
    {
        using var plot = new Plot();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.ClearCanvas>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderFigureBackground>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderDataBackground>();
        plot.Layout.Frameless();
        plot.HideGrid();
        plot.HideLegend();
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.EmptyTickGenerator();
        plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.EmptyTickGenerator();
        _plottables.ForEach(add => add(plot.Add));
        plot.Axes.SetLimits(
            x.Low - (Bleed * UnitsAcross), x.High + (Bleed * UnitsAcross), y.Low - (Bleed * UnitsUp), y.High + (Bleed * UnitsUp));

        // ScottPlot renders again when the limits are new. On a canvas that is not cleared, that would draw everything twice.
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.EnableRendering = false;
        int saved = canvas.Save();
        canvas.Translate(bounds.Left - Bleed, bounds.Top - Bleed);
        plot.Render(canvas, new PixelRect(0, bounds.Width + (2 * Bleed), bounds.Height + (2 * Bleed), 0));
        canvas.RestoreToCount(saved);
    }

    private bool Inside(double atX, double atY) => x.Fraction(atX) is >= 0 and <= 1 && y.Fraction(atY) is >= 0 and <= 1;

    private Coordinates At(double atX, double atY) => new(x.Units(atX), y.Units(atY));

    private Coordinates Step(Coordinates from, double angle, double pixels) =>
        new(from.X + (pixels * Math.Cos(angle) * UnitsAcross), from.Y + (pixels * Math.Sin(angle) * UnitsUp));

    private void Head(Coordinates tip, double angle, Color colour) =>
        Fill([tip, Step(tip, angle + 0.45, -10), Step(tip, angle - 0.45, -10)], colour);

    private void Stroke(Coordinates[] points, Color colour, float width, bool dashed) => _plottables.Add(add =>
    {
        ScottPlot.Plottables.Scatter line = add.ScatterLine(points, colour);
        line.LineWidth = width;
        if (dashed)
        {
            line.LinePattern = LinePattern.DenselyDashed;

            // ScottPlot leaves the dashes in its shared paint, and Skia then complains on standard error at each marker in an SVG.
            // A solid line of no length clears them.
            add.ScatterLine(new[] { points[0], points[0] }, colour);
        }
    });

    private void Fill(Coordinates[] corners, Color fill)
    {
        if (corners.Length >= 3)
        {
            _plottables.Add(add =>
            {
                ScottPlot.Plottables.Polygon polygon = add.Polygon(corners);
                polygon.FillColor = fill;
                polygon.LineWidth = 0;
            });
        }
    }
}
