using SkiaSharp;

namespace Inference.Reports.Charts;

/// <summary>Okabe and Ito's colours, which readers with any common colour blindness can tell apart.</summary>
internal static class Palette
{
    // Ten evenly spaced colours of van der Walt and Smith's map, between which it is all but straight.
    private static readonly SKColor[] Viridis = Array.ConvertAll(
        ["#FDE725", "#B5DE2B", "#6ECE58", "#35B779", "#1F9E89", "#26828E", "#31688E", "#3E4989", "#482878", "#440154"], SKColor.Parse);

    public static SKColor Blue { get; } = SKColor.Parse("#0072B2");

    public static SKColor Orange { get; } = SKColor.Parse("#E69F00");

    public static SKColor Green { get; } = SKColor.Parse("#009E73");

    public static SKColor Purple { get; } = SKColor.Parse("#CC79A7");

    public static SKColor Sky { get; } = SKColor.Parse("#56B4E9");

    /// <summary>Kept for what needs attention, such as divergences.</summary>
    public static SKColor Vermilion { get; } = SKColor.Parse("#D55E00");

    /// <summary>Text and observed data.</summary>
    public static SKColor Ink { get; } = SKColor.Parse("#1F2933");

    /// <summary>Priors and reference lines.</summary>
    public static SKColor Grey { get; } = SKColor.Parse("#7B8794");

    public static SKColor Grid { get; } = SKColor.Parse("#E4E7EB");

    public static SKColor White { get; } = SKColor.Parse("#FFFFFF");

    /// <summary>The colour of the series with this index; they repeat after eight.</summary>
    public static SKColor Series(int index) => new[] { Blue, Orange, Green, Purple, Sky, Vermilion, Ink, Grey }[index % 8];

    /// <summary>Viridis, from light at 0 to dark at 1.</summary>
    public static SKColor Shade(double fraction)
    {
        double place = Math.Clamp(double.IsNaN(fraction) ? 0 : fraction, 0, 1) * (Viridis.Length - 1);
        (SKColor light, SKColor dark) = (Viridis[(int)place], Viridis[(int)Math.Ceiling(place)]);
        byte Between(byte from, byte to) => (byte)Math.Round(from + ((place % 1) * (to - from)));
        return new SKColor(Between(light.Red, dark.Red), Between(light.Green, dark.Green), Between(light.Blue, dark.Blue));
    }

    public static SKColor WithOpacity(this SKColor colour, double opacity) => colour.WithAlpha((byte)(255 * opacity));

    public static string ToHex(this SKColor colour) => $"#{colour.Red:X2}{colour.Green:X2}{colour.Blue:X2}";

    /// <summary>The colour of text on a filled shape.</summary>
    public static SKColor TextOn(SKColor fill) => (0.2126 * fill.Red) + (0.7152 * fill.Green) + (0.0722 * fill.Blue) < 135 ? White : Ink;
}
