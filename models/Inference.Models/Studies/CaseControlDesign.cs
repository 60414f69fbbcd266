using Inference.Models.CaseControl;
using static System.FormattableString;

namespace Inference.Models.Studies;

internal sealed class CaseControlDesign : Design
{
    private const double KnownWithin = 0.05;

    private readonly int sets, controls;
    private readonly CaseControlTruth? fixedTruth;
    private readonly CaseControlOptions priors;

    public CaseControlDesign(CaseControlStudyPlan plan, int sets, int controls, CaseControlTruth? fixedTruth)
    {
        (this.sets, this.controls, this.fixedTruth) = (sets, controls, fixedTruth);
        priors = new()
        {
            OddsRatioPrior = plan.OddsRatioPrior,
            Sensitivity = plan.SensitivityPrior ?? Around(fixedTruth?.Sensitivity),
            Specificity = plan.SpecificityPrior ?? Around(fixedTruth?.Specificity),
        };
        Require.That(sets >= 1, sets, "The number of sets", "at least 1");

        // Each of these checks its arguments at once.
        var random = new RandomStream(0);
        _ = fixedTruth is null ? null : CaseControlSimulator.Simulate(fixedTruth, 1, random);
        _ = CaseControlSimulator.DrawTruths(controls, priors, random);
    }

    public override IReadOnlyDictionary<string, double> Settings => fixedTruth is null
        ? new Dictionary<string, double> { ["sets"] = sets, ["controls"] = controls }
        : new(
            )
        {
            ["sets"] = sets,
            ["controls"] = controls,
            ["sensitivity"] = fixedTruth.Sensitivity,
            ["specificity"] =
                fixedTruth.Specificity
        };

    public override string Name => $"{Count(sets, "set")} with {Count(controls, "control")}"
        + (fixedTruth is null ? "" : Invariant($", sensitivity {fixedTruth.Sensitivity}, specificity {fixedTruth.Specificity}"));

    public override double? NoEffect(string parameter) => parameter == MatchedSetsModel.OddsRatio ? 1 : null;

    protected override (IReadOnlyDictionary<string, double>, Posterior) SimulateAndFit(RandomStream random, SampleOptions sampling)
    {
        CaseControlTruth truth = fixedTruth ?? CaseControlSimulator.DrawTruths(controls, priors, random).First();
        var data = CaseControlSimulator.Simulate(truth, sets, random) with { OddsRatioPrior = priors.OddsRatioPrior };
        Dictionary<string, double> values = new()
        {
            [MatchedSetsModel.OddsRatio] = truth.OddsRatio,
            [MatchedSetsModel.Sensitivity] = truth.Sensitivity,
            [MatchedSetsModel.Specificity] = truth.Specificity,
        };

        // A fixed truth's ζ is only a means to its prevalence.
        foreach ((int t, double chance) in fixedTruth is null ? truth.Zeta.Index() : [])
        {
            values[Invariant($"{MatchedSetsModel.Zeta}[{t}]")] = chance;
        }

        Model model = CaseControlModel.CreateModel(data, priors.Sensitivity!, priors.Specificity!);
        return (values, model.Sample(sampling.WithDefaultTargetAcceptance(CaseControlModel.DefaultTargetAcceptance)));
    }

    private static PriorRange Around(double? accuracy) => accuracy is { } known
        ? new(Math.Max(known - KnownWithin, known / 2), Math.Min(known + KnownWithin, BetaPrior.HighestAccuracy))
        : new(0.8, BetaPrior.HighestAccuracy);
}
