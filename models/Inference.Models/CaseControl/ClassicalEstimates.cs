using MathNet.Numerics.RootFinding;

namespace Inference.Models.CaseControl;

/// <summary>The two usual odds ratios for matched sets, which take every report of exposure as true.</summary>
public static class ClassicalEstimates
{
    /// <summary>The conditional maximum-likelihood estimate, with its Wald interval. It is adjusted for any covariates.</summary>
    public static IntervalEstimate ConditionalLogistic(Exposure exposure)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        if (exposure.People is { } people)
        {
            return new ConditionalRegression(people).Estimates[0];
        }

        List<SetKind> sets = [.. exposure.DiscordantSets];
        if (AtTheEdge(sets.Exists(set => set.Case == 1), sets.Exists(set => set.Case == 0)) is { } edge)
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
        return IntervalEstimate.OfLog(root, 1 / information);
    }

    /// <summary>Conditional logistic regression's odds ratio for each covariate, or level of one, that has its own.</summary>
    public static IReadOnlyDictionary<string, IntervalEstimate> Covariates(Exposure exposure)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        return exposure.People is { } people
            ? people.Effects.Select(term => people.Terms[term].Name).Zip(new ConditionalRegression(people).Estimates.Skip(1)).ToDictionary()
            : [];
    }

    /// <summary>
    /// The Mantel-Haenszel estimate, with the interval of Robins, Breslow and Greenland. It uses no covariate, and is NaN for a graded
    /// exposure.
    /// </summary>
    public static IntervalEstimate MantelHaenszel(Exposure exposure)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        double sumR = 0, sumS = 0, sumPR = 0, sumMixed = 0, sumQS = 0;
        foreach ((double a, double b, double c, double d, int count) in Tables(exposure))
        {
            double people = a + b + c + d, r = count * a * d / people, s = count * b * c / people;
            double p = (a + d) / people, q = 1 - p;
            sumR += r;
            sumS += s;
            sumPR += p * r;
            sumMixed += (p * s) + (q * r);
            sumQS += q * s;
        }

        return AtTheEdge(sumR > 0, sumS > 0) ?? IntervalEstimate.OfLog(
            Math.Log(sumR / sumS), ((sumPR / (sumR * sumR)) + (sumMixed / (sumR * sumS)) + (sumQS / (sumS * sumS))) / 2);
    }

    /// <summary>Sets as 2 x 2 tables: a and b are the exposed and unexposed cases, c and d the controls.</summary>
    private static IEnumerable<(double A, double B, double C, double D, int Count)> Tables(Exposure exposure)
    {
        static double Count(Person[] set, bool isCase, double report) => set.Count(each => each.IsCase == isCase && each.Report == report);
        return exposure.People switch
        {
            null => exposure.DiscordantSets.Select(set =>
                ((double)set.Case, 1.0 - set.Case, (double)set.ExposedControls, (double)set.Controls - set.ExposedControls, set.Count)),
            { IsGraded: true } => [],
            var people =>
                people.Reported.Select(set => (Count(set, true, 1), Count(set, true, 0), Count(set, false, 1), Count(set, false, 0), 1)),
        };
    }

    private static IntervalEstimate? AtTheEdge(bool anyForHarm, bool anyAgainst) => (anyForHarm, anyAgainst) switch
    {
        (true, true) => null,
        (true, false) => new(double.PositiveInfinity),
        (false, true) => new(0),
        (false, false) => new(double.NaN),
    };
}
