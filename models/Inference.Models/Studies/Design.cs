using Inference.Models.CaseControl;
using Inference.Models.Household;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>One point of a study's grid: how its data are simulated and fitted. Making one checks its settings.</summary>
internal abstract class Design
{
    /// <summary>What sets it apart, such as households and test_interval.</summary>
    public abstract IReadOnlyDictionary<string, double> Settings { get; }

    /// <summary>The same in words.</summary>
    public abstract string Name { get; }

    /// <summary>The value of a parameter that means no effect; null if it has none.</summary>
    public abstract double? NoEffect(string parameter);

    /// <summary>Runs one replicate. A failure is a result like any other, since running it again would only repeat it.</summary>
    public ReplicateResult Run(StudyPlan plan, int number, CancellationToken cancellation)
    {
        var random = new RandomStream(plan.Seed, number, "study replicate");
        try
        {
            (IReadOnlyDictionary<string, double> truth, Posterior posterior) =
                SimulateAndFit(random, plan.Sampling() with { Seed = random.NextInt64(), CancellationToken = cancellation });
            cancellation.ThrowIfCancellationRequested();
            string? problem = Calibration.ConvergenceProblem(posterior);
            return new()
            {
                Number = number,
                Status = problem is null ? ReplicateStatus.Converged : ReplicateStatus.Unconverged,
                Problem = problem,
                Estimates = truth.ToDictionary(each => each.Key, each =>
                    ReplicateEstimate.Of(
                        each.Value, posterior.Summary()[each.Key], RankTest.RankOf(each.Value, posterior, each.Key, random))),
            };
        }
        catch (Exception failure) when (!IsTheMachines(failure))
        {
            cancellation.ThrowIfCancellationRequested();
            return new() { Number = number, Status = ReplicateStatus.Failed, Problem = failure.Message };
        }
    }

    protected static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    protected abstract (IReadOnlyDictionary<string, double> Truth, Posterior Posterior) SimulateAndFit(
        RandomStream random, SampleOptions sampling);

    // Another machine, or this one later, may do better.
    private static bool IsTheMachines(Exception? failure) =>
        failure is OutOfMemoryException or IOException or TypeLoadException
            || (failure is not null && IsTheMachines(failure.InnerException));
}

internal sealed class HouseholdDesign : Design
{
    private readonly HouseholdOptions config;
    private readonly StudyTruth truth;

    public HouseholdDesign(HouseholdOptions config, StudyTruth truth)
    {
        (this.config, this.truth) = (config, truth);
        _ = new Scenario(config).Truth();
    }

    public override IReadOnlyDictionary<string, double> Settings =>
        new Dictionary<string,
            double>
        { ["households"] = config.Simulation.Households, ["test_interval"] = config.Simulation.TestInterval };

    public override string Name => $"{Count(config.Simulation.Households, "household")}, tested "
        + (config.Simulation.TestInterval == 1 ? "daily" : $"every {Count(config.Simulation.TestInterval, "day")}");

    public override double? NoEffect(string parameter) => parameter.Split('[')[0] switch
    {
        ParameterSet.Phi or ParameterSet.Kappa => 1,
        ParameterSet.BetaSusc or ParameterSet.BetaInf => 0,
        _ => null,
    };

    protected override (IReadOnlyDictionary<string, double>, Posterior) SimulateAndFit(RandomStream random, SampleOptions sampling)
    {
        long seed = random.NextInt64();
        HouseholdOptions options = truth == StudyTruth.Prior ? config.WithTruthFromPriors(seed) : config.WithFitMatchingSimulation();
        HouseholdSimulation simulation = HouseholdTransmission.Simulate(options, seed, sampling.CancellationToken);
        return (simulation.Truth, HouseholdTransmission.Fit(simulation.Tests, options, sampling).Posterior);
    }
}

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
