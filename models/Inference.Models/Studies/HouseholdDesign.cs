using Inference.Models.Household;

namespace Inference.Models.Studies;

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
