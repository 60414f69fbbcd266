using System.Collections.Concurrent;

namespace Inference.Tests.Sampling;

public class SamplerTests
{
    private static readonly SampleOptions Seeded = new() { Seed = 1 };

    public static TheoryData<string, SampleOptions> BadOptions => new()
    {
        { "chains is 0", new() { Chains = 0 } },
        { "draws is -1", new() { Draws = -1 } },
        { "warm-up is -5", new() { Warmup = -5 } },
        { "thinning is 0", new() { Thin = 0 } },
        { "Draws times thinning", new() { Thin = 100_000, Draws = 100_000 } },
        { "threads is 0", new() { Threads = 0 } },
        { "acceptance is 1", new() { TargetAcceptance = 1 } },
        { "acceptance is NaN", new() { TargetAcceptance = double.NaN } },
        { "depth is 21", new() { MaxTreeDepth = 21 } },
        { "step size is -0.5", new() { StepSize = -0.5 } },
        { "path length is 0", new() { PathLength = 0 } },
        { "metric is 9", new() { Metric = (MetricKind)9 } },
        { "needs an OutputFolder", new() { Resume = true } },
        { "x has NaN at index 1", new() { InitialValues = new Dictionary<string, double[]> { ["x"] = [0, double.NaN] } } },
        { "x has 1 numbers, but needs 2", new() { InitialValues = new Dictionary<string, double[]> { ["x"] = [0] } } },
        { "initial value for y", new() { InitialValues = new Dictionary<string, double[]> { ["y"] = [0] } } },
        { "The largest variable is x", new() { Draws = 100_000_000 } },
    };

    [Theory]
    [InlineData(SamplerKind.Nuts, MetricKind.Unit)]
    [InlineData(SamplerKind.Nuts, MetricKind.Diagonal)]
    [InlineData(SamplerKind.Nuts, MetricKind.Dense)]
    [InlineData(SamplerKind.Nuts, MetricKind.LowRank)]
    [InlineData(SamplerKind.Hmc, MetricKind.Diagonal)]
    [InlineData(SamplerKind.Hmc, MetricKind.Auto)]
    public void MomentsMatchACorrelatedNormal(SamplerKind sampler, MetricKind metric)
    {
        Posterior posterior =
            Sampler.Sample(TestDensity.Autoregression(5, 0.8), Seeded with { Sampler = sampler, Metric = metric, Draws = 5000 });

        PosteriorAssert.Mean(0, posterior, "x[0]");
        PosteriorAssert.Mean(1, posterior, "x[2]", x => x * x);
        posterior = posterior.With("product", [.. posterior.Draws("x[3]").Zip(posterior.Draws("x[4]"), (a, b) => a * b)]);
        PosteriorAssert.Mean(0.8, posterior, "product");
        Assert.Equal(sampler == SamplerKind.Hmc ? "HMC" : "NUTS", posterior.Steps["x"]);
        Assert.Equal(metric == MetricKind.Auto ? MetricKind.Dense : metric, posterior.Chains[0].Metric);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void HeavyTailsAndAFunnelAreSampledCorrectly()
    {
        Posterior student = Sampler.Sample(TestDensity.StudentT(4, 4), Seeded with { Draws = 5000 });
        PosteriorAssert.Mean(0.05, student, "x[1]", x => Math.Abs(x) > 2.7764451051977987 ? 1 : 0);
        PosteriorAssert.Mean(1, Sampler.Sample(TestDensity.Funnel(4), Seeded with { Draws = 10_000 }), "x[0]", x => x * x);
    }

    [Fact]
    public void DrawsDoNotDependOnTheNumberOfThreads()
    {
        Posterior With(int threads) =>
            Sampler.Sample(() => TestDensity.Autoregression(7, 0.9), Seeded with { Threads = threads, Draws = 200 });

        Posterior alone = With(1);
        PosteriorAssert.Identical(alone, With(2));
        PosteriorAssert.Identical(alone, With(8));
        Assert.Empty(alone.Draws("x[0]", 0).Intersect(alone.Draws("x[0]", 1)));
    }

    [Fact]
    public void AChosenSeedIsRecordedAndRepeatsTheRun()
    {
        Posterior first = Sampler.Sample(TestDensity.StandardNormal(2), new SampleOptions { Draws = 20 });
        PosteriorAssert.Identical(
            first, Sampler.Sample(TestDensity.StandardNormal(2), new SampleOptions { Draws = 20, Seed = first.Seed }));
    }

    [Fact]
    public void ASingleInstanceStaysOnTheCallersThread()
    {
        ConcurrentDictionary<int, bool> threads = [];
        var density = new TestDensity(1, (x, gradient) =>
        {
            threads[Environment.CurrentManagedThreadId] = true;
            return 0.5 * x[0] * (gradient[0] = -x[0]);
        });

        Sampler.Sample(density, Seeded, ["only"]);

        Assert.Equal([Environment.CurrentManagedThreadId], threads.Keys);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SweepsAlternateWithGradientStepsOrRunAlone(bool hasGradientStep)
    {
        Posterior posterior = Sampler.Sample(new SwitchTarget(hasGradientStep), Seeded with { Draws = 20_000 });

        PosteriorAssert.Mean(SwitchTarget.ProbabilityOfOne, posterior, "z");
        PosteriorAssert.Mean(0.75 + SwitchTarget.ProbabilityOfOne, posterior, "x");
        Assert.Equal("enumeration", posterior.Steps["z"]);
        Assert.Equal(hasGradientStep ? 20_000 : 0, posterior.Chains[0].Leapfrogs.Count);
        Assert.Empty(posterior.Warnings);
        foreach ((int draw, double density) in posterior.Chains[0].LogDensity.Take(100).Index())
        {
            (double z, double x) = (posterior.Values("z", draw)[0], posterior.Values("x", draw)[0]);
            Near.Equal(Math.Log(z == 1 ? 0.3 : 0.7) - (0.5 * (Math.Pow(x - (2 * z), 2) + Math.Pow(1.5 - x, 2))), density, 1e-12);
        }
    }

    [Fact]
    public void ThinningKeepsEveryThirdIterationAndAllTheirWork()
    {
        SampleOptions options = Seeded with { Chains = 1, Metric = MetricKind.Diagonal };
        Posterior all = Sampler.Sample(TestDensity.Funnel(3), options with { Draws = 90 });
        Posterior thinned = Sampler.Sample(TestDensity.Funnel(3), options with { Draws = 30, Thin = 3 });

        Assert.Equal(all.Draws("x[0]").Where((_, i) => i % 3 == 2), thinned.Draws("x[0]"));
        Assert.Equal(all.Chains[0].SamplingGradients, thinned.Chains[0].Leapfrogs.Sum());
    }

    [Fact]
    public void ProgressCoversEachPhaseOfEachChain()
    {
        List<SampleProgress> reports = [];
        Sampler.Sample(TestDensity.StandardNormal(2), Seeded with { Chains = 2, Draws = 100, Progress = new Listener(reports.Add) });

        Assert.All(reports.GroupBy(report => report.Chain), chain =>
        {
            Assert.Equal([SamplePhase.Warmup, SamplePhase.Sampling, SamplePhase.Finished], chain.Select(report => report.Phase).Distinct());
            Assert.Equal((500, 500), (chain.Last().Completed, chain.Last().Total));
        });
        Assert.Equal(1, reports[^1].Chain);
    }

    [Fact]
    public void AnExceptionInADensityReachesTheCaller()
    {
        var broken = new TestDensity(1, (_, _) => throw new DivideByZeroException());
        Assert.Throws<DivideByZeroException>(() => Sampler.Sample(() => broken, Seeded with { Threads = 4 }));
    }

    [Fact]
    public void AStartWithANaNGradientNamesTheParameter()
    {
        var density = new TestDensity(2, (_, gradient) =>
        {
            (gradient[0], gradient[1]) = (0, double.NaN);
            return 0;
        });
        ModelException error = Assert.Throws<ModelException>(() => Sampler.Sample(density, Seeded, ["level", "slope"]));
        Assert.Contains("gradient for slope is NaN", error.Message);
    }

    [Fact]
    public void AnImproperPosteriorEndsWithWarnings()
    {
        var flat = new TestDensity(2, (x, gradient) =>
        {
            gradient[1] = 0;
            return 0.5 * x[0] * (gradient[0] = -x[0]);
        });
        Assert.Contains(Sampler.Sample(flat, Seeded).Warnings, warning => warning.Contains("R-hat", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(BadOptions), DisableDiscoveryEnumeration = true)]
    public void ABadOptionIsRefusedByName(string message, SampleOptions options) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Sampler.Sample(TestDensity.StandardNormal(2), options)).Message);

    [Fact]
    public void AModelsDefaultsYieldToTheUser()
    {
        SampleOptions unset = Seeded.WithDefaultTargetAcceptance(0.9).WithDefaultDraws(2000);
        SampleOptions set = (Seeded with { TargetAcceptance = 0.8, Draws = 1000 }).WithDefaultTargetAcceptance(0.9).WithDefaultDraws(2000);
        Assert.Equal((0.9, 2000, 0.8, 1000), (unset.TargetAcceptance, unset.Draws, set.TargetAcceptance, set.Draws));
    }
}
