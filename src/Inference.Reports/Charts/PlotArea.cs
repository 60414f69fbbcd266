using SkiaSharp;

namespace Inference.Reports.Charts;

/// <summary>The rectangle between a chart's axes. It turns marks into shapes in pixels, and texts into labels.</summary>
internal sealed class PlotArea(Scale x, Scale y, SKRect bounds)
{
    // Room around the axes' limits, so that a mark on a limit is drawn whole.
    private const float Bleed = 4;

    private readonly List<Action<SKCanvas>> _shapes = [];

    public List<Label> Labels { get; } = [];

    public float PixelX(double value) => bounds.Left + (float)(x.Fraction(value) * bounds.Width);

    public float PixelY(double value) => bounds.Bottom - (float)(y.Fraction(value) * bounds.Height);

    public void Line(double[] xs, double[] ys, SKColor colour, float width, bool dashed)
    {
        var piece = new List<SKPoint>();
        foreach (SKPoint point in xs.Zip(ys, At).Append(new SKPoint(float.NaN, float.NaN)))
        {
            if (IsReal(point))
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

    public void Polygon(double[] xs, double[] ys, SKColor fill) => Fill([.. xs.Zip(ys, At).Where(IsReal)], fill);

    public void Points(double[] xs, double[] ys, SKColor colour, Symbol symbol, float size)
    {
        SKPoint[] points = [.. xs.Zip(ys).Where(each => Inside(each.First, each.Second)).Select(each => At(each.First, each.Second))];
        _shapes.Add(canvas => Markers.Draw(canvas, points, symbol, size, colour));
    }

    public void Interval(double row, double lower, double upper, SKColor colour)
    {
        (SKPoint left, SKPoint right) = (At(lower, row), At(upper, row));
        if (!IsReal(left) || !IsReal(right))
        {
            return;
        }

        SKPoint Clamped(SKPoint end) => new(Math.Clamp(end.X, bounds.Left, bounds.Right), end.Y);
        Stroke([Clamped(left), Clamped(right)], colour, 2, dashed: false);
        if (x.Fraction(lower) < 0)
        {
            Head(new(bounds.Left - 2, left.Y), MathF.PI, colour);
        }

        if (x.Fraction(upper) > 1)
        {
            Head(new(bounds.Right + 2, right.Y), 0, colour);
        }
    }

    public void Arrow(double fromX, double fromY, double toX, double toY, SKColor colour, float width)
    {
        SKPoint from = At(fromX, fromY), to = At(toX, toY);
        float angle = MathF.Atan2(to.Y - from.Y, to.X - from.X);
        Stroke([from, Step(to, angle, -10)], colour, width, dashed: false);
        Head(Step(to, angle, -4), angle, colour);
    }

    /// <summary>A line across the whole area: dashed as a reference, or solid as part of the grid.</summary>
    public void Rule(double at, bool vertical, SKColor colour, bool dashed = true)
    {
        float pixel = vertical ? PixelX(at) : PixelY(at);
        if (!float.IsNaN(pixel))
        {
            SKPoint[] ends = vertical
                ? [new(pixel, bounds.Bottom), new(pixel, bounds.Top)]
                : [new(bounds.Left, pixel), new(bounds.Right, pixel)];
            Stroke(ends, colour, dashed ? 1.3f : 1, dashed);
        }
    }

    public void Baseline() => Stroke([new(bounds.Left, bounds.Bottom), new(bounds.Right, bounds.Bottom)], Palette.Grey, 1, dashed: false);

    public void Text(double atX, double atY, string text, SKColor colour, SKColor? ground = null, Anchor anchor = Anchor.Middle)
    {
        var label = new Label(text, PixelX(atX), PixelY(atY), anchor) { Colour = colour };
        SKRect box = label.Bounds;
        label = label with { X = label.X + Math.Max(0, bounds.Left - box.Left) - Math.Max(0, box.Right - bounds.Right) };
        if (ground is not null && Labels.Find(other => other.Bounds.IntersectsWith(label.Bounds)) is Label covered)
        {
            label = label with { X = covered.Bounds.Right + label.Lead + 8 };
        }

        box = label.Bounds;
        if (!Inside(atX, atY) || box.Right > bounds.Right + Bleed || Labels.Any(other => other.Bounds.IntersectsWith(box)))
        {
            return;
        }

        Labels.Add(label);
        if (ground is SKColor fill)
        {
            Fill([new(box.Left, box.Top), new(box.Right, box.Top), new(box.Right, box.Bottom), new(box.Left, box.Bottom)], fill);
        }
    }

    public void Paint(SKCanvas canvas)
    {
        canvas.Save();
        canvas.ClipRect(SKRect.Inflate(bounds, Bleed, Bleed));
        _shapes.ForEach(draw => draw(canvas));
        canvas.Restore();
    }

    private static bool IsReal(SKPoint point) => float.IsFinite(point.X) && float.IsFinite(point.Y);

    private static SKPoint Step(SKPoint from, float angle, float pixels) =>
        new(from.X + (pixels * MathF.Cos(angle)), from.Y + (pixels * MathF.Sin(angle)));

    private bool Inside(double atX, double atY) => x.Fraction(atX) is >= 0 and <= 1 && y.Fraction(atY) is >= 0 and <= 1;

    private SKPoint At(double atX, double atY) => new(PixelX(atX), PixelY(atY));

    private void Head(SKPoint tip, float angle, SKColor colour) =>
        Fill([tip, Step(tip, angle + 0.45f, -10), Step(tip, angle - 0.45f, -10)], colour);

    private void Stroke(SKPoint[] points, SKColor colour, float width, bool dashed) => _shapes.Add(canvas =>
    {
        using var path = new SKPath();
        using SKPathEffect? dashes = dashed ? SKPathEffect.CreateDash([6, 6], 0) : null;
        using var pen = new SKPaint
        {
            Color = colour,
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = width,
            StrokeCap = SKStrokeCap.Round,
            StrokeJoin = SKStrokeJoin.Round,
            PathEffect = dashes,
        };
        path.AddPoly(points, close: false);
        canvas.DrawPath(path, pen);
    });

    private void Fill(SKPoint[] corners, SKColor fill)
    {
        if (corners.Length >= 3)
        {
            _shapes.Add(canvas => Markers.Fill(canvas, corners, fill));
        }
    }
}
