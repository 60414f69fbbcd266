using SkiaSharp;

namespace Inference.Reports.Charts;

/// <summary>Draws the symbols of points, each scaled so that all look about as large as a circle of the same size.</summary>
internal static class Markers
{
    public static void Draw(SKCanvas canvas, SKPoint[] points, Symbol symbol, float size, SKColor colour)
    {
        using var ink =
            new SKPaint { Color = colour, IsAntialias = true, IsStroke = symbol is Symbol.Cross or Symbol.Ring, StrokeWidth = 1.5f };
        foreach (SKPoint centre in points)
        {
            SKPoint At(float right, float down) => new(centre.X + (right * size), centre.Y + (down * size));
            switch (symbol)
            {
                case Symbol.Square:
                    canvas.DrawRect(SKRect.Create(At(-0.45f, -0.45f), new SKSize(0.9f * size, 0.9f * size)), ink);
                    break;
                case Symbol.Diamond:
                    Fill(canvas, [At(0, -0.65f), At(0.65f, 0), At(0, 0.65f), At(-0.65f, 0)], colour);
                    break;
                case Symbol.Triangle:
                    Fill(canvas, [At(0, -0.7f), At(0.62f, 0.4f), At(-0.62f, 0.4f)], colour);
                    break;
                case Symbol.Cross:
                    canvas.DrawLine(At(-0.42f, -0.42f), At(0.42f, 0.42f), ink);
                    canvas.DrawLine(At(-0.42f, 0.42f), At(0.42f, -0.42f), ink);
                    break;
                default:
                    canvas.DrawCircle(centre, (symbol == Symbol.Ring ? 0.45f : 0.5f) * size, ink);
                    break;
            }
        }
    }

    public static void Fill(SKCanvas canvas, SKPoint[] corners, SKColor colour)
    {
        using var path = new SKPath();
        using var ink = new SKPaint { Color = colour, IsAntialias = true };
        path.AddPoly(corners);
        canvas.DrawPath(path, ink);
    }
}
