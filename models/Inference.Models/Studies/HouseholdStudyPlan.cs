using Inference.Models.Household;
using Inference.Results;

namespace Inference.Models.Studies;

/// <summary>A simulation study of the household model. The fit is told all that the simulator knows, except the parameters.</summary>
public sealed record HouseholdStudyPlan : StudyPlan
{
    /// <summary>The simulator and the fit. A fixed truth is its <see cref="HouseholdSimulationOptions.Parameters"/>.</summary>
    public HouseholdOptions Config { get; init; } = new();

    /// <summary>The numbers of households to try; by default that of the config.</summary>
    public IReadOnlyList<int>? Households { get; init; }

    /// <summary>The days between tests to try; by default those of the config.</summary>
    public IReadOnlyList<int>? TestIntervals { get; init; }

    internal override IEnumerable<Finding> Findings()
    {
        List<Finding> findings = [.. new Scenario(Config).Findings];
        bool hasTruth = Tables.Config.ToJson(Config.Simulation.Parameters) != Tables.Config.ToJson(new HouseholdParameters())
            || Config.Simulation.Covariates.Any(covariate => covariate.Efficacy != 0);
        if (Truth == StudyTruth.Prior && hasTruth)
        {
            findings.Add(Found.Input(
                "unused-setting", "The config's true parameters are not used, since the truth is drawn from the priors.")
                .Advising("add --truth fixed", "set Truth to StudyTruth.Fixed", how => $"To use them, {how}."));
        }

        return findings;
    }

    private protected override IEnumerable<Design> Designs() =>
        from households in (Households ?? [Config.Simulation.Households]).Distinct()
        from interval in (TestIntervals ?? [Config.Simulation.TestInterval]).Distinct()
        select new HouseholdDesign(
            Config with { Simulation = Config.Simulation with { Households = households, TestInterval = interval } }, Truth);
}
