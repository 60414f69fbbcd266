using System.Text.Json;
using Inference.Models.CaseControl;
using Inference.Models.Tables;

namespace Inference.Models.Tests.CaseControl;

public class CaseControlModelTests
{
    private static readonly CaseControlOptions OneCell = new() { Sensitivity = new(0.8, 0.99), Specificity = new(0.9, 0.99) };
    private static readonly SampleOptions Brief = new() { Seed = 1, Chains = 2, Draws = 30, Warmup = 60 };
    private static readonly (string Key, double Probability)[] Quantiles = [("lower", 0.025), ("median", 0.5), ("upper", 0.975)];

    [Theory]
    [InlineData("smoking")]
    [InlineData("cotton_dust")]
    [InlineData("heavy_metals")]
    public void TheLungCancerStudyAgreesWithQuadratureAndStan(string name) => AgreesWithTheReference(name, SamplerKind.Auto);

    [Fact]
    [Trait("Category", "Slow")]
    public void TheWholeGridConvergesAndAgreesWithStan()
    {
        string[] names = ["smoking", "cotton_dust", "heavy_metals"];
        CaseControlFit fit = CaseControlModel.Fit([.. names.Select(Oracle.Exposure)], sampling: new SampleOptions { Seed = 2 });
        Assert.Equal(81, fit.Fits.Count);
        Assert.All(fit.Fits, part => Assert.InRange(part.Posterior.Summary().MaxRHat, 0, 1.01));
        Assert.All(fit.Fits, part => Assert.True(part.Posterior.Divergences < 0.001 * part.Posterior.DrawCount));
        foreach (ExposureFit exposure in fit.Exposures)
        {
            foreach (ParameterSummary average in new[] { exposure.Adjusted.OddsRatio, exposure.Adjusted.Sensitivity,
                exposure.Adjusted.Specificity })
            {
                JsonElement stan = Oracle.Reference.GetProperty(exposure.Name).GetProperty("adjusted_over_grid").GetProperty(average.Name);
                foreach (((string key, double p), double actual) in Quantiles.Zip([average.Lower, average.Median, average.Upper]))
                {
                    // Stan's 4,000 draws a cell are taken to be worth 1,000, and ours 1,500.
                    double error =
                        Math.Sqrt(exposure.Grid.Sum(cell => Math.Pow(QuantileSpread(cell.Posterior.Draws(average.Name), p), 2))) / 25;
                    string what = $"{exposure.Name} {average.Name} {key}";
                    Near.MonteCarlo(stan.Number(key), actual, error / Math.Sqrt(1500), error / Math.Sqrt(1000), what);
                }
            }
        }
    }

    [SkippableTheory]
    [InlineData("lowbwt_1to1/lowbwt11.csv", "ID", "LOW", "SMOKE", 2.750, 1.224, 6.177)]
    [InlineData("lowbwt_1to1/lowbwt11.csv", "ID", "LOW", "PTD", 3.750, 1.245, 11.299)]
    [InlineData("benign_breast_1to3/bbdm13.csv", "STR", "FNDX", "REGCHK", 3.474, 1.645, 7.339)]
    [InlineData("benign_breast_1to3/bbdm13.csv", "STR", "FNDX", "NVMR", 4.200, 1.333, 13.233)]
    [InlineData("oesophageal_1toM/vc1to6.csv", "matset", "case", "alcohol", 5.655, 1.811, 17.659)]
    [InlineData("oesophageal_1toM/vc1to6.csv", "matset", "case", "smoking", 2.066, 0.678, 6.301)]
    [InlineData("oesophageal_1toM/vc1to6.csv", "matset", "case", "rubber", 0.683, 0.219, 2.130)]
    public void PublicStudiesGiveTheirOddsRatios(
        string file, string set, string status, string column, double ratio, double lower, double upper)
    {
        Table table = Table.Read(TestFiles.Shared("data/" + file));
        Exposure exposure = CaseControlData.FromPeople(table, new PeopleColumns { Set = set, Case = status, Exposures = [column] })[0];
        IntervalEstimate classical = ClassicalEstimates.ConditionalLogistic(exposure);
        Assert.Equal([ratio, lower, upper], new[] { classical.Estimate, classical.Lower, classical.Upper }.Select(x => Math.Round(x, 3)));
        MatchesItsIntegral(exposure);
    }

    [Fact]
    public void TheCrudePosteriorOfMixedSetsMatchesItsIntegral() =>
        MatchesItsIntegral(new Exposure("x", [new MatchedCounts([4, 3, 8, 2]), new MatchedCounts([5, 2, 1, 0, 4, 3, 2, 1])]));

    // Weighting exact draws from the prior by the plain formula checks the changes of variables, their Jacobians and both restrictions.
    [Theory]
    [InlineData(new[] { 2, 1, 0, 0, 1, 0, 1, 1 })]
    [InlineData(new[] { 4, 1, 0, 0, 1, 1, 0, 0 })]
    public void TheAdjustedPosteriorOfMixedSetsMatchesImportanceSampling(int[] commonOrRare)
    {
        var exposure =
            new Exposure("x", [new MatchedCounts([2, 0, 2, 1]), new MatchedCounts(commonOrRare)]) { OddsRatioPrior = new(0.3, 8) };
        var priors =
            new CaseControlOptions { OddsRatioPrior = exposure.OddsRatioPrior, Sensitivity = new(0.2, 0.95), Specificity = new(0.3, 0.9) };
        var random = new RandomStream(3);
        CaseControlTruth[] triples = [.. CaseControlSimulator.DrawTruths(3, priors, random).Take(20_000)];
        CaseControlTruth[] pairs =
            [.. triples.Zip(CaseControlSimulator.DrawTruths(1, priors, random), (shared, own) => shared with { Zeta = own.Zeta })];
        static double Likelihood(CaseControlTruth truth, MatchedCounts data) =>
            Oracle.Cells(truth).Zip(data.Counts, (p, n) => Math.Pow(p, n)).Aggregate((a, b) => a * b);
        double[] weights =
            [.. pairs.Zip(triples, (pair, triple) => Likelihood(pair, exposure.Groups[0]) * Likelihood(triple, exposure.Groups[1]))];

        Model model = CaseControlModel.CreateModel(exposure, priors.Sensitivity, priors.Specificity);
        Summary summary = model.Sample(new SampleOptions { Seed = 4, TargetAcceptance = 0.9 }).Summary();
        Compare("odds_ratio", triples.Select(truth => truth.OddsRatio));
        Compare("sensitivity", triples.Select(truth => truth.Sensitivity));
        Compare("specificity", triples.Select(truth => truth.Specificity));
        Assert.All(Enumerable.Range(0, 3), t => Compare($"zeta_1[{t}]", pairs.Select(truth => truth.Zeta[t])));
        Assert.All(Enumerable.Range(0, 5), t => Compare($"zeta_3[{t}]", triples.Select(truth => truth.Zeta[t])));

        void Compare(string name, IEnumerable<double> values)
        {
            double mean = values.Zip(weights, (x, w) => x * w).Sum() / weights.Sum();
            double error = Math.Sqrt(values.Zip(weights, (x, w) => Math.Pow(w * (x - mean), 2)).Sum()) / weights.Sum();
            Near.MonteCarlo(mean, summary[name].Mean, summary[name].McseMean, error, name);
        }
    }

    [Fact]
    public void GibbsOnEachSetsTrueExposuresGivesTheSamePosteriorAsNuts()
    {
        var mixed =
            new Exposure("x", [new MatchedCounts([9, 4, 10, 5]), new MatchedCounts([11, 4, 2, 8, 9, 6])]) { OddsRatioPrior = new(0.8, 9) };
        Posterior By(SamplerKind sampler) =>
            CaseControlModel.Fit([mixed], OneCell, new() { Seed = 6, Sampler = sampler }).Fits[2].Posterior;
        (Posterior nuts, Posterior gibbs) = (By(SamplerKind.Nuts), By(SamplerKind.Gibbs));
        Assert.Contains("true_cell_2", gibbs.Steps.Keys);
        Assert.All(gibbs.Chains, chain => Assert.Equal(0, chain.SamplingGradients));
        foreach (ParameterSummary expected in nuts.Summary().Rows)
        {
            ParameterSummary actual = gibbs.Summary()[expected.Name];
            Assert.True(actual.EssBulk > 400, $"{actual}");
            Near.MonteCarlo(expected.Mean, actual.Mean, actual.McseMean, expected.McseMean, expected.Name);
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("smoking")]
    [InlineData("cotton_dust")]
    [InlineData("heavy_metals")]
    public void TheLungCancerStudyAgreesByGibbsToo(string name) => AgreesWithTheReference(name, SamplerKind.Gibbs);

    [Fact]
    public void AnAccuracyDrivenBelowItsPriorIsPointedOut()
    {
        var alike = new CaseControlTruth { OddsRatio = 3, Zeta = CaseControlSimulator.ZetaOf(30, 0.2, 3) };
        Exposure study = CaseControlSimulator.Simulate(alike, 40, new RandomStream(1));
        IReadOnlyList<string> warnings =
            CaseControlModel.Fit([study], OneCell, Brief with { Chains = 1, Warmup = 200, Draws = 200 }).Warnings;
        Assert.Contains(warnings, warning => warning.Contains("below the lower end of its prior"));
    }

    [Fact]
    public void ResultsDependOnNeitherThreadsNorOtherExposures()
    {
        ExposureFit alone = CaseControlModel.Fit([Oracle.Exposure("smoking")], OneCell, Brief with { Threads = 1 }).Exposures[0];
        ExposureFit second = CaseControlModel.Fit(
            [Oracle.Exposure("cotton_dust"), Oracle.Exposure("smoking")], OneCell, Brief with { Threads = 8 }).Exposures[1];
        Assert.Equal((alone.Crude, alone.Informed, alone.Adjusted.OddsRatio), (second.Crude, second.Informed, second.Adjusted.OddsRatio));
    }

    [Fact]
    public void ARunThatChoseItsOwnSeedCanBeResumed()
    {
        using var folder = new TemporaryFolder();
        SampleOptions unseeded = Brief with { Seed = null, OutputFolder = folder.Path };
        CaseControlFit first = CaseControlModel.Fit([Oracle.Exposure("smoking")], OneCell, unseeded);
        Directory.Delete(folder.PathOf(first.Fits[2].Folder), recursive: true);
        CaseControlFit again = CaseControlModel.Fit([Oracle.Exposure("smoking")], OneCell, unseeded with { Resume = true });
        Assert.Equal((first.Seed, first.Fits[2].OddsRatio), (again.Seed, again.Fits[2].OddsRatio));
    }

    [Fact]
    public void TheHeadlineAveragesTheGridAndTakesItsWorstDiagnostics()
    {
        CaseControlFit fit = CaseControlModel.Fit([new Exposure("x", [20, 8, 22, 6])], sampling: Brief);
        (IReadOnlyList<SampledFit> grid, ParameterSummary average) = (fit.Exposures[0].Grid, fit.Exposures[0].Adjusted.OddsRatio);
        Assert.Equal(25, grid.DistinctBy(cell => (cell.SensitivityPrior, cell.SpecificityPrior, cell.Posterior.Seed)).Count());
        Near.Equal(grid.Sum(cell => cell.OddsRatio.Median) / 25, average.Median, 1e-12);
        Assert.Equal((grid.Max(cell => cell.OddsRatio.RHat), grid.Min(cell => cell.OddsRatio.EssBulk)), (average.RHat, average.EssBulk));
        Assert.Contains(fit.Warnings, warning => warning.Contains("the worst of 27 doubtful ones: There are too few effective draws"));
    }

    [Theory]
    [InlineData("heavy_metals", "very long tail")]
    [InlineData("cotton_dust", "do not overlap")]
    [InlineData("smoking", "the prior, more than the data")]
    public void TheUserIsToldWhenThePriorSetsTheAnswer(string name, string phrase) =>
        Assert.Contains(WarningsOf(Oracle.Exposure(name)), warning => warning.Contains(phrase));

    [Theory]
    [InlineData(new[] { 9, 0, 6, 2 }, "infinite")]
    [InlineData(new[] { 9, 6, 0, 2 }, "are 0")]
    [InlineData(new[] { 9, 0, 0, 0 }, "no discordant set")]
    public void OneSidedDataAreFittedWithAWarning(int[] counts, string phrase) =>
        Assert.Contains(WarningsOf(new Exposure("x", counts)), warning => warning.Contains(phrase));

    [Fact]
    public void AnAccurateStudyWithAWidePriorGetsNoWarningAboutIt()
    {
        Exposure smoking = Oracle.Exposure("smoking");
        var accurate = new CaseControlOptions { Sensitivity = new(0.98, 0.995), Specificity = new(0.98, 0.995) };
        Assert.DoesNotContain(WarningsOf(smoking with { OddsRatioPrior = null }, accurate), warning => warning.Contains("prior"));
        Assert.DoesNotContain(WarningsOf(smoking with { OddsRatioPrior = new(0.5, 30) }, accurate), warning => warning.Contains("prior"));
    }

    private static void AgreesWithTheReference(string name, SamplerKind sampler)
    {
        ExposureFit fit =
            CaseControlModel.Fit([Oracle.Exposure(name)], OneCell, new SampleOptions { Seed = 1, Sampler = sampler }).Exposures[0];
        JsonElement expected = Oracle.Reference.GetProperty(name);
        foreach (SampledFit exact in fit.Fits.Take(2))
        {
            JsonElement integral = expected.GetProperty(exact.Analysis);
            Near.MonteCarlo(integral.Number("mean"), exact.OddsRatio.Mean, exact.OddsRatio.McseMean);
            Assert.All(Quantiles, q => Oracle.HasQuantile(exact.Posterior, "odds_ratio", integral.Number(q.Key), q.Probability));
        }

        foreach (string parameter in new[] { "odds_ratio", "sensitivity", "specificity" })
        {
            JsonElement stan = expected.GetProperty("adjusted_at_0.8_0.9").GetProperty(parameter);
            Assert.All(Quantiles, q => Oracle.HasQuantile(
                fit.Grid[0].Posterior, parameter, stan.Number(q.Key), q.Probability, stan.Number("ess_bulk")));
        }
    }

    private static IReadOnlyList<string> WarningsOf(Exposure exposure, CaseControlOptions options = null) =>
        CaseControlModel.Fit([exposure], options ?? OneCell, new SampleOptions { Seed = 1, Chains = 1, Draws = 1000 }).Warnings;

    private static void MatchesItsIntegral(Exposure exposure)
    {
        (double mean, Func<double, double> cdf) = Oracle.CrudePosterior(exposure);
        ParameterSummary crude =
            MatchedSetsModel.WithoutErrors(exposure, BetaPrior.Uniform).Sample(new SampleOptions { Seed = 5 }).Summary()["odds_ratio"];
        Near.MonteCarlo(mean, crude.Mean, crude.McseMean);
        Near.MonteCarlo(0.5, cdf(crude.Median), 0.5 / Math.Sqrt(crude.EssBulk));
        Near.MonteCarlo(0.95, cdf(crude.Upper) - cdf(crude.Lower), Math.Sqrt(0.05 * 0.95 / crude.EssTail));
    }

    // The standard error of a quantile, times the root of the effective sample size.
    private static double QuantileSpread(double[] draws, double p)
    {
        const double Step = 0.01;
        Array.Sort(draws);
        return Math.Sqrt(p * (1 - p)) * (draws[(int)((p + Step) * draws.Length)] - draws[(int)((p - Step) * draws.Length)]) / (2 * Step);
    }
}
