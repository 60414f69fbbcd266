using System.Globalization;
using System.Text.Json;

namespace Inference.Tests.Diagnostics;

public class ModelComparisonTests
{
    private static readonly double[][] ReferenceRows =
    [
        .. Enumerable.Range(1, 4)
            .SelectMany(chain => File.ReadLines(TestFiles.Reference($"diagnostics/chain-{chain}.csv")).Skip(1))
            .Select(line => line.Split(',')[^12..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
    ];

    [Fact]
    public void LooMatchesTheLooPackage()
    {
        JsonElement expected = TestFiles.ReferenceJson("diagnostics/expected.json").GetProperty("loo");
        Posterior posterior = Posterior.FromChains(
            [.. Enumerable.Range(1, 12).Select(i => $"log_lik.{i}")],
            [.. ReferenceRows.Chunk(500)
                .Select(chain => Enumerable.Range(0, 12).Select(i => chain.Select(row => row[i]).ToArray()).ToArray())]);

        foreach (Loo loo in new[] { Loo.Of(Reference(), chains: 4), Loo.Of(posterior) })
        {
            Near.Equal(expected.GetProperty("elpd").GetDouble(), loo.Elpd, 1e-6);
            Near.Equal(expected.GetProperty("se").GetDouble(), loo.StandardError, 1e-6);
            Near.Equal(expected.GetProperty("p_loo").GetDouble(), loo.EffectiveParameters, 1e-6);
            Assert.Equal(
                expected.GetProperty("pareto_k").EnumerateArray().Select(k => k.GetDouble()),
                loo.ParetoK,
                (a, b) => Math.Abs(a - b) < 1e-6);
            Assert.Empty(loo.Warnings);
        }
    }

    // The figures here and in the next test are from R's loo 2.5.1 on the same draws.
    [Fact]
    public void WaicMatchesTheLooPackage()
    {
        Waic waic = Waic.Of(Reference());

        Near.Equal(-35.83650012695, waic.Elpd, 1e-10);
        Near.Equal(15.76699745953, waic.StandardError, 1e-10);
        Near.Equal(3.92301198235, waic.EffectiveParameters, 1e-10);
        Assert.Contains("observation 12", Assert.Single(waic.Warnings));
    }

    [Fact]
    public void TheComparisonMatchesTheLooPackageAndPassesOnWarnings()
    {
        Loo doubled = Loo.Of(Reference(factor: 2), chains: 4);
        var comparison = ModelComparison.Of(("doubled", doubled), ("plain", Loo.Of(Reference(), chains: 4)));

        Near.Equal(1.255733713881, doubled.ParetoK[11], 1e-8);
        Assert.Equal(["plain", "doubled"], comparison.Rows.Select(row => row.Name));
        Near.Equal(-40.0394716512, comparison.Rows[1].Difference, 1e-8);
        Near.Equal(18.7988925885, comparison.Rows[1].DifferenceError, 1e-8);
        Assert.StartsWith("plain predicts best", comparison.Conclusion);
        Assert.Contains(
            comparison.Warnings,
            warning => warning.StartsWith("doubled: Pareto k", StringComparison.Ordinal) && warning.Contains("observation 12"));
        Assert.Matches(@"doubled +-40\.0 +18\.8 +-75\.9 +34\.6 +15\.4", comparison.ToString());
    }

    [Fact]
    public void ASmallLeadIsNotCalledAWin() =>
        Assert.StartsWith(
            "The data do not tell", ModelComparison.Of(("a", Waic.Of(Reference())), ("b", Waic.Of(Reference(1.05)))).Conclusion);

    [Fact]
    public void LooAgreesWithExactCrossValidation()
    {
        // With a flat prior on a normal mean, leaving out y(i) predicts it as N(mean of the rest, 1 + 1 / (n - 1)).
        var random = new RandomStream(1);
        double[] y = [.. Enumerable.Range(0, 30).Select(i => 2 * Math.Sin(i))];
        double[] means = [.. Enumerable.Range(0, 20_000).Select(_ => y.Average() + (random.NextNormal() / Math.Sqrt(y.Length)))];
        static double LogNormal(double x, double variance) => -0.5 * ((x * x / variance) + Math.Log(2 * Math.PI * variance));

        Loo loo = Loo.Of(Matrix(means.Length, y.Length, (draw, i) => LogNormal(y[i] - means[draw], 1)));

        // Each part's Monte Carlo error is under 0.003; scoring without leaving out would be wrong by up to 0.14.
        for (int i = 0; i < y.Length; i++)
        {
            Near.Equal(LogNormal(y[i] - ((y.Sum() - y[i]) / 29), 1 + (1 / 29.0)), loo.PointwiseElpd[i], 0, 0.012);
        }
    }

    [Fact]
    public void AModelIsScoredOnItsObservations()
    {
        var model = new Model();
        model.Observe("y", Dist.Normal(model.Parameter("mu", Dist.Normal(0, 1)), 1), [0.5, -1.0]);
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1, Draws = 100 });
        double[] mu = posterior.Draws("mu"), y = [0.5, -1];

        Loo byHand = Loo.Of(Matrix(400, 2, (draw, i) => -0.5 * (Math.Pow(y[i] - mu[draw], 2) + Math.Log(2 * Math.PI))), chains: 4);

        Near.Equal(byHand.Elpd, Loo.Of(posterior).Elpd, 1e-9);
    }

    [Fact]
    public void AConstantLogLikelihoodIsExactAndNotFitted()
    {
        Loo loo = Loo.Of(Matrix(1000, 1, (_, _) => -1500), chains: 4);

        Assert.Equal((-1500, 0, double.NaN), (loo.Elpd, loo.EffectiveParameters, loo.ParetoK[0]));
        Assert.Empty(loo.Warnings);
    }

    [Fact]
    public void LikelihoodsBeyondTheRangeOfADoubleOnlyShiftTheElpd()
    {
        Loo plain = Loo.Of(Reference(), chains: 4), shifted =
            Loo.Of(Matrix(2000, 12, (draw, i) => ReferenceRows[draw][i] - 1500), chains: 4);

        Near.Equal(plain.Elpd - (12 * 1500), shifted.Elpd, 1e-12);
        Assert.Equal(plain.ParetoK, shifted.ParetoK, (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Theory]
    [InlineData(1000, 2)]
    [InlineData(1000, 100)]
    [InlineData(10, 2)]
    public void ATiedOrShortTailFallsBackOnPlainWeightsAndSaysSo(int draws, int period)
    {
        Loo loo = Loo.Of(Matrix(draws, 1, (draw, _) => draw % period == 0 ? -2 : -1));

        Near.Equal(-Math.Log((Math.Exp(2) + ((period - 1) * Math.E)) / period), loo.Elpd, 1e-12);
        Assert.True(double.IsNaN(loo.ParetoK[0]));
        Assert.Contains("could not be fitted", Assert.Single(loo.Warnings));
    }

    [Theory]
    [InlineData(-5000)]
    [InlineData(double.NegativeInfinity)]
    public void OneDrawWithAllTheWeightIsFlagged(double value)
    {
        Loo loo = Loo.Of(Matrix(2000, 2, (draw, i) => (draw, i) == (7, 1) ? value : ReferenceRows[draw][i]), chains: 4);

        Assert.Equal(double.PositiveInfinity, loo.ParetoK[1]);
        Assert.True(loo.Elpd < -4000);
        Assert.Contains("observation 2", Assert.Single(loo.Warnings));
    }

    [Fact]
    public void WhatCannotBeScoredIsRefusedByName()
    {
        static string Refusal(Func<object> call) => Assert.Throws<InputException>(call).Message;
        Loo loo = Loo.Of(Reference());

        Assert.Contains(
            "observation 2 is not a number in draw 3 of chain 2",
            Refusal(() => Loo.Of(Matrix(20, 2, (d, i) => (d, i) == (12, 1) ? double.NaN : -d), 2)));
        Assert.Contains("3 chains", Refusal(() => Loo.Of(Reference(), chains: 3)));
        Assert.Contains("log_lik.1", Refusal(() => Loo.Of(Posterior.FromChains(["x"], [[[1.0, 2, 3]]]))));
        Assert.Contains("one method", Refusal(() => ModelComparison.Of(("a", loo), ("b", Waic.Of(Reference())))));
        Assert.Contains("same observations", Refusal(() => ModelComparison.Of(("a", loo), ("b", Loo.Of(Matrix(50, 3, (d, _) => -d))))));
        Assert.Contains("two or more", Refusal(() => ModelComparison.Of(("a", loo), ("a", loo))));
    }

    private static double[,] Reference(double factor = 1) => Matrix(2000, 12, (draw, i) => factor * ReferenceRows[draw][i]);

    private static double[,] Matrix(int draws, int observations, Func<int, int, double> value)
    {
        double[,] matrix = new double[draws, observations];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            matrix[cell / observations, cell % observations] = value(cell / observations, cell % observations);
        }

        return matrix;
    }
}
