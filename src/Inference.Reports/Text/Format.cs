using System.Globalization;
using Inference.Common;

namespace Inference.Reports;

/// <summary>Numbers as pages and plots show them, the same in every locale.</summary>
internal static class Format
{
    /// <summary>What stands for a value that does not exist.</summary>
    public static string Missing => NumberStyle.Typeset.Missing;

    /// <summary>A number to so many significant digits; whole numbers below a million are never cut short.</summary>
    public static string Number(double value, int digits = 3) => NumberStyle.Typeset.Significant(value, digits);

    /// <summary>A posterior's median and 95% interval.</summary>
    public static string Estimate(ParameterSummary summary) =>
        Estimate(summary.Median, summary.Lower, summary.Upper, NumberStyle.DigitsFor(summary.Median, summary.Upper - summary.Lower));

    /// <summary>A setting or a tick as it would be typed, with no trailing zeros.</summary>
    public static string Short(double value, int digits = 6)
    {
        string text = Number(value, digits);
        return text.Contains('.', StringComparison.Ordinal) && !text.Contains('e', StringComparison.Ordinal)
            ? text.TrimEnd('0').TrimEnd('.')
            : text;
    }

    public static string Fixed(double value, int decimals) => NumberStyle.Typeset.Fixed(value, decimals);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 chain", "4 chains".</summary>
    public static string Count(long count, string one, string? many = null) => $"{Count(count)} {(count == 1 ? one : many ?? one + "s")}";

    /// <summary>"a, b and c", or the first few and "7 more".</summary>
    public static string List(IReadOnlyList<string> names, int most = 6)
    {
        string[] shown = names.Count <= most ? [.. names] : [.. names.Take(most - 1), $"{Count(names.Count - most + 1)} more"];
        return shown.Length < 2 ? string.Concat(shown) : $"{string.Join(", ", shown[..^1])} and {shown[^1]}";
    }

    public static string Percent(double fraction, int decimals = 0) =>
        double.IsNaN(fraction) ? Missing : Fixed(100 * fraction, decimals) + "%";

    /// <summary>"6.02 to 12.1".</summary>
    public static string Range(double lower, double upper, int digits = 3) =>
        double.IsNaN(lower) && double.IsNaN(upper) ? Missing : $"{Number(lower, digits)} to {Number(upper, digits)}";

    /// <summary>"8.91 (6.02 to 12.1)".</summary>
    public static string Estimate(double estimate, double lower, double upper, int digits = 3) =>
        double.IsNaN(lower) && double.IsNaN(upper)
            ? Number(estimate, digits)
            : $"{Number(estimate, digits)} ({Range(lower, upper, digits)})";
}
