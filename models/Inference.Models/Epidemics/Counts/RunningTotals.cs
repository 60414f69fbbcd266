using System.Text.RegularExpressions;
using Inference.Results;

namespace Inference.Models.Epidemics;

/// <summary>Recognises running totals that were given as they are, though corrections make them fall now and then.</summary>
internal static partial class RunningTotals
{
    [GeneratedRegex("cum|kumul|to.?date|running", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NameOfTotals { get; }

    /// <summary>A grave finding where nothing else explains the counts, a warning where an epidemic at its peak might.</summary>
    public static Finding? Check(EpidemicCounts series)
    {
        double[] counts = [.. series.Counts.SkipWhile(count => count == 0)];
        double[] rises = [.. counts.Zip(counts.Skip(1), (before, after) => after - before)];
        int falls = rises.Count(rise => rise < 0);
        if (series.AreDifferences || rises.Length < 4 || falls > 1 + (rises.Length / 10) || counts[^1] < 0.95 * counts.Max()
            || counts[^1] <= counts[0])
        {
            return null;
        }

        // Counts with noise of their own fall in at least a third of the steps in which they change by less than that noise.
        int quiet = rises.Where((rise, i) => Math.Abs(rise) < Math.Sqrt(counts[i])).Count();
        bool tooSmooth = quiet >= 12 + (6 * falls);

        // After a peak, counts do not stay within a tenth of it for much longer than they took to rise from half of it.
        int Reaches(double share) => Array.FindIndex(counts, count => count >= share * counts.Max());
        int level = counts.Length - 1 - Reaches(0.9);
        bool staysLevel = level >= Math.Max(4, 1.5 * (Reaches(0.9) - Reaches(0.5))) && counts[^level..].Min() >= 0.88 * counts.Max();
        bool isSure = tooSmooth || staysLevel || NameOfTotals.IsMatch(series.Name);
        bool levelsOff = counts.Length >= 8 && falls == 0 && rises[^1] < 0.5 * rises.Max();
        bool isCalledTotal = falls == 0 && series.Name.Contains("total", StringComparison.OrdinalIgnoreCase);
        if (!isSure && !levelsOff && !isCalledTotal)
        {
            return null;
        }

        string never = falls == 0 ? "never" : "hardly ever";
        return Found.Input(
                "running-totals",
                isSure
                    ? $"The model does not fit these counts: they {never} fall, and look like running totals."
                    : "The counts never fall.")
            .Grave(isSure)
            .Advising(
                "--cumulative", "CountOptions.Cumulative", setting => $"If they are running totals, fit their differences with {setting}.");
    }
}
