using System.CommandLine;
using System.Globalization;
using Inference.Cli.Framework;
using Inference.Models.CaseControl;

namespace Inference.Cli.Commands;

/// <summary>A flag for a sensitivity or a specificity: a range, the counts of a validation study, or one known number.</summary>
internal static class AccuracyFlag
{
    private const string Expected =
        "2 numbers between commas for a 95% range (0.8,0.99), the correct and the total of a validation study (45/50), or one number (0.9)";

    public static Option<PriorRange?> Create(string name, string description) =>
        Flag.Parsed<PriorRange>(name, "LOW,HIGH|K/N|X", description, Expected, Parse);

    private static PriorRange? Parse(string text)
    {
        double[] numbers = Array.ConvertAll(text.Replace('−', '-').Split(',', '/'), word =>
            double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN);
        return (text.Contains('/'), numbers) switch
        {
            _ when !Array.TrueForAll(numbers, double.IsFinite) => null,
            (false, [var known]) => PriorRange.Exactly(known),
            (false, [var lower, var upper]) => new PriorRange(lower, upper),
            (true, [>= 0 and var correct, <= 1e6 and var total]) when correct <= total && Array.TrueForAll(numbers, double.IsInteger) =>
                PriorRange.FromCounts((int)correct, (int)total),
            _ => null,
        };
    }
}
