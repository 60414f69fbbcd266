using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using HarfBuzzSharp;
using SkiaSharp;

namespace Inference.Reports.Fonts;

/// <summary>A font inside this assembly. Plots and pages use only these, so they look the same on a machine that has none.</summary>
internal sealed class ShippedFont
{
    private readonly Lazy<(Face Face, Font Shaper, SKTypeface Outlines)> _loaded;

    private ShippedFont(string file, string family, params (int First, int Last)[] ranges)
    {
        Family = family;
        Ranges = ranges;
        _loaded = new(() => Load(file));
    }

    public static ShippedFont Regular { get; } = new("Inter-Regular.otf", "Inter");

    public static ShippedFont Bold { get; } = new("Inter-SemiBold.otf", "Inter");

    /// <summary>Each is unpacked only when a character in its ranges turns up.</summary>
    public static IReadOnlyList<ShippedFont> Fallbacks { get; } =
    [
        new("NotoSansArabic-Regular.ttf", "Noto Sans Arabic", (0x0600, 0x08FF), (0xFB50, 0xFDFF), (0xFE70, 0xFEFC)),
        new("NotoSansHebrew-Regular.ttf", "Noto Sans Hebrew", (0x0590, 0x05FF), (0xFB1D, 0xFB4F)),
        new("NotoSansDevanagari-Regular.ttf", "Noto Sans Devanagari", (0x0900, 0x097F)),
        new("NotoSansThai-Regular.ttf", "Noto Sans Thai", (0x0E00, 0x0E7F)),
        new("wqy-microhei.ttc", "WenQuanYi Micro Hei", (0x1100, 0x11FF), (0x2100, 0xD7FF), (0xF900, 0xFAFF), (0xFE30, 0xFFEF)),
    ];

    public string Family { get; }

    public Face Face => _loaded.Value.Face;

    /// <summary>Shapes text in the font's own units, <see cref="Face.UnitsPerEm"/> to the em.</summary>
    public Font Shaper => _loaded.Value.Shaper;

    public SKTypeface Outlines => _loaded.Value.Outlines;

    private (int First, int Last)[] Ranges { get; }

    /// <summary>The font that has the character; the main font where none has.</summary>
    public static ShippedFont For(Rune character, bool bold)
    {
        ShippedFont main = bold ? Bold : Regular;
        return character.IsAscii || main.Has(character)
            ? main
            : Fallbacks.FirstOrDefault(font => font.Covers(character) && font.Has(character)) ?? main;
    }

    public bool Has(Rune character) => Shaper.TryGetNominalGlyph(character.Value, out _);

    private bool Covers(Rune character) => Ranges.Any(range => range.First <= character.Value && character.Value <= range.Last);

    private static (Face, Font, SKTypeface) Load(string file)
    {
        using var packed = new BrotliStream(
            typeof(ShippedFont).Assembly.GetManifestResourceStream(file + ".br")!, CompressionMode.Decompress);
        using var unpacked = new MemoryStream();
        packed.CopyTo(unpacked);
        byte[] bytes = unpacked.ToArray();

        // HarfBuzz reads this memory for as long as the process runs.
        IntPtr memory = Marshal.AllocHGlobal(bytes.Length);
        Marshal.Copy(bytes, 0, memory, bytes.Length);
        using var blob = new Blob(memory, bytes.Length, MemoryMode.ReadOnly);
        var face = new Face(blob, 0);
        var shaper = new Font(face);
        shaper.SetFunctionsOpenType();
        using var data = SKData.CreateCopy(bytes);
        return (face, shaper, SKTypeface.FromData(data));
    }
}
