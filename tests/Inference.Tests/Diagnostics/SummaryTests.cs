using System.Text.Json;
using CsCheck;
using Inference.Diagnostics;
using Inference.Tests.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Inference.Tests.Diagnostics;

public class SummaryTests
{
    [Fact]
    public void FiguresMatchThePosteriorPackage()
    {
        Summary summary =
            Posterior.ReadStanCsv([.. Enumerable.Range(1, 4).Select(c => TestFiles.Reference($"diagnostics/chain-{c}.csv"))]).Summary();
        JsonProperty[] expected = [.. TestFiles.ReferenceJson("diagnostics/expected.json").GetProperty("parameters").EnumerateObject()];

        Assert.Equal(expected.Select(parameter => parameter.Name), summary.Rows.Select(row => row.Name));
        foreach ((JsonProperty parameter, ParameterSummary row) in expected.Zip(summary.Rows))
        {
            (string, double)[] figures =
            [
                ("mean", row.Mean), ("sd", row.Sd), ("lower", row.Lower), ("median", row.Median), ("upper", row.Upper),
                ("rhat", row.RHat), ("ess_bulk", row.EssBulk), ("ess_tail", row.EssTail), ("mcse_mean", row.McseMean),
            ];
            foreach ((string key, double actual) in figures)
            {
                Near.Equal(parameter.Value.GetProperty(key).GetDouble(), actual, 5e-7, what: $"{row.Name} {key}");
            }
        }

        Assert.Contains(summary.Warnings, warning => warning.Contains("narrow, drifting, shifted and 1 more", StringComparison.Ordinal));
    }

    [Fact]
    public void AChainOfOddLengthLosesItsMiddleDraw()
    {
        Near.Equal(2.198484326378820, Convergence.RHat([1, 2, 3, 4, 2, 4, 6, 8], 4), 1e-14);
        Assert.Equal(Of([1, 2, 3, 4], [2, 4, 6, 8])["x"].RHat, Of([1, 2, 9, 3, 4], [2, 4, 0, 6, 8])["x"].RHat);
    }

    [Fact]
    public void AntitheticDrawsHaveTheirEssCappedWithANote()
    {
        Summary summary = Of(Autoregression(1000, -0.9, 1));
        Near.Equal(3000, summary["x"].EssBulk, 1e-12);
        Assert.Contains("capped", Assert.Single(summary.Notes));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void TooFewDrawsAreUndefinedAndWarnedOf(int count)
    {
        Summary summary = Of(Autoregression(count, 0, 1), Autoregression(count, 0, 2));
        Assert.Equal([double.NaN, double.NaN, double.NaN], [summary["x"].RHat, summary["x"].EssBulk, summary.MaxRHat]);
        Assert.Contains("too few", summary.ToString());
    }

    [Fact]
    public void AConstantIsMarkedAndRaisesNoAlarm()
    {
        Posterior posterior = Sampler.Sample(TestDensity.StandardNormal(2), new SampleOptions { Seed = 1 });
        Summary summary = posterior.With("tenth", [.. Enumerable.Repeat(0.1, 4000)]).Summary();

        var constant = new ParameterSummary { Name = "tenth", Kind = VariableKind.Tracked, IsConstant = true };
        Assert.Equal(constant with { Mean = 0.1, Sd = 0, Lower = 0.1, Median = 0.1, Upper = 0.1 }, summary["tenth"]);
        Assert.Empty(summary.Warnings);
        Assert.InRange(summary.MaxRHat, 0.99, 1.01);
    }

    [Fact]
    public void AParameterThatTheSamplerNeverMovedIsAnAlarm()
    {
        var options =
            new SampleOptions { Seed = 1, Warmup = 0, StepSize = 1e6, InitialValues = new Dictionary<string, double[]> { ["x"] = [1] } };
        Assert.Contains("never moved x[0]", Sampler.Sample(TestDensity.StandardNormal(1), options).ToString());
    }

    [Fact]
    public void OneStuckChainOfFourIsNamedAndEarnsNoTailEss()
    {
        Summary summary =
            Of(Autoregression(500, 0, 1), Autoregression(500, 0, 2), [.. Enumerable.Repeat(0.01, 500)], Autoregression(500, 0, 3));
        Assert.Contains("Chain 3 is stuck", summary.ToString());
        Assert.Equal([double.NaN, double.NaN], [summary["x"].EssTail, summary.MinEssTail]);
    }

    [Fact]
    public void AZeroOneVariableIsDiagnosedAsItStands()
    {
        // With ties sharing their mean rank, the scores are a linear function of the values.
        double[][] chains =
            [.. Enumerable.Range(1, 4).Select(seed => Autoregression(1000, 0.3, seed).Select(x => x > 0.5 ? 1.0 : 0).ToArray())];
        Summary summary = Of(chains);

        Near.Equal(Convergence.RHat([.. chains.SelectMany(chain => chain)], 8), summary["x"].RHat, 1e-12);
        Near.Equal(Convergence.Ess(chains.SelectMany(chain => chain).ToArray(), 8), summary["x"].EssBulk, 1e-9);
        Assert.Empty(summary.Warnings);
    }

    [Fact]
    public void ANaNDrawMakesEverythingUndefined()
    {
        Summary summary = Of([.. Autoregression(999, 0, 1), double.NaN]);
        Assert.Equal([double.NaN, double.NaN, double.NaN], [summary["x"].Median, summary["x"].RHat, summary.MaxRHat]);
        Assert.Contains("not a number", Assert.Single(summary.Warnings));
    }

    [Theory]
    [InlineData(1e8, 1)]
    [InlineData(0, 1e200)]
    [InlineData(0, 1e-200)]
    public void FiguresFollowAShiftOrAChangeOfUnits(double shift, double unit)
    {
        double[] draws = Autoregression(1000, 0.5, 1);
        ParameterSummary plain = Of(draws)["x"], moved = Of([.. draws.Select(x => shift + (unit * x))])["x"];
        Near.Equal(plain.Sd * unit, moved.Sd, 1e-7);
        Near.Equal(plain.McseMean * unit, moved.McseMean, 1e-7);
        Near.Equal(plain.EssBulk, moved.EssBulk, 1e-7);
    }

    [Fact]
    public void ChainsOfUnequalLengthAllCountInTheEstimates()
    {
        double[][] chains = [Autoregression(1000, 0, 1), Autoregression(301, 0, 2), []];
        Summary summary = Of(chains);

        Near.Equal(chains.SelectMany(chain => chain).Average(), summary["x"].Mean, 1e-12);
        Assert.Equal(Of(chains[0][^301..], chains[1])["x"].EssBulk, summary["x"].EssBulk);
        Assert.Contains("differ in length", summary.ToString());
    }

    [Fact]
    public void LongAutocorrelationIsSummedInFull()
    {
        // Two chains far apart keep every autocorrelation positive, so that the lags beyond the direct ones count too.
        const int Length = 1201;
        double[][] chains = [Autoregression(Length, 0.999, 1), [.. Autoregression(Length, 0.999, 2).Select(x => x + 4)]];
        double[][] centred =
            [.. chains.Select(chain => (chain, mean: chain.Average())).Select(c => c.chain.Select(x => x - c.mean).ToArray())];
        double Covariance(int lag) => centred.Average(chain => chain.Zip(chain[lag..], (a, b) => a * b).Sum() / Length);
        double within = Covariance(0) * Length / (Length - 1), total = Covariance(0) + chains.Select(chain => chain.Average()).Variance();
        double Rho(int lag) => lag == 0 ? 1 : 1 - ((within - Covariance(lag)) / total);
        double bound = 2, time = Rho(Length - 5) - 1;
        for (int lag = 0; lag < Length - 5; lag += 2)
        {
            time += 2 * (bound = Math.Min(bound, Rho(lag) + Rho(lag + 1)));
        }

        Near.Equal(2 * Length / time, Convergence.Ess(chains.SelectMany(chain => chain).ToArray(), 2), 1e-9);
    }

    [Fact]
    public void RanksAndQuantilesMatchTheirDefinitions() =>
        Gen.OneOf(
                Gen.Double[-3, 3],
                Gen.Int[-2, 2].Select(i => (double)i),
                Gen.Int[0, 9].Select(i => 1 + (i * 1e-13)),
                Gen.Int[0, 2].Select(i => new[] { -0.0, 1e300, -1e300 }[i]))
            .Array[1, 80].Sample(
                values =>
                {
                    var ranking = new Ranking(values.Length);
                    double[] scores = new double[values.Length];
                    ranking.Sort(values);
                    Near.Equal(
                        values.QuantileCustom(0.3, QuantileDefinition.R7), ranking.Quantile(0.3), 1e-12, 1e-12 * values.Max(Math.Abs));
                    ranking.Scores(scores);
                    AssertScores(values, scores);
                    ranking.FoldedScores(1, scores);
                    AssertScores([.. values.Select(x => Math.Abs(x - 1))], scores);
                },
                seed: "0000000000a1",
                threads: 1);

    [Fact]
    public void SamplerStatisticsRaiseTheirOwnWarnings()
    {
        double[] Chain(int c, Func<double, double> map) => [.. Autoregression(1000, 0, c).Select(map)];
        double[][][] chains = [.. Enumerable.Range(0, 2).Select(c => new[]
        {
            Chain(c, x => x), Chain(c + 2, x => x - (50 * c)),
            [.. Enumerable.Range(0, 1000).Select(i => i < 3 ? 1.0 : 0)], Autoregression(1000, 0.98 * c, 5),
        })];
        Posterior posterior = Posterior.FromChains(["x", "lp__", "divergent__", "energy__"], chains);

        Assert.Collection(
            posterior.Warnings,
            warning => Assert.StartsWith("The chains stayed in different regions: the mean log density of chain 2 is", warning),
            warning => Assert.StartsWith("6 of 2,000 draws (0.3%) diverged", warning),
            warning => Assert.StartsWith("Chain 2 explores the tails poorly", warning));
        Near.Equal(9.0 / 5, Convergence.EBfmi([1, 3, 2, 4]), 1e-15);
        Posterior shallow = Sampler.Sample(TestDensity.StandardNormal(50), new SampleOptions { Seed = 1, MaxTreeDepth = 2, Draws = 100 });
        Assert.Contains("400 of 400 draws reached the maximum tree depth", shallow.ToString());
    }

    private static void AssertScores(double[] values, double[] scores) => Assert.All(values.Zip(scores), pair =>
    {
        double rank = values.Count(x => x < pair.First) + ((values.Count(x => x == pair.First) + 1) / 2.0);
        Near.Equal(Normal.InvCDF(0, 1, (rank - 0.375) / (values.Length + 0.25)), pair.Second, 0, 1e-12);
    });

    private static Summary Of(params double[][] chains) =>
        Posterior.FromChains(["x"], [.. chains.Select(chain => new[] { chain })]).Summary();

    private static double[] Autoregression(int length, double rho, int seed)
    {
        var random = new RandomStream(seed);
        double x = random.NextNormal();
        return [.. Enumerable.Range(0, length).Select(_ => x = (rho * x) + (Math.Sqrt(1 - (rho * rho)) * random.NextNormal()))];
    }
}
