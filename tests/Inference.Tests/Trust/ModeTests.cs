using Inference.Benchmarks.Trust;
using Inference.Tests.Sampling;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Trust;

/// <summary>Posteriors with several modes, no mean or no mass: the answer is right, or the summary says why not.</summary>
public class ModeTests
{
    [Theory]
    [InlineData("width by sign", "several-modes")]
    [InlineData("width by sign, smooth", "several-modes")]
    [InlineData("width by sign, 40 values", "several-modes")]
    [InlineData("30% at 0, 70% at 40", "several-modes")]
    [InlineData("narrow mode at 40%", "several-modes")]
    [InlineData("regression with two roots", "several-modes")]
    [InlineData("mixture without an order", "label-switching")]
    [InlineData("ratio of two shares", "heavy-tail")]
    [InlineData("mean time from one event", "heavy-tail")]
    [InlineData("ratio of two normals", "heavy-tail")]
    [InlineData("flat prior on a dispersion", "improper-posterior")]
    [InlineData("flat prior on a log sd", "improper-posterior")]
    [InlineData("flat prior on a half-life", "improper-posterior")]
    public void TheFaultIsNamed(string problem, string kind) => Assert.All(Runs(problem), run =>
        Assert.Contains(run.Findings, finding => finding.Kind == kind && finding.Severity == FindingSeverity.Warning));

    [Theory]
    [InlineData("0.1% beside 99.9%")]
    [InlineData("0.1% at 0, the rest at 25")]
    [InlineData("0.01% in a spike")]
    [InlineData("60 tight groups at 0.1%")]
    [InlineData("20 tight groups at 0.1%")]
    [InlineData("20 tight groups at 99.9%")]
    [InlineData("frequency of a wave")]
    [InlineData("line with flat priors")]
    [InlineData("mixture in order")]
    [InlineData("30 groups, centred")]
    public void ANegligibleModeIsLeftWithoutAWarning(string problem) => Assert.All(Runs(problem), run =>
    {
        Assert.True(Named(problem).IsRight(run));
        Assert.Empty(run.Warnings);
    });

    [Theory]
    [InlineData("narrow mode at 1%")]
    [InlineData("narrow mode at 3%")]
    [InlineData("narrow mode at 40%")]
    public void ChainsInAWideModeAreNeitherMovedNorCalledTrapped(string problem) => Assert.All(Runs(problem), run =>
        Assert.DoesNotContain(run.Findings, finding => finding.Kind is "trapped-chain" or "rescued-chain"));

    [Fact]
    public void TheWarningGivesThePlacesAndTheMasses()
    {
        Finding finding = Assert.Single(Runs("30% at 0, 70% at 40").First().Findings, finding => finding.Kind == "several-modes");
        Assert.Contains("at s = 40, with about 70% of the mass; one at s = 0, with about 30%", finding.Sentence, StringComparison.Ordinal);
        Assert.Equal(["s"], finding.Variables);
    }

    [Fact]
    public void ModesThatTheChainsCrossFreelyAreNoFault()
    {
        var model = new Model();
        model.Parameter("x", Mixture([0.4, 0.6], Normal(-1.6, 1), Normal(1.6, 1)));
        Assert.Empty(model.Sample(new SampleOptions { Seed = 1, Draws = 4000 }).Warnings);
    }

    [Fact]
    public void AChainThatTheUserStartedIsNeverMovedButIsCalledTrapped()
    {
        Posterior posterior = Named("0.1% beside 99.9%").Compile()
            .Sample(new SampleOptions { Seed = 1, InitialValues = new Dictionary<string, double[]> { ["s"] = [-15] } });
        Assert.All(posterior.Draws("s"), draw => Assert.True(draw < 0));
        Assert.Contains(posterior.Findings, finding => finding is { Kind: "trapped-chain", IsGrave: true });
    }

    [Fact]
    public void ARunWithRescuesIsTheSameOnAnyThreadsAndAfterAStop()
    {
        CompiledModel model = Named("frequency of a wave").Compile();
        var options = new SampleOptions { Seed = 1, Chains = 12, Draws = 50 };
        Posterior whole = model.Sample(options with { Threads = 1 });
        Assert.True(Named("frequency of a wave").IsRight(whole));

        using var folder = new TemporaryFolder();
        options = options with { Threads = 3, OutputFolder = folder.Path, Resume = true };
        Assert.False(model.Sample(options with { CancellationToken = new CancellationToken(canceled: true) }).IsComplete);
        Posterior resumed = model.Sample(options);
        PosteriorAssert.Identical(whole, resumed);
        Assert.Equal(whole.Findings, resumed.Findings);
    }

    [Fact]
    public void AUsersDensityMayThrowWhereNoChainGoes()
    {
        int farCalls = 0;
        Posterior posterior = Sampler.Sample(
            new TestDensity(1, (x, gradient) =>
            {
                gradient[0] = -x[0];
                return Math.Abs(x[0]) is > 15 and < 60 && ++farCalls < 4
                    ? throw new ArgumentOutOfRangeException(nameof(x))
                    : -x[0] * x[0] / 2;
            }),
            new SampleOptions { Seed = 1 });
        Assert.True(farCalls > 0);
        Assert.Empty(posterior.Warnings);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(1e6)]
    public void AFlatPriorThatAWallOrAProperTermEndsIsNotCalledImproper(double wall)
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat()), rate = model.Parameter("rate", Flat().Bounded(lower: 0));
        model.AddLogDensity(Where(Abs(x) < wall, 0, double.NegativeInfinity) + Gamma(0.001, 0.001).LogDensity(rate));
        Assert.DoesNotContain(
            model.Sample(new SampleOptions { Seed = 1, Draws = 50 }).Findings, found => found.Kind == "improper-posterior");
    }

    [Theory]
    [InlineData(400, 20)]
    [InlineData(1000, 20)]
    [InlineData(5000, 6)]
    [Trait("Category", "Slow")]
    public void ManyHealthyValuesSeldomRaiseAWarning(int count, int runs)
    {
        var model = new Model();
        model.Parameter("x", Normal(0, 1), length: count);
        CompiledModel compiled = model.Compile();
        Assert.InRange(
            Enumerable.Range(1, runs).Count(seed => compiled.Sample(new SampleOptions { Seed = seed }).Warnings.Count > 0), 0, 1);
    }

    [Fact]
    public void ADensityThatLevelsOffHasNoMode()
    {
        Action<Model>[] models =
        [
            m => m.Observe("y", BinomialLogit(20, m.Parameter("a", Flat()) + (m.Parameter("b", Flat()) * new double[] { 0, 1 })), [7, 0]),
            m => m.Observe("y", Poisson(Exp(m.Parameter("a", Flat()))), [0, 0, 0]),
            m => m.Observe("y", BernoulliLogit(m.Parameter("b", Flat()) * new double[] { -2, -1, 1, 3 }), [0, 0, 1, 1]),
        ];
        foreach (Action<Model> declare in models)
        {
            var model = new Model();
            declare(model);
            PosteriorMode mode = model.FindMode();
            Assert.False(mode.Converged);
            Assert.Contains(mode.Findings, finding => finding.Kind == "no-mode");
        }
    }

    private static Problem Named(string name) => Problem.All.Single(problem => problem.Name == name);

    private static IEnumerable<Posterior> Runs(string name)
    {
        CompiledModel model = Named(name).Compile();
        return Enumerable.Range(1, 2).Select(seed => model.Sample(new SampleOptions { Seed = seed, Sampler = Named(name).Sampler }));
    }
}
