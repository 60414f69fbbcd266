using System.Text.Json;
using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class HiddenFitTests
{
    private const string Weekly = """
        'end': '2024-09-01', 'simulation': { 'households': 8, 'test_interval': 7, 'episode_ids': false, 'vl_noise': 0.4, 'vl_spread': 0.5,
        'parameters': { 'alpha': 0.005 } }
        """;

    [Fact]
    [Trait("Category", "Slow")]
    public void WeeklyTestsMatchTheExactPosterior()
    {
        var options = HouseholdOptions.Read(TestFiles.Reference("household-hidden/config.json"));
        var tests = HouseholdTests.Read(TestFiles.Reference("household-hidden/tests.csv"), options);
        JsonElement exact = TestFiles.ReferenceJson("household-hidden/expected.json");

        HouseholdFit fit =
            HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1, Chains = 2, Warmup = 100, Draws = 2200 });

        Assert.Equal(["beta1", "alpha"], fit.Parameters.Keys);
        foreach ((string name, ParameterSummary summary) in fit.Parameters)
        {
            Assert.True(summary.EssBulk > 300);
            foreach ((string key, double share) in new[] { ("lower", 0.025), ("median", 0.5), ("upper", 0.975) })
            {
                double below =
                    fit.Posterior.Draws(name).Average(draw => draw < exact.GetProperty(name).GetProperty(key).GetDouble() ? 1.0 : 0);
                double error = Math.Sqrt(share * (1 - share) / (share == 0.5 ? summary.EssBulk : summary.EssTail));
                Assert.InRange(below, share - (4 * error), share + (4 * error));
            }
        }

        Assert.InRange(fit.Infections!.Mean / exact.GetProperty("mean_infections").GetDouble(), 0.99, 1.01);
    }

    [Fact]
    public void AnEpisodeUnderWayAtTheFirstTestMatchesASumOverItsDays()
    {
        // The index case is positive on days 1 and 4 and negative on day 8. The contact, who cannot be reinfected, is positive on day 4
        // alone.
        const string Settings = """
            { 'max_infections': 1, 'fit': { 'infections': 'hidden', 'priors': { 'beta1': { 'dist': 'fixed', 'params': [0.2] },
              'beta2': { 'dist': 'fixed', 'params': [0] }, 'alpha': { 'dist': 'fixed', 'params': [0.1] },
              'infectious_mean': { 'dist': 'uniform', 'params': [1, 9] }, 'sensitivity': { 'dist': 'fixed', 'params': [0.8] } } } }
            """;
        HouseholdTests tests = TestsOf("", "H,a,adult,1,1 H,a,adult,4,1 H,a,adult,8,0 H,b,adult,1,0 H,b,adult,4,1 H,b,adult,8,0", Settings);
        static double Likelihood(double mean)
        {
            double AtLeast(int days) => days <= 1 ? 1 : 1 - MathNet.Numerics.Distributions.Gamma.CDF(3, 3 / mean, days - 1);
            double Ends(int start) => AtLeast(4 - start) - (0.8 * AtLeast(8 - start));
            double index = Enumerable.Range(-5, 6).Sum(start => Ends(start) / AtLeast(1 - start));
            return index * (Ends(2) + (Math.Exp(-0.3) * Ends(3)));
        }

        double[] grid = [.. Enumerable.Range(0, 400).Select(i => 1 + ((i + 0.5) / 50))];

        HouseholdFit fit =
            HouseholdTransmission.Fit(tests, Options(Settings), new SampleOptions { Seed = 1, Chains = 2, Warmup = 50, Draws = 4000 });

        ParameterSummary mean = fit.Parameters["infectious_mean"];
        Assert.InRange(mean.Mean - (grid.Sum(x => x * Likelihood(x)) / grid.Sum(Likelihood)), -4 * mean.McseMean, 4 * mean.McseMean);
        Assert.Contains(fit.Findings, finding => finding.Kind == "rests-on-prior" && finding.Variables.Contains("infectious_mean"));
        Assert.Equal(0.2 / 0.3, fit.WhoInfectedWhom().Links().Single(link => link.Source == "a").Probability, 9);
    }

    [Fact]
    public void AStoppedFitResumesBitForBit()
    {
        using var folder = new TemporaryFolder();
        using var stop = new CancellationTokenSource();
        HouseholdOptions options = Options($"{{ {Weekly}, 'fit': {{ 'infections': 'hidden' }} }}").WithFitMatchingSimulation();
        HouseholdTests tests = HouseholdTransmission.Simulate(options, seed: 1).Tests;
        var sampling = new SampleOptions { Seed = 1, Chains = 2, Warmup = 20, Draws = 60, Threads = 1 };
        HouseholdFit whole = HouseholdTransmission.Fit(tests, options, sampling with { Threads = 2 });
        sampling = sampling with { OutputFolder = folder.Path };

        HouseholdFit stopped =
            HouseholdTransmission.Fit(
                tests, options, sampling with { CancellationToken = stop.Token, Progress = new StopWhenDrawing(stop) });
        HouseholdTests others = HouseholdTransmission.Simulate(options, seed: 2).Tests;
        Assert.Throws<InputException>(() => HouseholdTransmission.Fit(others, options, sampling with { Resume = true }));
        HouseholdFit resumed = HouseholdTransmission.Fit(tests, options, sampling with { Resume = true });

        Assert.InRange(stopped.Posterior.DrawCount, 1, 119);
        Assert.All(
            whole.Parameters.Keys.Append("infections"), name => Assert.Equal(whole.Posterior.Draws(name), resumed.Posterior.Draws(name)));
    }

    [Fact]
    public void TracedInfectionsAddUpToTheFitsNumber()
    {
        HouseholdOptions options = Options($"{{ {Weekly}, 'fit': {{ 'infections': 'hidden' }} }}").WithFitMatchingSimulation();
        HouseholdTests tests = HouseholdTransmission.Simulate(options, seed: 3).Tests;

        HouseholdFit fit = HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1, Chains = 2, Warmup = 100, Draws = 400 });

        TransmissionChains chains = fit.WhoInfectedWhom();
        double traced = chains.Links(0).Sum(link => link.Probability);
        Assert.InRange(traced - fit.Infections!.Mean, -4 * fit.Infections.McseMean, 4 * fit.Infections.McseMean);
        Assert.Equal(traced, chains.Infections.Rows.Concat(chains.PossibleInfections).Sum(row => row.Probability ?? 0), 0.05);
        Assert.Equal(traced, chains.InfectionsByDay().Values.Sum(), 9);
        Assert.DoesNotContain(fit.Findings, finding => finding.Kind == "improper-posterior");
        Assert.True(fit.Infections.Lower >= fit.Episodes && fit.Infections.Mean > fit.Episodes + 1);
        Assert.True(fit.Figures().AttackRate is { Lower: > 0 } rate && rate.Lower < rate.Upper);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(7, true)]
    public void TheFitOfInfectionsSeenWarnsOfGaps(int interval, bool warns)
    {
        var options = new HouseholdOptions { Simulation = new() { TestInterval = interval, Households = 20 } };

        var study = new PreparedStudy(HouseholdTransmission.Simulate(options, seed: 1).Tests, options, seed: 1);

        Assert.Equal(
            warns, study.Findings.Exists(finding => finding.ForTool().Text.Contains("--infections hidden", StringComparison.Ordinal)));
    }

    [Fact]
    public void TheLikelihoodOfEpisodesSeenSumsOverTheDayOfInfection()
    {
        const string Settings = "{ 'max_infections': 1 }";
        HouseholdTests tests = TestsOf("", "A,1,adult,1,0 A,1,adult,4,0 A,1,adult,8,1 B,1,adult,1,0 B,1,adult,8,0", Settings);
        HouseholdFit fit = HouseholdTransmission.Fit(tests, Options(Settings), new SampleOptions { Seed = 1, Chains = 1, Draws = 50 });

        HouseholdLikelihood likelihood = fit.LogLikelihood();

        foreach ((int draw, double alpha) in fit.Posterior.Draws("alpha").Index())
        {
            double[] values = likelihood.Draws.Values("log_lik", draw);
            Assert.Equal(Math.Log(Math.Exp(-3 * alpha) - Math.Exp(-7 * alpha)), values[0], tolerance: 1.2 * alpha);
            Assert.Equal(-7 * alpha, values[1], 12);
        }
    }

    [Theory]
    [InlineData("'convention': 'hhbayes'", "HHBayes has no hidden")]
    [InlineData("'detection_delay': 9", "fit.detection_delay is 9")]
    [InlineData("'priors': { 'sensitivity': { 'dist': 'fixed', 'params': [85] } }", "fixed at 85, but must be from 0 to 1")]
    [InlineData("'priors': { 'sensitivity': { 'dist': 'fixed', 'params': [0] } }", "cannot be fixed at 0")]
    [InlineData("'priors': { 'sensitivity': { 'dist': 'beta', 'params': [0, 1] } }", "shapes must be above 0")]
    [InlineData("'priors': { 'log_alpha': { 'dist': 'beta', 'params': [1, 1] } }", "right scale")]
    public void SettingsThatMakeNoSenseAreNamed(string setting, string phrase) =>
        Refused(() => Options($"{{ 'fit': {{ 'infections': 'hidden', {setting} }} }}"), phrase);

    private sealed class StopWhenDrawing(CancellationTokenSource stop) : IProgress<SampleProgress>
    {
        public void Report(SampleProgress value)
        {
            if (value.Phase is SamplePhase.Sampling or SamplePhase.Finished && value.Completed > 21)
            {
                stop.Cancel();
            }
        }
    }
}
