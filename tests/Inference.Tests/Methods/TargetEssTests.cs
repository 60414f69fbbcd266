using Inference.Tests.Sampling;
using static Inference.Dist;

namespace Inference.Tests.Methods;

public sealed class TargetEssTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    // Slice sampling mixes slowly along a correlation.
    private static SampleOptions Slow =>
        new() { Seed = 1, Chains = 3, Warmup = 100, Draws = 100, Sampler = SamplerKind.Gibbs, Threads = 1 };

    private static TestDensity Density => TestDensity.Autoregression(2, 0.8);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ARunThatWouldBeWarnedGoesOnUntilItIsNot()
    {
        Posterior plain = Sampler.Sample(Density, Slow), longer = Sampler.Sample(Density, Slow with { TargetEss = 400 });

        Assert.Contains("TargetEss = 400", plain.Findings.Single(finding => finding.Kind == "low-ess").Advice);
        Assert.Empty(longer.Warnings);
        Assert.InRange(Math.Min(longer.Summary().MinEssBulk, longer.Summary().MinEssTail), 400, 1600);
        Assert.Equal(plain.Draws("x[0]", 2), longer.Draws("x[0]", 2)[..100]);
        PosteriorAssert.Identical(longer, Sampler.Sample(() => Density, longer.Options with { Threads = 2 }));
    }

    [Fact]
    public void DrawsThatSufficeAreLeftAlone()
    {
        var options = new SampleOptions { Seed = 1 };
        PosteriorAssert.Identical(Sampler.Sample(Density, options), Sampler.Sample(Density, options with { TargetEss = 400 }));
    }

    [Fact]
    public void TheCapEndsARunAndIsStated()
    {
        Posterior posterior = Sampler.Sample(Density, Slow with { TargetEss = 5000, MaxDraws = 250 });

        Assert.True(posterior.IsComplete);
        Assert.All(posterior.Chains, chain => Assert.Equal(250, chain.Length));
        Assert.Contains("--max-draws", posterior.Findings.Single(finding => finding.Kind == "ess-not-reached").ForTool().Advice);
    }

    [Fact]
    public void ValuesThatTheModelAddsAfterSamplingCountToo()
    {
        var model = new Model();
        model.Parameter("x", Normal(0, 1));
        model.AfterSampling(posterior =>
        {
            double[] x = posterior.Draws("x");
            return posterior.With("slow", [.. x.Select((_, i) => x[i - (i % 8)])]);
        });

        Posterior posterior = model.Sample(new SampleOptions { Seed = 1, TargetEss = 1000 });

        Assert.InRange(posterior.Summary()["slow"].EssBulk, 1000, 4000);
        Assert.Empty(posterior.Warnings);
    }

    [Theory]
    [InlineData(SamplerKind.Gibbs)]
    [InlineData(SamplerKind.Nuts)]
    public void ARunStoppedInAnyRoundEndsOnTheSameDraws(SamplerKind sampler)
    {
        SampleOptions options = Slow with { TargetEss = 600, Sampler = sampler, Thin = 2 };
        Posterior whole = Sampler.Sample(Density, options);
        options = options with { OutputFolder = _folder.Path };

        Posterior resumed = Interruptions.Repeat(Density, options, evaluations: 1500, out int stops);

        Assert.True(stops > 4 && whole.DrawCount > 600);
        PosteriorAssert.Identical(whole, resumed);
        Posterior read = Posterior.ReadStanCsv(Directory.GetFiles(_folder.Path, "chain-?.csv").Order().ToArray());
        Assert.True(read.IsComplete);
        PosteriorAssert.Identical(whole, read);
        Assert.Contains($"num_samples = {2 * whole.Chains[0].Length}\n", File.ReadAllText(_folder.PathOf("chain-1.csv")));
        PosteriorAssert.Identical(whole, Sampler.Sample(Density, new SampleOptions { OutputFolder = _folder.Path, Resume = true }));
        Assert.Contains(
            "target ESS",
            Assert.Throws<InputException>(() => Sampler.Sample(Density, options with { Resume = true, TargetEss = 9 })).Message);
    }

    [Theory]
    [InlineData(0, null, "target ESS")]
    [InlineData(null, 2000, "Give that too")]
    [InlineData(400, 999, "begins with 1000")]
    public void BadSettingsAreRefused(int? ess, int? most, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(new SampleOptions { TargetEss = ess, MaxDraws = most }.Validate).Message);
}
