using Inference.Models.CaseControl;
using Inference.Models.Studies;
using Xunit.Abstractions;

namespace Inference.Models.Tests.SimulationStudies;

[Trait("Category", "Slow")]
public class FamilyCalibrationTests(ITestOutputHelper output)
{
    private const int Replicates = 100;

    // Limits that a correct fit passes on all but about one seed in 1,000.
    private const double LeastPValue = 5e-5, LeastCoverage = 0.84;

    [Fact]
    public void TheHouseholdModelIsCalibratedWithDailyTests() =>
        AssertCalibrated(new HouseholdStudyPlan { Replicates = Replicates, Households = [25], Chains = 1 });

    [Fact]
    public void TheCaseControlModelIsCalibrated() => AssertCalibrated(new CaseControlStudyPlan { Replicates = Replicates, Chains = 1 });

    [Fact]
    public void ASamplerThatDropsTheOddsRatiosJacobianFails()
    {
        var priors = new CaseControlOptions { OddsRatioPrior = new(0.2, 5), Sensitivity = new(0.8, 0.99), Specificity = new(0.8, 0.99) };
        Calibration check = Calibration.Run(
            (random, sampling) =>
            {
                CaseControlTruth truth = CaseControlSimulator.DrawTruths(2, priors, random).First();
                Exposure data = CaseControlSimulator.Simulate(truth, 20, random) with { OddsRatioPrior = priors.OddsRatioPrior };
                var density = new WithoutJacobian(CaseControlModel.CreateModel(data, priors.Sensitivity, priors.Specificity).Compile());
                string[] names = [.. Enumerable.Range(0, density.Dimension).Select(i => i == 0 ? "log_odds_ratio" : $"other{i}")];
                return (new Dictionary<string, double> { [names[0]] = Math.Log(truth.OddsRatio) },
                    Sampler.Sample(density, sampling, names));
            },
            new()
            {
                Replicates = Replicates,
                Sampling =
                new() { Seed = 1, Chains = 1, Warmup = 300, Draws = 500, TargetAcceptance = 0.92 }
            });
        output.WriteLine(check.ToString());
        Assert.False(check.IsUniform);
        Assert.True(check.Ranks["log_odds_ratio"].PValue < LeastPValue);
    }

    private static void AssertCalibrated(StudyPlan plan)
    {
        using var folder = new TemporaryFolder();
        DesignResult design = Assert.Single(SimulationStudy.Create(folder.Path, plan).Run().Designs);
        Assert.InRange(design.Failed, 0, Replicates / 10);
        Assert.All(design.Parameters, each => Assert.True(each.Value.Ranks.PValue > LeastPValue, each.Key));
        Assert.All(design.Parameters, each => Assert.True(each.Value.Coverage.Value >= LeastCoverage, each.Key));
    }

    // The first coordinate is the log of the odds ratio, and so is its own log Jacobian.
    private sealed class WithoutJacobian(CompiledModel model) : ILogDensity
    {
        public int Dimension => model.Dimension;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
        {
            double value = model.Evaluate(position, gradient);
            gradient[0] -= 1;
            return value - position[0];
        }
    }
}
