using System.Globalization;
using Inference.Common;

namespace Inference.Cli.Output;

/// <summary>Numbers as a person reads them in a table. One that does not exist is a dash.</summary>
internal static class Format
{
    /// <summary>At least so many significant digits, and an exponent only for the very small and the very large.</summary>
    public static string Number(double? value, int digits = 3) => NumberStyle.Plain.Significant(value ?? double.NaN, digits);

    public static string Fixed(double? value, int decimals) => NumberStyle.Plain.Fixed(value ?? double.NaN, decimals);

    public static string Range(double? lower, double? upper, int digits = 3) =>
        lower is null or double.NaN && upper is null or double.NaN ? "-" : $"{Number(lower, digits)} to {Number(upper, digits)}";

    public static string Percent(double? fraction, int decimals = 1) =>
        fraction is null or double.NaN ? "-" : Fixed(100 * fraction, decimals) + "%";

    /// <summary>"1 set" or "3 sets".</summary>
    public static string Count(long count, string noun, string? plural = null) =>
        string.Create(CultureInfo.InvariantCulture, $"{count} {(count == 1 ? noun : plural ?? noun + "s")}");
}
