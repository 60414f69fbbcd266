namespace Inference.Numerics;

/// <summary>Lower tails that have no closed form. Each is summed outwards from its point, by the ratios of neighbouring masses.</summary>
/// <remarks>
/// Both sides of the point are summed, and the tail is their ratio. So it needs no normaliser, and keeps its digits near 1.
/// </remarks>
internal static class CountTails
{
    /// <summary>log P(X ≤ x), with its slopes by a and b.</summary>
    public static LogTail BetaBinomial(double x, double trials, double a, double b)
    {
        if (!(x >= 0 && x < trials && a > 0 && b > 0 && double.IsFinite(trials + a + b)))
        {
            return Edge(x < 0, x >= trials);
        }

        // The mass may rise again at an end where a or b is below 1.
        return Sum(x, 0, trials, a >= 1 && b >= 1, k =>
            new((trials - k) * (k + a) / ((k + 1) * (trials - k - 1 + b)), 1 / (k + a), -1 / (trials - k - 1 + b)));
    }

    /// <summary>log P(X ≤ x).</summary>
    public static double Hypergeometric(double x, double draws, double marked, double unmarked)
    {
        (double least, double most) = (Math.Max(0, draws - unmarked), Math.Min(draws, marked));
        return !(x >= least && x < most && double.IsFinite(marked + unmarked)) ? Edge(x < least, x >= most).Value
            : Sum(x, least, most, true, k => new((marked - k) * (draws - k) / ((k + 1) * (unmarked - draws + k + 1)), 0, 0)).Value;
    }

    private static LogTail Edge(bool isBelow, bool isAbove) =>
        new((isBelow, isAbove) switch { (true, _) => double.NegativeInfinity, (_, true) => 0, _ => double.NaN }, 0, 0, 0);

    private static LogTail Sum(double x, double least, double most, bool hasOnePeak, Func<double, Ratio> ratio)
    {
        Ratio lower = Side(x, least, hasOnePeak, ratio), upper = Side(x + 1, most, hasOnePeak, ratio, upwards: true), step = ratio(x);
        double logOdds = upper.Value + Math.Log(step.Value) - lower.Value, above = Special.InvLogit(logOdds);
        return new LogTail(
            -Special.Log1pExp(logOdds), 0, above * (lower.ByA - upper.ByA - step.ByA), above * (lower.ByB - upper.ByB - step.ByB));
    }

    /// <summary>The log of the sum of the masses from one count to another, relative to the first, and that log's slopes.</summary>
    private static Ratio Side(double from, double to, bool hasOnePeak, Func<double, Ratio> ratio, bool upwards = false)
    {
        double logScale = 0, mass = 1, total = 1, byA = 0, byB = 0, totalByA = 0, totalByB = 0, sign = upwards ? 1 : -1;
        for (double k = from; sign * k < sign * to && !(hasOnePeak && mass < 1e-20 * total); k += sign)
        {
            Ratio next = ratio(upwards ? k : k - 1);
            (mass, byA, byB) = (upwards ? mass * next.Value : mass / next.Value, byA + (sign * next.ByA), byB + (sign * next.ByB));
            (total, totalByA, totalByB) = (total + mass, totalByA + (mass * byA), totalByB + (mass * byB));
            if (total > 1e100)
            {
                (logScale, mass, totalByA, totalByB, total) =
                    (logScale + Math.Log(total), mass / total, totalByA / total, totalByB / total, 1);
            }
        }

        return new(logScale + Math.Log(total), totalByA / total, totalByB / total);
    }

    /// <summary>The mass of the next count over that of this one, and the slopes of its log.</summary>
    private readonly record struct Ratio(double Value, double ByA, double ByB);
}
