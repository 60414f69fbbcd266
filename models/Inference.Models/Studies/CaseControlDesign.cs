using Inference.Models.CaseControl;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>A design of sets with one case and one exposure, which the model of counts fits.</summary>
internal class CaseControlDesign : Design
{
    private const string AsReported = "odds_ratio_as_reported";
    private const double KnownWithin = 0.05;

    private readonly int controls;
    private readonly bool showsAsReported;

    public CaseControlDesign(CaseControlStudyPlan plan, int sets, int controls, CaseControlTruth? fixedTruth)
    {
        (Sets, this.controls, FixedTruth) = (sets, controls, fixedTruth);
        Priors = new()
        {
            OddsRatioPrior = plan.OddsRatioPrior,
            Sensitivity = plan.SensitivityPrior ?? Around(fixedTruth?.Sensitivity),
            Specificity = plan.SpecificityPrior ?? Around(fixedTruth?.Specificity),
            CaseSensitivity = plan.CaseSensitivityPrior ?? (fixedTruth?.CaseSensitivity is { } sensitivity ? Around(sensitivity) : null),
            CaseSpecificity = plan.CaseSpecificityPrior ?? (fixedTruth?.CaseSpecificity is { } specificity ? Around(specificity) : null),
        };

        // A study of the first release must go on with the parameters that its stored replicates have.
        showsAsReported = fixedTruth is not null && (plan.IsByPerson || Priors is not { CaseSensitivity: null, CaseSpecificity: null });
        Require.That(sets >= 1, sets, "The number of sets", "at least 1");

        // Each of these checks its arguments at once.
        var random = new RandomStream(0);
        _ = fixedTruth is null ? null : CaseControlSimulator.Simulate(fixedTruth, 1, random);
        _ = CaseControlSimulator.DrawTruths(controls, Priors, random);
    }

    public override IReadOnlyDictionary<string, double> Settings
    {
        get
        {
            Dictionary<string, double> settings = new() { ["sets"] = Sets, ["controls"] = controls };
            if (FixedTruth is not null)
            {
                (settings["sensitivity"], settings["specificity"]) = (FixedTruth.Sensitivity, FixedTruth.Specificity);
            }

            return settings;
        }
    }

    public override string Name => $"{Count(Sets, "set")} with {Members}" + (FixedTruth is not { } truth
        ? ""
        : $", sensitivity {Both(truth.Sensitivity, truth.CaseSensitivity)}, specificity {Both(truth.Specificity, truth.CaseSpecificity)}");

    protected int Sets { get; }

    protected CaseControlTruth? FixedTruth { get; }

    protected CaseControlOptions Priors { get; }

    protected virtual string Members => Count(controls, "control");

    public override double? NoEffect(string parameter) =>
        parameter.Split('[')[0] is MatchedSetsModel.OddsRatio or AsReported or PeopleModel.CovariateOddsRatio ? 1 : null;

    protected static Dictionary<string, double> ValuesOf(CaseControlTruth truth) => new()
    {
        [MatchedSetsModel.OddsRatio] = truth.OddsRatio,
        [MatchedSetsModel.Sensitivity] = truth.Sensitivity,
        [MatchedSetsModel.Specificity] = truth.Specificity,
        [ReportAccuracy.CaseSensitivity] = truth.CaseSensitivity ?? truth.Sensitivity,
        [ReportAccuracy.CaseSpecificity] = truth.CaseSpecificity ?? truth.Specificity,
    };

    protected virtual (Dictionary<string, double> Truth, Exposure Data) Simulate(RandomStream random)
    {
        CaseControlTruth truth = FixedTruth ?? CaseControlSimulator.DrawTruths(controls, Priors, random).First();
        Dictionary<string, double> values = ValuesOf(truth);

        // A fixed truth's ζ is only a means to its prevalence.
        foreach ((int t, double chance) in FixedTruth is null ? truth.Zeta.Index() : [])
        {
            values[Invariant($"{MatchedSetsModel.Zeta}[{t}]")] = chance;
        }

        return (values, CaseControlSimulator.Simulate(truth, Sets, random));
    }

    protected sealed override (IReadOnlyDictionary<string, double>, Posterior) SimulateAndFit(RandomStream random, SampleOptions sampling)
    {
        (Dictionary<string, double> truth, Exposure data) = Simulate(random);
        PlannedFit[] plans = PlannedFit.For([data], Priors)[0];
        Posterior Sample(PlannedFit plan) => plan.Build(SamplerKind.Auto).Sample(plan.WithDefaults(sampling));
        Posterior posterior = Sample(plans[^1]);

        // An accuracy that is fixed, or that the cases share, is no parameter of its own.
        List<KeyValuePair<string, double>> fitted = [.. truth.Where(each => posterior.Contains(each.Key))];
        if (showsAsReported)
        {
            sampling.CancellationToken.ThrowIfCancellationRequested();
            posterior = posterior.With(AsReported, Sample(plans[^2]).Draws(MatchedSetsModel.OddsRatio));
            fitted.Insert(1, new(AsReported, truth[MatchedSetsModel.OddsRatio]));
        }

        return (fitted.ToDictionary(), posterior);
    }

    private static string Both(double ofControls, double? ofCases) =>
        ofCases is null ? Invariant($"{ofControls}") : Invariant($"{ofControls} ({ofCases} for cases)");

    private static PriorRange Around(double? accuracy) => accuracy is { } known
        ? new(Math.Max(known - KnownWithin, known / 2), Math.Min(known + KnownWithin, BetaPrior.HighestAccuracy))
        : new(0.8, BetaPrior.HighestAccuracy);
}
