using System.Globalization;

namespace Inference.Models.Epidemics;

/// <summary>Puts an analysis into sentences, alike in every locale.</summary>
internal static class Wording
{
    /// <summary>So many significant digits, with an exponent only for the very small and the very large.</summary>
    public static string Number(double value, int digits = 4) => Math.Abs(value) switch
    {
        double.PositiveInfinity => "infinite",
        var size and < 1e12 when size >= Math.Pow(10, digits - 1) => value.ToString("F0", CultureInfo.InvariantCulture),
        0 or (>= 1e-4 and < 1e12) => value.ToString($"G{digits}", CultureInfo.InvariantCulture),
        _ => value.ToString("0.###e0", CultureInfo.InvariantCulture),
    };

    public static string Lines(params IEnumerable<string?> sentences) => string.Join('\n', sentences.OfType<string>());
}
