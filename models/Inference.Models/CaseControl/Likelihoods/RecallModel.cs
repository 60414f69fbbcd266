using MathNet.Numerics;
using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>The model of <see cref="MatchedSetsModel"/> where the cases have an accuracy of their own, or an accuracy is fixed.</summary>
internal static class RecallModel
{
    /// <param name="exposure">The counts.</param>
    /// <param name="oddsRatio">The prior of λ / (1 + λ).</param>
    /// <param name="priors">The priors of accuracy.</param>
    /// <param name="toSearch">Whether the model starts with <see cref="HeldSensitivities"/>.</param>
    public static Model Create(Exposure exposure, BetaPrior oddsRatio, AccuracyPriors priors, bool toSearch = false)
    {
        var model = new Model();
        HeldSensitivities? held = toSearch ? HeldSensitivities.Declare(model, oddsRatio) : null;
        Expr ratio = Exp(held?.LogOddsRatio ?? MatchedSetsModel.LogOddsRatio(model, oddsRatio));
        MatchedCounts commonest = exposure.Groups.MaxBy(group => group.Sets)!;
        RareExposure? rare = RareExposure.Declare(model, commonest.ShareOfControlsExposed, priors);
        var accuracy = new ReportAccuracy(model, priors, rare?.FreeSpecificity, held);
        foreach (MatchedCounts group in exposure.Groups)
        {
            string suffix = exposure.Groups.Count == 1 ? "" : Invariant($"_{group.Controls}");
            Expr zeta = MatchedSetsModel.AddZeta(
                model, group.Controls, suffix, group == commonest ? rare?.LogOddsOfExposure(accuracy.Controls) : null);
            Expr truth = MatchedSetsModel.TrueCells(group, zeta, ratio);

            int half = group.Controls + 1;
            (Expr unexposed, Expr exposed) = (Reports(truth[..half], accuracy.Controls), Reports(truth[half..], accuracy.Controls));
            (Expr sn, Expr sp) = (accuracy.Cases.Sensitivity.Value, accuracy.Cases.Specificity.Value);
            Expr cells = Concat((sp * unexposed) + ((1 - sn) * exposed), ((1 - sp) * unexposed) + (sn * exposed));
            model.Observe("counts" + suffix, Multinomial(cells), group.Counts.ToArray());
        }

        return model;
    }

    /// <summary>
    /// From the chances that 0 to M controls are exposed to those that so many say so, in the steps of <see cref="Misreporting"/>.
    /// </summary>
    private static Expr Reports(Expr chances, GroupAccuracy accuracy)
    {
        int most = chances.Length - 1;
        if (accuracy.Sensitivity.LogOfError is { } logMissed)
        {
            Expr logLeave = logMissed - Log(accuracy.Specificity.Value);
            chances = Thin(chances, Log1mExp(logLeave), logLeave, count => count);
        }

        return accuracy.Specificity.LogOfError is { } logInvented
            ? Thin(chances, Log(accuracy.Specificity.Value), logInvented, count => most - count)
            : chances;
    }

    private static Expr Thin(Expr chances, Expr logStay, Expr logLeave, Func<int, int> place)
    {
        (int Tried, int Stay)[] moves =
            [.. Enumerable.Range(0, chances.Length).SelectMany(tried => Enumerable.Range(0, tried + 1), (tried, stay) => (tried, stay))];
        Expr chance = Exp(
            Array.ConvertAll(moves, move => SpecialFunctions.BinomialLn(move.Tried, move.Stay))
            + (logStay * Array.ConvertAll(moves, move => move.Stay))
            + (logLeave * Array.ConvertAll(moves, move => move.Tried - move.Stay)));
        return SumByGroup(
            chances[Array.ConvertAll(moves, move => place(move.Tried))] * chance,
            Array.ConvertAll(moves, move => place(move.Stay)),
            chances.Length);
    }
}
