using static Inference.Dist;

namespace Inference.Tests.Diagnostics;

public class CalibrationTests
{
    // A correct fit gives a p-value below this once in 100,000 times.
    private const double Rare = 1e-5;

    [Theory]
    [InlineData(0.005, 0.02)]
    [InlineData(0.095, 0.2)]
    [InlineData(0.905, 0.2)]
    public void OneRankHasItsTwoSidedTail(double rank, double expected) => Assert.Equal(expected, new RankTest([rank]).PValue, 1e-9);

    [Theory]
    [InlineData(20)]
    [InlineData(300)]
    public void UniformRanksLeaveTheBandAsOftenAsItsLevelSays(int count)
    {
        const int Trials = 600;
        var random = new RandomStream(1);
        int outside = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            var test = new RankTest(Enumerable.Range(0, count).Select(_ => random.NextDouble()));
            bool strays = test.Curve(0.7).Any(point => point.Share < point.Lower || point.Share > point.Upper);
            Assert.Equal(test.PValue < 0.3, strays);
            outside += strays ? 1 : 0;
        }

        // Four standard errors.
        Assert.InRange((double)outside / Trials, 0.225, 0.375);
    }

    [Theory]
    [InlineData(0.98, 100)]
    [InlineData(0.9, 200)]
    [InlineData(0.85, 600)]
    public void ACorrectButSlowChainHasUniformRanks(double correlation, int length)
    {
        var random = new RandomStream(2);
        List<double> thinned = [], plain = [];
        for (int replicate = 0; replicate < 2500; replicate++)
        {
            double truth = random.NextNormal(), state = random.NextNormal();
            double[] draws = [.. Enumerable.Range(0, length)
                .Select(_ => state = (correlation * state) + (Math.Sqrt(1 - (correlation * correlation)) * random.NextNormal()))];
            thinned.Add(RankTest.RankOf(truth, Posterior.FromChains(["x"], [[draws]]), "x", random));
            plain.Add((draws.Count(draw => draw < truth) + random.NextDouble()) / (length + 1));
        }

        Assert.True(new RankTest(thinned).PValue > Rare);

        // Unthinned, the slowest chain would be condemned.
        Assert.True(correlation < 0.98 || new RankTest(plain).PValue < 1e-20);
    }

    [Theory]
    [InlineData(0.02, 0.02, true)]
    [InlineData(0.3, 0.3, true)]
    [InlineData(0.3, 0.6, false)]
    public void TiesOfADiscreteValueAreBrokenFairly(double chance, double fitted, bool uniform)
    {
        var random = new RandomStream(3);
        double Flip(double p) => random.NextDouble() < p ? 1 : 0;
        var test = new RankTest(Enumerable.Range(0, 1000).Select(_ =>
            RankTest.RankOf(
                Flip(chance), Posterior.FromChains(["z"], [[[.. Enumerable.Range(0, 60).Select(_ => Flip(fitted))]]]), "z", random)));
        Assert.Equal(uniform, test.PValue > Rare);
    }

    [Fact]
    public void AModelWithDiscreteUnknownsAndGapsIsCalibratedInOneCall()
    {
        var model = new Model();
        Expr shifted = model.Parameter("shifted", Bernoulli(0.3));
        Expr mu = model.Parameter("mu", Normal(0, 1));
        Expr sigma = model.Parameter("sigma", LogNormal(0, 0.5));
        model.Track("centre", mu + (2 * shifted));
        model.Observe("y", Normal(mu + (2 * shifted), sigma), new double?[] { 50, null, 51, 52, 49 });
        model.Observe("count", Poisson(Fn.Exp(mu)), 400);

        Calibration check = model.Calibrate(Options(80));
        Assert.Equal(["shifted", "mu", "sigma", "centre", "log_likelihood"], check.Ranks.Keys);
        Assert.Empty(check.Failed);
        Assert.All(check.Ranks.Values, test => Assert.True(test.PValue > Rare, check.ToString()));
        Assert.InRange(check.Coverage["mu"], 0.8, 1);
    }

    [Fact]
    public void ADroppedJacobianFailsTheCheck()
    {
        var model = new Model();
        Expr sigma = model.Parameter("sigma", LogNormal(0, 1.5));
        model.Observe("y", Normal(sigma, 100), 1.0);
        model.AddLogDensity(-Fn.Log(sigma));

        Calibration check = model.Calibrate(Options(40));
        Assert.False(check.IsUniform);
        Assert.Contains(check.Warnings, warning => warning.Contains("not uniform for sigma", StringComparison.Ordinal));
        Assert.Contains(check.Warnings, warning => warning.Contains("AddLogDensity", StringComparison.Ordinal));
    }

    [Fact]
    public void TheResultDoesNotDependOnThreads()
    {
        var model = new Model();
        model.Observe("heads", Binomial(10, model.Parameter("p", Beta(2, 2))), 3);
        IReadOnlyList<double> Ranks(int threads) =>
            model.Calibrate(Options(6) with { Sampling = Options(6).Sampling with { Threads = threads } }).Ranks["p"].Values;
        Assert.Equal(Ranks(1), Ranks(3));
        Assert.Equal(6, Ranks(1).Distinct().Count());
    }

    [Fact]
    public void ReplicatesThatFailOrDoNotConvergeAreCountedAndShown()
    {
        int calls = 0;
        Calibration check = Calibration.Run(
            (random, _) =>
            {
                double shift = ++calls == 2 ? throw new InvalidOperationException("No data.") : calls == 3 ? 5 : 0;
                double[] Chain(double mean) => [.. Enumerable.Range(0, 500).Select(_ => mean + random.NextNormal())];
                return (new Dictionary<string, double> { ["x"] = random.NextNormal() },
                    Posterior.FromChains(["x"], [[Chain(0)], [Chain(shift)]]));
            },
            Options(4));
        Assert.Equal(KeyValuePair.Create(2, "No data."), Assert.Single(check.Failed));
        Assert.Equal(3, Assert.Single(check.Unconverged).Key);
        Assert.Equal(3, check.Ranks["x"].Values.Count);
        Assert.Contains("1 of 4 replicates failed", check.ToString());
        Assert.Contains("1 of 4 replicates did not converge", check.ToString());
    }

    [Fact]
    public void WhatCannotBeSimulatedIsRefused()
    {
        var flat = new Model();
        flat.Observe("y", Normal(flat.Parameter("mu", Flat()), 1), 0.5);
        Assert.Contains("mu", Assert.Throws<ModelException>(() => flat.Calibrate()).Message);

        var imputing = new Model();
        imputing.Impute("x", Normal(imputing.Parameter("mu", Normal(0, 1)), 1), new double?[] { 1, null });
        Assert.Contains("Calibration.Run", Assert.Throws<ModelException>(() => imputing.Calibrate()).Message);
        Assert.Contains(
            "Every replicate failed",
            Assert.Throws<InputException>(() => Calibration.Run((_, _) => throw new IOException(), Options(2))).Message);
    }

    private static CalibrationOptions Options(int replicates) =>
        new() { Replicates = replicates, Sampling = new() { Seed = 1, Chains = 1, Warmup = 150, Draws = 300, Threads = 1 } };
}
