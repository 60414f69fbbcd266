using Inference.Benchmarks.Trust;
using Inference.Tests.Methods;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Sampling;

public sealed class RecentringTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private static IEnumerable<Problem> Problems => Problem.All.Append(HierarchicalModels.Unbalanced);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("funnel")]
    [InlineData("eight schools, centred")]
    [InlineData("groups of 1 and of 1,000")]
    public void CentredModelsAreRightWithNoWarning(string name) => Assert.Equal(1, RightAndUnwarned(name, SamplerKind.Walnuts, seeds: 1));

    // By default normal effects may be integrated out instead, which asking for a sampler rules out.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("funnel", SamplerKind.Auto)]
    [InlineData("eight schools, centred", SamplerKind.Auto)]
    [InlineData("eight schools, centred", SamplerKind.Walnuts)]
    [InlineData("groups of 1 and of 1,000", SamplerKind.Auto)]
    [InlineData("groups of 1 and of 1,000", SamplerKind.Walnuts)]
    public void AndSoOnNineteenOfTwentySeeds(string name, SamplerKind sampler) =>
        Assert.InRange(RightAndUnwarned(name, sampler, 20), 19, 20);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("counts with an intercept")]
    [InlineData("shares, by a precision")]
    [InlineData("correlated effects")]
    [InlineData("random walk")]
    [InlineData("heavy-tailed effects")]
    [InlineData("non-centred, with much data")]
    public void RanksAreUniform(string name)
    {
        var model = new Model();
        HierarchicalModels.All[name](model);
        var sampling = new SampleOptions { Seed = 1, Chains = 1, Draws = 400, Sampler = SamplerKind.Walnuts };
        Calibration calibration = model.Calibrate(new CalibrationOptions { Replicates = 150, Sampling = sampling });

        Assert.Contains("recentred", model.Sample(sampling with { Chains = 4 }).Steps["b"]);
        Assert.Empty(calibration.Failed);
        Assert.True(calibration.IsUniform, calibration.ToString());
    }

    [Fact]
    public void DrawsAndDensitiesStayInTheModelsTerms()
    {
        CompiledModel model = Problems.Single(problem => problem.Name == "funnel").Compile();
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 50 });

        Assert.Equal(("NUTS", "NUTS, recentred on v"), (posterior.Steps["v"], posterior.Steps["x"]));
        Assert.Contains("x: recentred on v", model.Explain());
        Assert.All(Enumerable.Range(0, 50), draw => Near.Equal(
            Gradients.At(model, [.. posterior.Values("v", draw), .. posterior.Values("x", draw)]).Value,
            posterior.Chains[0].LogDensity[draw], 1e-10, 1e-10));
        Assert.Equal("NUTS", model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 50, Reparameterize = false }).Steps["x"]);
    }

    [Fact]
    public void APlainRegressionIsLeftAlone()
    {
        var model = new Model();
        Expr b = model.Parameter("b", Normal(0, 5), 2);
        model.Observe(
            "y", Normal(b[0] + (b[1] * Exact.Grid(0, 1, 60)), model.Parameter("sd", HalfNormal(2))), Exact.Series(60, i => 0.1 * i, 1));
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1 });

        Assert.DoesNotContain("recentred", model.Compile().Explain());
        Assert.All(posterior.Steps.Values, step => Assert.Equal("NUTS", step));
        Assert.All(posterior.Chains, chain => Assert.Equal(1, chain.TransitionsPerIteration));
    }

    [Fact]
    public void AFunnelWhoseEffectsHaveNoSdIsStillWarnedOf()
    {
        var model = new Model();
        model.Parameter("x", Normal(0, Exp(model.Parameter("v", Laplace(0, 1)))), 5);
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1 });

        Assert.Contains("recentred", posterior.Steps["x"]);
        Assert.Equal(FindingSeverity.Warning, posterior.Findings.Single(finding => finding.Kind == "heavy-tail").Severity);
    }

    [Fact]
    public void GibbsStepsRunBetweenRecentredOnes()
    {
        var model = new Model();
        Expr v = model.Parameter("v", Normal(0, 2)), k = model.Parameter("k", Bernoulli(0.3));
        model.Parameter("x", Normal(0, Exp(v / 2)), 6);
        model.Parameter("w", Normal(k, 1));
        model.SetStep("k", StepKind.Enumeration);
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1 });

        Assert.Contains("recentred", posterior.Steps["x"]);
        Assert.All(new[] { ("v", 0), ("k", 0.3), ("w", 0.3) }, exact =>
            Near.MonteCarlo(exact.Item2, posterior.Summary()[exact.Item1].Mean, posterior.Summary()[exact.Item1].McseMean));
        Near.Equal(2, posterior.Summary()["v"].Sd, 0.06);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ThreadsAndStopsChangeNoDraw(bool recentres)
    {
        var options = new SampleOptions { Seed = 1, Chains = 2, Draws = 60, Threads = 1, Reparameterize = recentres };
        Posterior whole = Sampler.Sample(TestDensity.Funnel(10, 3), options);
        Posterior resumed =
            Interruptions.Repeat(TestDensity.Funnel(10, 3), options with { OutputFolder = _folder.Path }, 900, out int stops);

        Assert.All(whole.Chains, chain =>
            Assert.True(chain.SplitsSteps && (recentres ? chain.Recentred.Length == 9 : chain.TransitionsPerIteration > 1)));
        Assert.True(stops > 5);
        PosteriorAssert.Identical(whole, resumed);
        PosteriorAssert.Identical(whole, Sampler.Sample(() => TestDensity.Funnel(10, 3), options with { Threads = 2 }));
    }

    private static int RightAndUnwarned(string name, SamplerKind sampler, int seeds)
    {
        Problem problem = Problems.Single(problem => problem.Name == name);
        CompiledModel model = problem.Compile();
        return Enumerable.Range(1, seeds).Select(seed => model.Sample(new SampleOptions { Seed = seed, Sampler = sampler }))
            .Count(posterior => posterior.Warnings.Count == 0 && problem.IsRight(posterior));
    }
}
