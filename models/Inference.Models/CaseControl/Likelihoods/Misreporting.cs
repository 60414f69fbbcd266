using MathNet.Numerics;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// Reporting errors as two steps. First each exposed person stays exposed with chance κ; then each unexposed one stays
/// unexposed with chance SP. That gives SN = 1 - (1 - κ) SP, so SN + SP > 1 holds exactly when κ > 0, and it takes
/// M² terms where the sum over both errors at once takes M³.
/// </summary>
internal sealed class Misreporting
{
    private readonly Expr _logitKappa, _logitSpecificity;

    public Misreporting(Model model, BetaPrior sensitivity, BetaPrior specificity, bool isRare)
    {
        _logitKappa = model.Parameter("logit_kappa", Flat(), keep: false);
        if (isRare)
        {
            // The unknowns of RareExposure, in the form that stored runs have.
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
        Expr reported = model.Track(MatchedSetsModel.Sensitivity, -Expm1(logMissed));
        model.Track(MatchedSetsModel.Specificity, Exp(LogOf(_logitSpecificity)));

        // The Jacobian dSN / d logit κ is κ (1 - κ) SP, which is κ (1 - SN).
        model.AddLogDensity(((sensitivity.A - 1) * Log(reported)) + (sensitivity.B * logMissed) + LogOf(_logitKappa));
        model.AddLogDensity(specificity.LogDensityOfLogit(_logitSpecificity));
    }

    /// <summary>For a rare exposure, the log of w(1) / w(0) in one size of set.</summary>
    public Expr? LogOddsOfExposure { get; }

    /// <summary>The chances of the reported cells, from those of the true ones.</summary>
    public Expr Apply(MatchedCounts group, Expr truth) =>
        Steps(group).Aggregate(truth, (cells, step) => SumByGroup(cells[step.From] * step.Chance, step.To, cells.Length));

    /// <summary>The chance of each reported cell (a row) given each true cell (a column).</summary>
    public Expr Matrix(MatchedCounts group)
    {
        int size = group.Counts.Count;
        Expr AsMatrix(Step step) =>
            Reshape(SumByGroup(step.Chance, step.To.Zip(step.From, (to, from) => (to * size) + from).ToArray(), size * size), size, size);
        return Steps(group).Select(AsMatrix).Aggregate((first, second) => MatMul(second, first));
    }

    // Each counted person stays counted with the given chance, so the number who do is binomial.
    private static Step Thin(MatchedCounts group, Expr logitStay, Func<int, int> place)
    {
        (SetKind Before, SetKind After)[] moves =
        [
            .. group.Kinds.SelectMany(_ => group.Kinds, (before, after) => (before, after))
                .Where(move => move.after.Case <= move.before.Case && move.after.ExposedControls <= move.before.ExposedControls),
        ];
        int[] tried = Array.ConvertAll(moves, move => move.Before.Exposed), stay = Array.ConvertAll(moves, move => move.After.Exposed);
        double[] logWays =
            Array.ConvertAll(moves, move => SpecialFunctions.BinomialLn(move.Before.ExposedControls, move.After.ExposedControls));
        return new Step(
            Array.ConvertAll(moves, move => place(move.Before.Cell)),
            Array.ConvertAll(moves, move => place(move.After.Cell)),
            Exp(logWays + (logitStay * stay) + (LogOfComplement(logitStay) * tried)));
    }

    private static Expr LogOf(Expr logit) => logit - Log1pExp(logit);

    private static Expr LogOfComplement(Expr logit) => -Log1pExp(logit);

    // Counting the unexposed in place of the exposed reverses the order of the cells.
    private Step[] Steps(MatchedCounts group) =>
        [Thin(group, _logitKappa, cell => cell), Thin(group, _logitSpecificity, cell => group.Counts.Count - 1 - cell)];

    /// <summary>Every way from one cell to another, with its chance.</summary>
    private sealed record Step(int[] From, int[] To, Expr Chance);
}
