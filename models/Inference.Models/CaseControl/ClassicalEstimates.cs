using MathNet.Numerics.RootFinding;

namespace Inference.Models.CaseControl;

/// <summary>The two usual odds ratios for matched sets, which take every report of exposure as true.</summary>
public static class ClassicalEstimates
{
    private const double NormalQuantile = 1.959963984540054;

    /// <summary>The conditional maximum-likelihood estimate, with its Wald interval.</summary>
    public static IntervalEstimate ConditionalLogistic(Exposure exposure)
    {
        List<SetKind> sets = DiscordantSets(exposure);
        if (AtTheEdge(sets) is { } edge)
        {
            return edge;
        }

        // Given that t of a set's N people are exposed, the case is one of them with chance tλ / (tλ + N - t).
        static double Chance(SetKind set, double logRatio) => 1 / (1 + (Math.Exp(-logRatio) * (set.People - set.Exposed) / set.Exposed));

        double Score(double logRatio) => sets.Sum(set => set.Count * (set.Case - Chance(set, logRatio)));

        // Counts below 2^31 keep the root well inside these bounds; dividing by the total makes the tolerance a relative one.
        double total = sets.Sum(set => (double)set.Count);
        double root = Bisection.FindRoot(x => Score(x) / total, -40, 40, accuracy: 1e-13, maxIterations: 200);
        double information = sets.Sum(set => set.Count * Chance(set, root) * (1 - Chance(set, root)));
        return Around(Math.Exp(root), 1 / information);
    }

    /// <summary>The Mantel-Haenszel estimate, with the interval of Robins, Breslow and Greenland.</summary>
    public static IntervalEstimate MantelHaenszel(Exposure exposure)
    {
        List<SetKind> sets = DiscordantSets(exposure);
        if (AtTheEdge(sets) is { } edge)
        {
            return edge;
        }

        double sumR = 0, sumS = 0, sumPR = 0, sumMixed = 0, sumQS = 0;
        foreach (SetKind set in sets)
        {
            // The set as a 2 x 2 table: a and b are its exposed and unexposed cases, c and d its controls.
            double a = set.Case, b = 1 - a, c = set.ExposedControls, d = set.Controls - c;
            double r = set.Count * a * d / set.People, s = set.Count * b * c / set.People;
            double p = (a + d) / set.People, q = 1 - p;
            sumR += r;
            sumS += s;
            sumPR += p * r;
            sumMixed += (p * s) + (q * r);
            sumQS += q * s;
        }

        return Around(sumR / sumS, ((sumPR / (sumR * sumR)) + (sumMixed / (sumR * sumS)) + (sumQS / (sumS * sumS))) / 2);
    }

    private static List<SetKind> DiscordantSets(Exposure exposure)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        return [.. exposure.DiscordantSets];
    }

    private static IntervalEstimate? AtTheEdge(
        List<SetKind> sets) => (sets.Any(set => set.Case == 1), sets.Any(set => set.Case == 0)) switch
        {
            (true, true) => null,
            (true, false) => new(double.PositiveInfinity),
            (false, true) => new(0),
            (false, false) => new(double.NaN),
        };

    private static IntervalEstimate Around(double estimate, double varianceOfLog)
    {
        double factor = Math.Exp(NormalQuantile * Math.Sqrt(varianceOfLog));
        return new(estimate, estimate / factor, estimate * factor);
    }
}
