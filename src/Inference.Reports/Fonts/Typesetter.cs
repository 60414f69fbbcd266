using System.Globalization;
using System.Text;
using HarfBuzzSharp;
using SkiaSharp;

namespace Inference.Reports.Fonts;

/// <summary>Measures, wraps and draws text. One line may mix scripts, and no font of the system is used.</summary>
internal static class Typesetter
{
    public static float Width(string text, float size, bool bold = false) => Shape(text, size, bold).Sum(glyph => glyph.Advance);

    /// <summary>Breaks text into lines no wider than <paramref name="width"/>. What does not fit is left out of the middle.</summary>
    public static List<string> Wrap(string text, float size, float width, int mostLines, bool bold = false)
    {
        var lines = new List<string>();
        string rest = PlainText.Clean(text).Trim();
        while (rest.Length > 0)
        {
            if (Width(rest, size, bold) <= width)
            {
                lines.Add(rest);
                break;
            }

            int[] starts = StringInfo.ParseCombiningCharacters(rest);
            if (lines.Count == mostLines - 1)
            {
                // Long names often differ only in their ends, as an index does.
                string Shortened(int kept) => rest[..starts[kept - (kept / 2)]] + "…" + (kept < 2 ? "" : rest[starts[^(kept / 2)]..]);
                lines.Add(Shortened(Most(starts.Length - 1, kept => Width(Shortened(kept), size, bold) <= width)));
                break;
            }

            int fitting = Math.Max(1, Most(starts.Length - 1, count => Width(rest[..starts[count]], size, bold) <= width));
            int end = fitting < starts.Length ? starts[fitting] : rest.Length;
            int space = rest.LastIndexOf(' ', Math.Min(end, rest.Length - 1));
            int joint = rest.LastIndexOfAny(['_', '[', '-', '/'], end - 1);
            joint = joint > 0 ? joint + (rest[joint] == '[' ? 0 : 1) : end;
            end = space > 0 ? space : joint;
            lines.Add(rest[..end]);
            rest = rest[end..].TrimStart();
        }

        return lines;
    }

    /// <summary>Draws one line with the left end of its baseline at the origin.</summary>
    public static void Draw(SKCanvas canvas, string text, float size, bool bold, SKPaint paint)
    {
        float x = 0;
        foreach (Glyph glyph in Shape(text, size, bold))
        {
            using var font = new SKFont(glyph.Font.Outlines, size) { Hinting = SKFontHinting.None, Subpixel = true };
            using SKPath? outline = font.GetGlyphPath(glyph.Id);
            if (outline is not null)
            {
                outline.Offset(x + glyph.Offset.X, glyph.Offset.Y);
                canvas.DrawPath(outline, paint);
            }

            x += glyph.Advance;
        }
    }

    /// <summary>The glyphs of a line, from left to right.</summary>
    public static List<Glyph> Shape(string text, float size, bool bold)
    {
        var glyphs = new List<Glyph>();
        foreach ((string stretch, bool rightToLeft) in PlainText.Stretches(PlainText.Clean(text)))
        {
            List<Run> runs = Runs(stretch, rightToLeft, bold);
            if (rightToLeft)
            {
                runs.Reverse();
            }

            glyphs.AddRange(runs.SelectMany(run => Shape(run, size)));
        }

        return glyphs;
    }

    private static List<Run> Runs(string stretch, bool rightToLeft, bool bold)
    {
        var runs = new List<Run>();
        foreach (Rune character in stretch.EnumerateRunes())
        {
            // Numbers read from left to right in every script.
            bool backwards = rightToLeft && !Rune.IsDigit(character) && character.Value is not (0x066B or 0x066C);
            ShippedFont font = ShippedFont.For(character, bold);
            bool joiner = character.Value is 0x200C or 0x200D;
            if (runs.Count == 0 || (!joiner && (runs[^1].Font != font || runs[^1].Backwards != backwards)))
            {
                runs.Add(new Run(font, backwards, new StringBuilder()));
            }

            runs[^1].Text.Append(character.ToString());
        }

        return runs;
    }

    private static Glyph[] Shape(Run run, float size)
    {
        using var buffer = new HarfBuzzSharp.Buffer();
        buffer.AddUtf16(run.Text.ToString());
        buffer.Direction = run.Backwards ? Direction.RightToLeft : Direction.LeftToRight;
        buffer.Language = new Language("en");
        buffer.GuessSegmentProperties();
        run.Font.Shaper.Shape(buffer);
        float unit = size / run.Font.Face.UnitsPerEm;
        return
        [
            .. buffer.GlyphInfos.Zip(
                buffer.GlyphPositions,
                (info, at) => new Glyph(run.Font, (ushort)info.Codepoint, new(at.XOffset * unit, -at.YOffset * unit), at.XAdvance * unit)),
        ];
    }

    // The greatest count from 0 to the limit that fits, by bisection.
    private static int Most(int limit, Func<int, bool> fits)
    {
        int low = 0;
        while (low < limit)
        {
            int middle = (low + limit + 1) / 2;
            (low, limit) = fits(middle) ? (middle, limit) : (low, middle - 1);
        }

        return low;
    }

    /// <summary>A placed glyph. An id of 0 is the box shown for a character that the font lacks.</summary>
    internal readonly record struct Glyph(ShippedFont Font, ushort Id, SKPoint Offset, float Advance);

    private sealed record Run(ShippedFont Font, bool Backwards, StringBuilder Text);
}
