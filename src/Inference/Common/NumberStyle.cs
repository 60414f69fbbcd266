using System.Globalization;

namespace Inference.Common;

/// <summary>Writes numbers for a person to read, the same in every locale.</summary>
internal sealed class NumberStyle
{
    private readonly bool _isTypeset;

    private NumberStyle(bool isTypeset) => _isTypeset = isTypeset;

    /// <summary>ASCII with no separators, so that a number can be pasted from a terminal.</summary>
    public static NumberStyle Plain { get; } = new(isTypeset: false);

    /// <summary>For pages and plots: true minus and infinity signs, and commas between thousands.</summary>
    public static NumberStyle Typeset { get; } = new(isTypeset: true);

    /// <summary>What stands for a value that does not exist.</summary>
    public string Missing => _isTypeset ? "–" : "-";

    /// <summary>Three significant digits, or as many more as it takes to show a spread that is small beside the value.</summary>
    public static int DigitsFor(double value, double spread) => spread > 0 && Math.Abs(value) > spread
        ? (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(spread)) + 2, 3, 15)
        : 3;

    /// <summary>At least so many significant digits, and an exponent only for the very small and the very large.</summary>
    public string Significant(double value, int digits)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return Fixed(value, 0);
        }

        string scientific = value.ToString($"0.{new string(_isTypeset ? '#' : '0', digits - 1)}e0", CultureInfo.InvariantCulture);
        int exponent = int.Parse(scientific.AsSpan(scientific.IndexOf('e', StringComparison.Ordinal) + 1), CultureInfo.InvariantCulture);
        return exponent >= -4 && exponent < Math.Max(_isTypeset ? 6 : 9, digits)
            ? Fixed(value, Math.Max(0, digits - 1 - exponent))
            : Signed(scientific);
    }

    public string Fixed(double value, int decimals)
    {
        if (!double.IsFinite(value))
        {
            string infinity = _isTypeset ? "∞" : "inf";
            return double.IsNaN(value) ? Missing : Signed(value < 0 ? "-" + infinity : infinity);
        }

        // What rounds to 0 has no sign.
        value = Math.Abs(value) < 0.5 * Math.Pow(10, -decimals) ? 0 : value;
        return Signed(
            value.ToString((_isTypeset ? "N" : "F") + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
    }

    private string Signed(string text) => _isTypeset ? text.Replace('-', '−') : text;
}
