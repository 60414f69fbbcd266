using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class HouseholdConfigTests
{
    private static readonly string Sample = TestFiles.InRepository("tests/Inference.Models.Tests/Household/Samples/config-v1.json");

    [Fact]
    public void AConfigOfVersionOneIsReadWrittenBackSimulatedAndFitted()
    {
        var options = HouseholdOptions.Read(Sample);

        HouseholdFit fit = HouseholdTransmission.Fit(
            HouseholdTransmission.Simulate(options, seed: 1).Tests, options,
            new SampleOptions { Seed = 1, Chains = 1, Draws = 100, Warmup = 100 });

        Assert.Equal((300, 8), (options.Curves.WithinHost["child"].PI, options.Immunity["child"].Shape));
        Assert.Equal(options.ToJson(), HouseholdOptions.Parse(options.ToJson()).ToJson());
        Assert.Equal(("Uniform(-8, -2)", "Normal(0, 0.05), above 0"), (fit.Priors["log_beta1"], fit.Priors["beta2"]));
        Assert.All(fit.Posterior.Draws("beta1"), beta => Assert.InRange(beta, Math.Exp(-8), Math.Exp(-2)));
        Assert.All(fit.Posterior.Draws("beta2"), beta => Assert.True(beta > 0));
    }

    [Fact]
    public void ASurveillanceFileLiesBesideItsConfig()
    {
        using var folder = new TemporaryFolder();
        folder.Write("cases.csv", "day_index,cases\n1,4\n8,\n15,9\n");

        var options = HouseholdOptions.Read(folder.Write("study.json", """{ "surveillance_file": "cases.csv" /* weekly */ }"""));

        Assert.Equal([4, 9], options.Surveillance.Select(count => count.Cases));
        Assert.DoesNotContain("surveillance_file", options.ToJson(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{ 'max_infection': 1 }", "max_infections")]
    [InlineData("{ 'simulation': { 'parameters': { 'bta1': 1 } } }", "beta1")]
    [InlineData("{ 'version': 2, 'novelty': 1 }", "version 2")]
    [InlineData("{ 'simulation': { 'parameters': { 'alpha': -1 } } }", "simulation.parameters.alpha is -1")]
    [InlineData("{ 'simulation': { 'parameters': { 'phi': { 'infnt': 2 } } } }", "the role \"infnt\"")]
    [InlineData("{ 'simulation': { 'parameters': { 'beta_inf': { 'x': 2 } } } }", "not among simulation.covariates")]
    [InlineData("{ 'simulation': { 'profile': { 'adult': [0.5, 0.4] } } }", "add up to 0.9")]
    [InlineData("{ 'simulation': { 'profile': { 'adult': [1] } } }", "empty")]
    [InlineData("{ 'simulation': { 'covariates': [{ 'name': 'v', 'coverage': {}, 'efficacy': 80 }] } }", "not a percentage")]
    [InlineData("{ 'simulation': { 'covariates': [{ 'name': 'role', 'coverage': {} }] } }", "another column")]
    [InlineData("{ 'simulation': { 'households': 2000000000 } }", "more than")]
    [InlineData("{ 'contact_matrix': [[1, 2]] }", "square")]
    [InlineData("{ 'start': '2024-02-01', 'end': '2024-01-01' }", "before its start")]
    [InlineData("{ 'viral_scale': 'ct', 'curves': { 'model': 'ode' } }", "not Ct values")]
    [InlineData("{ 'fit': { 'priors': { 'beta1': { 'dist': 'normal', 'params': [-5, 1] } } } }", "right scale")]
    [InlineData("{ 'fit': { 'priors': { 'log_phi': { 'dist': 'normal', 'params': [0, 0] } } } }", "standard deviation")]
    public void ASettingThatMakesNoSenseIsNamed(string json, string phrase) =>
        Refused(() => HouseholdTransmission.Simulate(Options(json), seed: 1), phrase);
}
