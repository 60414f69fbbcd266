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

    // Which unknowns are used changes how well the chains mix, and never the posterior.
    private const double RareShare = 0.2;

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

    /// <summary>With misclassification, and the true exposures summed out.</summary>
    public static Model WithErrors(Exposure exposure, BetaPrior oddsRatio, BetaPrior sensitivity, BetaPrior specificity)
    {
        var model = new Model();
        Expr ratio = Exp(LogOddsRatio(model, oddsRatio));
        MatchedCounts commonest = exposure.Groups.MaxBy(group => group.Sets)!;
        double amongControls = commonest.Kinds.Sum(set => (double)set.Count * set.ExposedControls) / commonest.Sets / commonest.Controls;
        var reports = new Reports(model, sensitivity, specificity, isRare: amongControls < RareShare);
        foreach (MatchedCounts group in exposure.Groups)
        {
            string suffix = exposure.Groups.Count == 1 ? "" : Invariant($"_{group.Controls}");
            Expr zeta = AddZeta(model, group.Controls, suffix, group == commonest ? reports.LogOddsOfExposure : null);
            Expr truth = TrueCells(group, zeta, ratio);
            model.Observe("counts" + suffix, Multinomial(reports.Misclassify(group, truth)), group.Counts.ToArray());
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

    private static Expr LogOddsRatio(Model model, BetaPrior prior)
    {
        Expr logRatio = model.Parameter("log_odds_ratio", Flat(), keep: false);
        model.AddLogDensity(prior.LogDensityOfLogit(logRatio));
        model.Track(OddsRatio, Exp(logRatio));
        return logRatio;
    }

    // Among t exposed people the case is one with chance tλ / (tλ + N - t).
    private static Expr TrueCells(MatchedCounts group, Expr zeta, Expr ratio)
    {
        SetKind[] cells = [.. group.Kinds];
        int[] exposed = Array.ConvertAll(cells, cell => cell.Exposed), unexposed = Array.ConvertAll(cells, cell => cell.People - cell.Exposed);
        int[] forCase = Array.ConvertAll(cells, cell => cell.Case * cell.Exposed);
        int[] againstCase = Array.ConvertAll(cells, cell => (1 - cell.Case) * (cell.People - cell.Exposed));
        return zeta[exposed] * ((ratio * forCase) + againstCase) / ((ratio * exposed) + unexposed);
    }

    /// <summary>
    /// Reporting errors as two steps. First each exposed person stays exposed with chance κ; then each unexposed one stays
    /// unexposed with chance SP. That gives SN = 1 - (1 - κ) SP, so SN + SP > 1 holds exactly when κ > 0, and it takes
    /// M² terms where the sum over both errors at once takes M³.
    /// </summary>
    private sealed class Reports
    {
        private readonly Expr _logitKappa, _logitSpecificity;

        public Reports(Model model, BetaPrior sensitivity, BetaPrior specificity, bool isRare)
        {
            _logitKappa = model.Parameter("logit_kappa", Flat(), keep: false);
            if (isRare)
            {
                // The data then fix only the sum of the odds of a true and of a false report, which bends the posterior
                // of their logs into an L. The logs of that sum and of their ratio straighten it, with a Jacobian of 1.
                Expr logSum = model.Parameter("log_odds_of_report", Flat(), keep: false);
                Expr logTrueToFalse = model.Parameter("log_true_to_false", Flat(), keep: false);
                _logitSpecificity = -(logSum + LogOfComplement(logTrueToFalse));
                LogOddsOfExposure = logSum + LogOf(logTrueToFalse) - LogOf(_logitKappa);
            }
            else
            {
                _logitSpecificity = model.Parameter("logit_specificity", Flat(), keep: false);
            }

            Expr logMissed = LogOfComplement(_logitKappa) + LogOf(_logitSpecificity);
            Expr reported = model.Track(Sensitivity, -Expm1(logMissed));
            model.Track(Specificity, Exp(LogOf(_logitSpecificity)));

            // The Jacobian dSN / d logit κ is κ (1 - κ) SP, which is κ (1 - SN).
            model.AddLogDensity(((sensitivity.A - 1) * Log(reported)) + (sensitivity.B * logMissed) + LogOf(_logitKappa));
            model.AddLogDensity(specificity.LogDensityOfLogit(_logitSpecificity));
        }

        /// <summary>For a rare exposure, the log of w(1) / w(0) in one size of set.</summary>
        public Expr? LogOddsOfExposure { get; }

        /// <summary>The chances of the reported cells, from those of the true ones.</summary>
        public Expr Misclassify(MatchedCounts group, Expr truth)
        {
            // Counting the unexposed in place of the exposed reverses the order of the cells.
            Expr thinned = Thin(group, truth, _logitKappa, cell => cell);
            return Thin(group, thinned, _logitSpecificity, cell => group.Counts.Count - 1 - cell);
        }

        // Each counted person stays counted with the given chance, so the number who do is binomial.
        private static Expr Thin(MatchedCounts group, Expr cells, Expr logitStay, Func<int, int> place)
        {
            var moves = (
                from before in @group.Kinds
                from after in @group.Kinds
                where after.Case <= before.Case && after.ExposedControls <= before.ExposedControls
                select (Before: before, After: after)).ToArray();
            int[] from = Array.ConvertAll(moves, move => place(move.Before.Cell)), to = Array.ConvertAll(moves, move => place(move.After.Cell));
            int[] tried = Array.ConvertAll(moves, move => move.Before.Exposed), stay = Array.ConvertAll(moves, move => move.After.Exposed);
            double[] logWays = Array.ConvertAll(moves, move => SpecialFunctions.BinomialLn(move.Before.ExposedControls, move.After.ExposedControls));
            Expr chance = Exp(logWays + (logitStay * stay) + (LogOfComplement(logitStay) * tried));
            return SumByGroup(cells[from] * chance, to, cells.Length);
        }

        private static Expr LogOf(Expr logit) => logit - Log1pExp(logit);

        private static Expr LogOfComplement(Expr logit) => -Log1pExp(logit);
    }
}
