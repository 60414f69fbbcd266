using Inference.Benchmarks.Trust;
using Inference.Tests.Sampling;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Methods;

public sealed class TemperingTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> KnownModels => [.. KnownEvidence.All.Select(known => known.Name)];

    private static SampleOptions Tempered => new() { Seed = 1, Sampler = SamplerKind.Tempering };

    private static SampleOptions Short => Tempered with { Chains = 2, Warmup = 150, Draws = 300, Threads = 1 };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("width by sign")]
    [InlineData("three modes")]
    [InlineData("narrow mode at 40%")]
    [InlineData("rival change points")]
    [InlineData("spike and slab, collinear")]
    [InlineData("pharmacokinetic flip-flop")]
    [InlineData("mixture without an order")]
    public void EachModeGetsItsShare(string name)
    {
        Problem problem = Problem.All.Single(each => each.Name == name);
        Posterior posterior = problem.Compile().Sample(Tempered);

        Assert.InRange(problem.ErrorInShares(posterior), 0, 0.05);
        Assert.True(posterior.Tempering.HasMixed);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(KnownModels))]
    public void TheEvidenceIsWithinItsError(string name)
    {
        KnownEvidence known = KnownEvidence.All.Single(each => each.Name == name);
        TemperingSummary tempering = known.Compile().Sample(Tempered with { Draws = 500 }).Tempering;

        Assert.InRange(tempering.LogEvidenceError, 0, 0.05);
        Near.MonteCarlo(known.LogEvidence, tempering.LogEvidence, tempering.LogEvidenceError);
    }

    [Fact]
    public void TheWarningOfSeveralModesNamesTheCure()
    {
        CompiledModel model = Problem.All.Single(each => each.Name == "regression with two roots").Compile();

        Finding warning = model.Sample(new SampleOptions { Seed = 1 }).Findings.Single(finding => finding.Kind == "several-modes");
        Posterior cured = model.Sample(Short with { Draws = 1000 });

        Assert.Contains("SamplerKind.Tempering", warning.Advice);
        Assert.Contains("--method tempering", warning.ForTool().Advice);
        Assert.Empty(cured.Warnings);
        Assert.Contains("% at b = -1.", cured.Findings.Single(finding => finding.Kind == "tempered-modes").Sentence);
        Assert.Equal("tempered NUTS", cured.Steps["b"]);
        Assert.Contains("The log evidence is", cured.ToString());
    }

    // Neither peak has a curvature, so only the wide reference serves.
    [Fact]
    public void ADensityWithoutAGradientIsTemperedToo()
    {
        Posterior posterior = Sampler.Sample(
            x => Math.Log(Math.Max(0, 1 - Math.Abs(x[0] + 3)) + (3 * Math.Exp(-4 * Math.Abs(x[0] - 6)))), 1, Short with { Draws = 1000 });

        PosteriorAssert.Mean(0.4, posterior, "x[0]", x => x < 0 ? 1 : 0);
        Near.MonteCarlo(Math.Log(2.5), posterior.Tempering.LogEvidence, posterior.Tempering.LogEvidenceError);
    }

    [Fact]
    public void ALadderThatDoesNotMixSaysSo()
    {
        var model = new Model();
        model.Observe("y", Normal(Sum(model.Parameter("z", Bernoulli(0.5), length: 40)), 0.1), 2);

        Posterior posterior = model.Sample(Short with { MaxTemperatures = 3, Warmup = 100, Draws = 100 });

        Assert.False(posterior.Tempering.HasMixed);
        Assert.Contains("MaxTemperatures", posterior.Findings.Single(finding => finding.Kind == "few-round-trips").Advice);
        Assert.Contains("not reliable", posterior.Tempering.ToString());
    }

    [Fact]
    public void AFlatPriorIsNoted()
    {
        var model = new Model();
        model.Observe("y", Normal(model.Parameter("mu", Flat()), 2), 1);

        Posterior posterior = model.Sample(Short);

        Assert.Equal(["mu"], posterior.Findings.Single(finding => finding.Kind == "evidence-as-written").Variables);
        Near.MonteCarlo(0, posterior.Tempering.LogEvidence, posterior.Tempering.LogEvidenceError);
    }

    [Fact]
    public void AModelWithNothingLeftToTemperHasItsExactEvidence()
    {
        var model = new Model();
        model.Observe("y", Bernoulli(0.2 + (0.5 * model.Parameter("z", Bernoulli(0.4)))), 1);

        Posterior posterior = model.Sample(Short);

        Near.Equal(Math.Log(0.4), posterior.Tempering.LogEvidence, 1e-9);
        PosteriorAssert.Mean(0.7, posterior, "z");
    }

    [Fact]
    public void ARunStoppedAgainAndAgainEndsOnTheSameDrawsAndEvidence()
    {
        TestDensity density = TestDensity.TwoModes(2, 0.3, 0);
        SampleOptions options = Short with { Draws = 100, TargetEss = 250 };
        Posterior whole = Sampler.Sample(() => density, options with { Threads = 2 });

        Posterior resumed = Interruptions.Repeat(density, options with { OutputFolder = _folder.Path }, evaluations: 4000, out int stops);

        Assert.InRange(stops, 10, 199);
        PosteriorAssert.Identical(whole, resumed);
        PosteriorAssert.Identical(whole, Posterior.ReadStanCsv(_folder.PathOf("chain-1.csv"), _folder.PathOf("chain-2.csv")));
        Assert.Equal(Figures(whole), Figures(resumed));

        static object Figures(Posterior run) => (
            run.Tempering.LogEvidence, run.Tempering.LogEvidenceError, run.Tempering.RoundTrips,
            run.Chains[1].WarmupGradients, run.Chains[1].SamplingGradients, string.Join('\n', run.Findings));
    }

    [Fact]
    public void DiscreteUnknownsResumeBitForBit()
    {
        CompiledModel model = KnownEvidence.All.Single(known => known.Name == "tied indicators and a shift").Compile();
        SampleOptions options = Short with { Warmup = 100, Draws = 100 };
        using var stop = new CancellationTokenSource();
        var listener = new Listener(progress => (progress.Phase == SamplePhase.Sampling ? stop : null)?.Cancel());

        Posterior part = model.Sample(options with { OutputFolder = _folder.Path, Progress = listener, CancellationToken = stop.Token });

        Assert.False(part.IsComplete);
        PosteriorAssert.Identical(model.Sample(options), model.Sample(new SampleOptions { OutputFolder = _folder.Path, Resume = true }));
    }

    [Fact]
    public void AStepOfOnesOwnIsRefused()
    {
        var model = new Model();
        model.Parameter("x", Normal(0, 1));
        model.AddStep("idle", ["x"], () => new Idle());
        Assert.Contains("step of its own", Assert.Throws<InputException>(() => model.Sample(Tempered)).Message);
    }

    private sealed class Idle : IGibbsStep
    {
        public void Update(ChainState state, RandomStream random)
        {
        }
    }
}
