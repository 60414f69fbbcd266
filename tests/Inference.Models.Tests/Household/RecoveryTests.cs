using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

/// <summary>Simulating and refitting finds the truth again.</summary>
[Trait("Category", "Slow")]
public class RecoveryTests
{
    private const string Rates = "'alpha': 0.002, 'beta1': 0.01, 'beta2': 0.02";

    [Theory]
    [InlineData("'viral_scale': 'ct', 'max_infections': 1", "'vl_midpoint': 35, 'vl_slope': 2", "")]
    [InlineData("'max_infections': 1", "'vl_midpoint': 4", """
        'covariates': [{ 'name': 'vaccine', 'coverage': { 'default': 0.5 }, 'efficacy': 0.6 },
          { 'name': 'mask', 'coverage': { 'default': 0.4 }, 'efficacy': 0.5, 'effect_on': 'infectivity' },
          { 'name': 'both', 'coverage': { 'adult': 0.5, 'toddler': 0.3 }, 'efficacy': -0.5, 'effect_on': 'both' }],
        """)]
    [InlineData("'role_mixing': { 'adult': { 'infant': 4, 'toddler': 3 }, "
        + "'infant': { 'adult': 0.2 }, 'toddler': { 'adult': 0.3 } }, 'max_infections': 1",
        "'vl_midpoint': 4",
        "")]
    [InlineData("'delta': 0.7, 'max_infections': 1", "'vl_midpoint': 4", "")]
    [InlineData("'immunity': { 'default': { 'shape': 8, 'scale': 5 }, 'infant': { 'shape': 4, 'scale': 5 } }", "'vl_midpoint': 4", "")]
    [InlineData("'infectiousness': 'generation', 'max_infections': 1", "'gen_shape': 3.3", "")]
    public void AFitRecoversTheTruth(string settings, string parameters, string design)
    {
        HouseholdOptions options = Options($$"""
            { {{settings}}, 'end': '2024-12-31', 'simulation': { {{design}} 'households': 700,
              'infectious_period': { 'shape': 7, 'scale': 1 }, 'parameters': { {{Rates}}, {{parameters}} } } }
            """).WithFitMatchingSimulation();
        HouseholdSimulation simulation = HouseholdTransmission.Simulate(options, seed: 7);

        HouseholdFit fit =
            HouseholdTransmission.Fit(simulation.Tests, options, new SampleOptions { Seed = 7, Chains = 2, Draws = 400, Warmup = 250 });

        Assert.Equal(simulation.Truth.Keys, fit.Parameters.Keys);
        foreach ((string name, double truth) in simulation.Truth)
        {
            Func<double, double> scale = name.StartsWith("beta_", StringComparison.Ordinal) ? x => x : Math.Log;
            double[] draws = [.. fit.Posterior.Draws(name).Select(scale)];
            double mean = draws.Average(), sd = Math.Sqrt(draws.Average(x => (x - mean) * (x - mean)));
            Near.Equal(scale(truth), mean, 0, 4 * sd, name);
            Assert.True(sd < 0.25 || name is not ("alpha" or "phi[infant]" or "kappa[toddler]" or "beta_susc[vaccine]" or "beta_inf[mask]"),
                $"{name} has sd {sd}");
        }

        Assert.Equal(options.MaxInfections is null, AttackRates.From(simulation.Infections).Primary.Reinfections > 500);
    }

    [Fact]
    public void OfLinksWithAProbabilityNearPAboutPAreTrue()
    {
        HouseholdOptions options = Options($$"""
            { 'max_infections': 1, 'simulation': { 'households': 800, 'infectious_period': { 'shape': 7, 'scale': 1 },
              'parameters': { 'alpha': 0.004, 'beta1': 0.01, 'beta2': 0.02 } } }
            """).WithFitMatchingSimulation();
        HouseholdSimulation simulation = HouseholdTransmission.Simulate(options, seed: 3);
        var infectors = simulation.Infections.Rows.ToDictionary(row => (row.Household, row.Person), row => row.Infector);

        HouseholdFit fit =
            HouseholdTransmission.Fit(simulation.Tests, options, new SampleOptions { Seed = 3, Chains = 2, Draws = 300, Warmup = 250 });

        foreach (TransmissionChains chains in new[] { fit.WhoInfectedWhom(),
            HouseholdTransmission.WhoInfectedWhom(simulation.Tests, options) })
        {
            var bands = chains.Links(0).Where(link => link.Probability < 0.999).GroupBy(link => (int)(5 * link.Probability)).ToList();
            Assert.Equal(5, bands.Count);
            Assert.All(bands, band => Near.MonteCarlo(
                band.Sum(link => link.Probability),
                band.Count(link => infectors[(link.Household, link.Target)] == link.Source),
                Math.Sqrt(band.Sum(link => link.Probability * (1 - link.Probability)))));
        }
    }
}
