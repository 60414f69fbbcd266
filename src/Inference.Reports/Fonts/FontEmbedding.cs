using System.Runtime.InteropServices;
using System.Text;

namespace Inference.Reports.Fonts;

/// <summary>Puts into a page or an SVG file just those glyphs of the shipped fonts that its text needs.</summary>
internal static class FontEmbedding
{
    private const string HarfBuzz = "libHarfBuzzSharp";
    private const uint NoHinting = 1;

    /// <summary>The value of CSS's <c>font-family</c>. The reader's own fonts serve for any other script.</summary>
    public static string Families { get; } =
        string.Join(",", ShippedFont.Fallbacks.Prepend(ShippedFont.Regular).Select(font => $"'{font.Family}'")) + ",Arial,sans-serif";

    /// <summary>The <c>@font-face</c> rules for a text.</summary>
    public static string Rules(string text)
    {
        var characters = new SortedSet<Rune> { new(' ') };
        foreach (Rune character in text.EnumerateRunes())
        {
            characters.Add(character);
        }

        var rules = new StringBuilder();
        foreach (IGrouping<ShippedFont, Rune> group in characters.GroupBy(character => ShippedFont.For(character, bold: false)))
        {
            // A browser shapes the spaces and joiners inside a word with the word's font.
            Rune[] needed = [.. group, new(' '), new('\u200C'), new('\u200D')];
            bool main = group.Key == ShippedFont.Regular;
            rules.Append(Rule(group.Key, main ? "400" : "400 700", needed));
            rules.Append(main ? Rule(ShippedFont.Bold, "600", needed) : "");
        }

        return rules.ToString();
    }

    private static string Rule(ShippedFont font, string weight, Rune[] characters) =>
        $"@font-face{{font-family:'{font.Family}';font-weight:{weight};"
        + $"src:url(data:font/otf;base64,{Convert.ToBase64String(Subset(font, characters))})}}\n";

    // HarfBuzzSharp's native library holds the subsetter on every platform, but its managed side does not expose it.
    private static byte[] Subset(ShippedFont font, Rune[] characters)
    {
        IntPtr input = hb_subset_input_create_or_fail();
        hb_subset_input_set_flags(input, NoHinting);
        foreach (Rune character in characters)
        {
            hb_set_add(hb_subset_input_unicode_set(input), (uint)character.Value);
        }

        IntPtr face = hb_subset_or_fail(font.Face.Handle, input);
        hb_subset_input_destroy(input);
        if (face == IntPtr.Zero)
        {
            throw new InvalidOperationException($"The font {font.Family} could not be embedded.");
        }

        IntPtr blob = hb_face_reference_blob(face);
        IntPtr data = hb_blob_get_data(blob, out uint length);
        byte[] bytes = new byte[length];
        Marshal.Copy(data, bytes, 0, bytes.Length);
        hb_blob_destroy(blob);
        hb_face_destroy(face);
        return bytes;
    }

    [DllImport(HarfBuzz)]
    private static extern IntPtr hb_subset_input_create_or_fail();

    [DllImport(HarfBuzz)]
    private static extern void hb_subset_input_set_flags(IntPtr input, uint flags);

    [DllImport(HarfBuzz)]
    private static extern IntPtr hb_subset_input_unicode_set(IntPtr input);

    [DllImport(HarfBuzz)]
    private static extern void hb_set_add(IntPtr set, uint value);

    [DllImport(HarfBuzz)]
    private static extern IntPtr hb_subset_or_fail(IntPtr face, IntPtr input);

    [DllImport(HarfBuzz)]
    private static extern void hb_subset_input_destroy(IntPtr input);

    [DllImport(HarfBuzz)]
    private static extern IntPtr hb_face_reference_blob(IntPtr face);

    [DllImport(HarfBuzz)]
    private static extern IntPtr hb_blob_get_data(IntPtr blob, out uint length);

    [DllImport(HarfBuzz)]
    private static extern void hb_blob_destroy(IntPtr blob);

    [DllImport(HarfBuzz)]
    private static extern void hb_face_destroy(IntPtr face);
}
