using MathNet.Numerics;
using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// The Dirichlet-multinomial model of 1:M matched sets, after Abadi, Pahlavanzadeh, Nourijelyani and Hosseini. λ is the odds
/// ratio, and ζ(t) is the chance that t of a set's N = M + 1 people are truly exposed.
/// </summary>
internal static class MatchedSetsModel
{
    public const string OddsRatio = "odds_ratio", Sensitivity = "sensitivity", Specificity = "specificity", Zeta = "zeta";

    /// <summary>With perfect reports ζ drops out, and all that is left is whether the case is among a set's t exposed people.</summary>
    public static Model WithoutErrors(Exposure exposure, BetaPrior oddsRatio)
    {
        var model = new Model();
        Expr logRatio = LogOddsRatio(model, oddsRatio);
        var strata = exposure.DiscordantSets.GroupBy(set => (set.People, set.Exposed)).ToList();
        if (strata.Count > 0)
        {
            int[] sets = [.. strata.Select(stratum => stratum.Sum(set => set.Count))];
            int[] exposedCases = [.. strata.Select(stratum => stratum.Sum(set => set.Case * set.Count))];
            double[] logOddsByChance = [.. strata.Select(s => Math.Log((double)s.Key.Exposed / (s.Key.People - s.Key.Exposed)))];
            model.Observe("exposed_cases", BinomialLogit(sets, logRatio + logOddsByChance), exposedCases);
        }

        return model;
    }

    /// <summary>
    /// With misclassification. The true exposures are summed out, or with <paramref name="setBySet"/> are unknowns for Gibbs.
    /// </summary>
    public static Model WithErrors(Exposure exposure, BetaPrior oddsRatio, BetaPrior sensitivity, BetaPrior specificity, bool setBySet)
    {
        var model = new Model();
        Expr ratio = Exp(LogOddsRatio(model, oddsRatio));
        MatchedCounts commonest = exposure.Groups.MaxBy(group => group.Sets)!;
        bool isRare = commonest.ShareOfControlsExposed < RareExposure.LargestShare && !setBySet;
        var reports = new Misreporting(model, sensitivity, specificity, isRare);
        foreach (MatchedCounts group in exposure.Groups)
        {
            string suffix = exposure.Groups.Count == 1 ? "" : Invariant($"_{group.Controls}");
            Expr zeta = AddZeta(model, group.Controls, suffix, group == commonest ? reports.LogOddsOfExposure : null);
            Expr truth = TrueCells(group, zeta, ratio);
            if (setBySet)
            {
                // A set's cell says whether its case is exposed and how many of its controls are.
                Expr trueCell = model.Parameter("true_cell" + suffix, Categorical(truth), length: group.Sets, keep: false);
                int[] reportedCell = [.. group.Kinds.SelectMany(kind => Enumerable.Repeat(kind.Cell, kind.Count))];
                model.AddLogDensity(Log(reports.Matrix(group))[reportedCell, trueCell]);
            }
            else
            {
                model.Observe("counts" + suffix, Multinomial(reports.Apply(group, truth)), group.Counts.ToArray());
            }
        }

        return model;
    }

    /// <summary>
    /// Declares ζ: uniform on the simplex, restricted so that w(t) = ζ(t) / C(N, t) is log-convex, as it is whenever people of one
    /// set share a chance of exposure. So the ratios w(t + 1) / w(t) rise with t, and the unknowns are the logs of their increments.
    /// That leaves no wall and only exponential tails; the logs of second differences of log w would make NUTS diverge.
    /// The log of the first ratio is an unknown of its own unless it is given.
    /// </summary>
    public static Expr AddZeta(Model model, int controls, string suffix = "", Expr? logFirstRatio = null)
    {
        int people = controls + 1;
        Expr logIncrements = Concat(
            logFirstRatio ?? model.Parameter("log_first_ratio" + suffix, Flat(), keep: false),
            model.Parameter("log_increments" + suffix, Flat(), length: controls, keep: false));
        Expr logRatios = Log(CumulativeSum(Exp(logIncrements)));
        double[] logChoose = [.. Enumerable.Range(0, people + 1).Select(t => SpecialFunctions.BinomialLn(people, t))];
        Expr logZeta = LogSoftmax(Concat(0, CumulativeSum(logRatios)) + logChoose);

        // The Jacobians from ζ to log w, and from there to the unknowns.
        model.AddLogDensity(logZeta);
        model.AddLogDensity(logIncrements - logRatios);
        return model.Track(Zeta + suffix, Exp(logZeta));
    }

    public static Expr LogOddsRatio(Model model, BetaPrior prior)
    {
        Expr logRatio = model.Parameter("log_odds_ratio", Flat(), keep: false);
        model.AddLogDensity(prior.LogDensityOfLogit(logRatio));
        model.Track(OddsRatio, Exp(logRatio));
        return logRatio;
    }

    // Among t exposed people the case is one with chance tλ / (tλ + N - t).
    public static Expr TrueCells(MatchedCounts group, Expr zeta, Expr ratio)
    {
        SetKind[] cells = [.. group.Kinds];
        int[] exposed = Array.ConvertAll(cells, cell => cell.Exposed);
        int[] unexposed = Array.ConvertAll(cells, cell => cell.People - cell.Exposed);
        int[] forCase = Array.ConvertAll(cells, cell => cell.Case * cell.Exposed);
        int[] againstCase = Array.ConvertAll(cells, cell => (1 - cell.Case) * (cell.People - cell.Exposed));
        return zeta[exposed] * ((ratio * forCase) + againstCase) / ((ratio * exposed) + unexposed);
    }
}
