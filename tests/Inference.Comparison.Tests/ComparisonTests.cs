using Inference.Comparison.Cases;
using Inference.Comparison.Output;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;

namespace Inference.Comparison.Tests;

public class ComparisonTests
{
    public static TheoryData<string> Names => [.. Case.All.Select(each => each.Name)];

    [Fact]
    public void ItRunsOnSimulatedDataWithOurSamplerAlone()
    {
        using var folder = new TemporaryFolder();
        Plan plan = Small(folder);

        Measurement run = Assert.Single(Run(plan).Runs);

        Assert.Equal((Outcome.Done, null), (run.Outcome, run.Note));
        Posterior direct = plan.Cases[0].Build(plan.Cases[0].Simulated()).Sample(new SampleOptions { Seed = 1, Draws = plan.Draws });
        Assert.Equal(direct.Summary().MinEssBulk, run.EssBulk.Value, 1e-6);
        Assert.Equal(direct.Chains.Sum(chain => chain.WarmupGradients + chain.SamplingGradients), run.Gradients);
        Assert.True(run.Seconds > 0 && run.FirstDrawSeconds > 0 && run.LastDrawSeconds >= run.FirstDrawSeconds);
        Assert.Null(run.ErrorInSds);
        Assert.Contains("`kidiq` (simulated data)", File.ReadAllText(folder.PathOf("comparison.md")), StringComparison.Ordinal);
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(folder.PathOf("comparison.png"))[1..4]);

        Assert.Equal(run, Assert.Single(Run(plan with { Keep = ["inference"] }).Runs));
        Assert.Throws<InputException>(() => Run(plan with { Keep = ["inference"], Draws = 50 }));
    }

    [Fact]
    public void ARunOverTheLimitIsReportedAndNotRepeated()
    {
        using var folder = new TemporaryFolder();

        Findings findings = Run(Small(folder) with { Seeds = 5, Draws = 1_000_000, Limit = 0.01 });

        Assert.Equal(Outcome.OverTheLimit, Assert.Single(findings.Runs).Outcome);
        Assert.Contains("over the limit of 0.01 s", File.ReadAllText(folder.PathOf("comparison.md")), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void SimulatedDataGiveAModelWithTheComparedVariables(string name)
    {
        var posterior = Case.Named(name);

        Posterior draws = posterior.Build(posterior.Simulated())
            .Sample(new SampleOptions { Seed = 1, Chains = 1, Warmup = 5, Draws = 5, MaxTreeDepth = 3 });

        Assert.Empty(posterior.Variables.Except(draws.Variables.Select(variable => variable.Name)));
    }

    [Fact]
    public void TheMeanIsGeometricOverRatiosOfMediansAndLeavesOutTheFamilies()
    {
        var findings = Findings.Read(TestFiles.InRepository("tests/Inference.Comparison.Tests/Samples/comparison-1.json"));

        // The medians are 200 and 20 on a, 1,000 and 1 on b, and 1 and 1 on the family.
        Assert.Equal(100, findings.GeometricMeanRatios["inference"].Value, 1e-9);
        string text = new Markdown(findings).ToString();
        Assert.Contains("| `a` | 200 (100–9,000) | 20 (10–30); 2 of 3 seeds; 1 off the reference | 10 |", text, StringComparison.Ordinal);
        Assert.Contains("The least is 10, on `a`.", text, StringComparison.Ordinal);
    }

    [Fact]
    public void AValueThatNeverMovesScoresNothingAndItsErrorShows()
    {
        var random = new RandomStream(1);
        double[][] Chain() => [[.. Enumerable.Range(0, 100).Select(_ => random.NextNormal())], [.. Enumerable.Repeat(3.0, 100)]];
        var fit = new Fit { Names = ["moves", "stuck"], Seconds = 1 };

        Measurement run = new Measurement("a", "b", 1, Outcome.Done).With(
            fit, Posterior.FromChains(fit.Names, [Chain(), Chain()]), [new("stuck", 2, 0.5, 100)]);

        Assert.Equal((0.0, 0.0, 2.0), (run.EssBulk.Value, run.EssTail.Value, run.ErrorInSds.Value));
    }

    private static Plan Small(TemporaryFolder folder) => new()
    {
        Cases = [Case.Named("kidiq")],
        Samplers = [Contender.Named("inference")],
        Seeds = 1,
        Draws = 200,
        Shared = folder.PathOf("absent"),
        Output = folder.Path,
    };

    private static Findings Run(Plan plan) => new Runner(plan, TextWriter.Null, CancellationToken.None).Run();
}
