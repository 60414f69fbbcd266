using ScottPlot;

namespace Inference.Reports.Charts;

/// <summary>Okabe and Ito's colours, which readers with any common colour blindness can tell apart.</summary>
internal static class Palette
{
    public static Color Blue { get; } = Color.FromHex("#0072B2");

    public static Color Orange { get; } = Color.FromHex("#E69F00");

    public static Color Green { get; } = Color.FromHex("#009E73");

    public static Color Purple { get; } = Color.FromHex("#CC79A7");

    public static Color Sky { get; } = Color.FromHex("#56B4E9");

    /// <summary>Kept for what needs attention, such as divergences.</summary>
    public static Color Vermilion { get; } = Color.FromHex("#D55E00");

    /// <summary>Text and observed data.</summary>
    public static Color Ink { get; } = Color.FromHex("#1F2933");

    /// <summary>Priors and reference lines.</summary>
    public static Color Grey { get; } = Color.FromHex("#7B8794");

    public static Color Grid { get; } = Color.FromHex("#E4E7EB");

    public static Color White { get; } = Color.FromHex("#FFFFFF");

    /// <summary>The colour of the series with this index; they repeat after eight.</summary>
    public static Color Series(int index) => new[] { Blue, Orange, Green, Purple, Sky, Vermilion, Ink, Grey }[index % 8];

    /// <summary>Viridis, from light at 0 to dark at 1.</summary>
    public static Color Shade(double fraction) => new ScottPlot.Colormaps.Viridis().GetColor(1 - Math.Clamp(fraction, 0, 1));

    /// <summary>The colour of text on a filled shape.</summary>
    public static Color TextOn(Color fill) => (0.2126 * fill.R) + (0.7152 * fill.G) + (0.0722 * fill.B) < 135 ? White : Ink;
}
