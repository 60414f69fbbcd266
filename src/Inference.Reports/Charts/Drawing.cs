using System.Text;
using System.Text.RegularExpressions;
using Inference.Reports.Fonts;
using SkiaSharp;
using static System.FormattableString;

namespace Inference.Reports.Charts;

/// <summary>A laid-out picture. Its text is kept apart from its shapes, so that in SVG it stays text.</summary>
internal sealed partial record Drawing(float Width, float Height, IReadOnlyList<Label> Labels, Action<SKCanvas> Paint)
{
    /// <summary>Sets drawings side by side in rows, starting a new row where the next would not fit.</summary>
    public static Drawing Flow(IEnumerable<Drawing> parts, float width, float margin)
    {
        var placed = new List<(Drawing Part, float Left, float Top)>();
        float left = 0, top = 0, bottom = 0;
        foreach (Drawing part in parts)
        {
            if (left + part.Width > width + 0.5)
            {
                (left, top) = (0, bottom);
            }

            placed.Add((part, margin + left, margin + top));
            (left, bottom) = (left + part.Width, Math.Max(bottom, top + part.Height));
        }

        Label[] labels =
        [
            .. placed.SelectMany(at => at.Part.Labels.Select(label => label with { X = label.X + at.Left, Y = label.Y + at.Top })),
        ];
        return new Drawing(width + (2 * margin), bottom + (2 * margin), labels, canvas => placed.ForEach(at =>
        {
            canvas.Save();
            canvas.Translate(at.Left, at.Top);
            at.Part.Paint(canvas);
            canvas.Restore();
        }));
    }

    /// <summary>An <c>svg</c> element.</summary>
    /// <param name="id">Sets its inner ids apart from those of others in the page.</param>
    /// <param name="description">What a screen reader says.</param>
    /// <param name="standalone">Whether it is a file of its own, which needs a background and its fonts.</param>
    public string ToSvg(string id, string description, bool standalone)
    {
        var svg = new StringBuilder();
        svg.Append(
            Invariant($"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height}\" viewBox=\"0 0 {Width} {Height}\""));
        svg.Append(Invariant($" role=\"img\" aria-label=\"{PlainText.Verbatim(description)}\" font-family=\"{FontEmbedding.Families}\">"));
        if (standalone)
        {
            svg.Append("<style>").Append(FontEmbedding.Rules(string.Concat(Labels.Select(label => label.Text)))).Append("</style>");
            svg.Append("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>");
        }

        svg.Append(Shapes(id));
        foreach (Label label in Labels)
        {
            svg.Append(label.Upright
                ? Invariant($"<text transform=\"translate({label.X + label.Drop:0.#} {label.Y:0.#}) rotate(-90)\"")
                : Invariant($"<text x=\"{label.X:0.#}\" y=\"{label.Y + label.Drop:0.#}\""));
            svg.Append(Invariant($" font-size=\"{label.Size}\" fill=\"{label.Colour.ToHex()}\""));
            svg.Append(label.Anchor switch { Anchor.Middle => " text-anchor=\"middle\"", Anchor.End => " text-anchor=\"end\"", _ => "" });
            svg.Append(label.Bold ? " font-weight=\"600\">" : ">").Append(PlainText.Markup(label.Text)).Append("</text>\n");
        }

        return svg.Append("</svg>").ToString();
    }

    public byte[] ToPng(float scale)
    {
        using var bitmap = new SKBitmap((int)Math.Ceiling(Width * scale), (int)Math.Ceiling(Height * scale));
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        Paint(canvas);
        foreach (Label label in Labels)
        {
            using var ink = new SKPaint { Color = label.Colour, IsAntialias = true };
            canvas.Save();
            canvas.Translate(label.X, label.Y);
            canvas.RotateDegrees(label.Upright ? -90 : 0);
            canvas.Translate(-label.Lead, label.Drop);
            Typesetter.Draw(canvas, label.Text, label.Size, label.Bold, ink);
            canvas.Restore();
        }

        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }

    private string Shapes(string id)
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(Width, Height), stream))
        {
            Paint(canvas);
        }

        string shapes = Content().Match(Encoding.UTF8.GetString(stream.ToArray())).Groups[1].Value;

        // Skia numbers its clip paths through the whole process; numbering them afresh makes the output repeatable.
        var clips = new Dictionary<string, string>();
        shapes = ClipId().Replace(
            shapes, clip => clips.TryGetValue(clip.Value, out string? name) ? name : clips[clip.Value] = Invariant($"{id}-{clips.Count}"));
        return Surplus().Replace(shapes, "");
    }

    [GeneratedRegex("<svg[^>]*>(.*)</svg>", RegexOptions.Singleline)]
    private static partial Regex Content();

    [GeneratedRegex(@"\bcl_\w+")]
    private static partial Regex ClipId();

    // Indentation, and digits below a hundredth of a pixel.
    [GeneratedRegex(@"\t|(?<=\.\d\d)\d+(?![\de])")]
    private static partial Regex Surplus();
}
