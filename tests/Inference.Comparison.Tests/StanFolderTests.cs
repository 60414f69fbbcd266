using Inference.Comparison.Cases;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;
using Inference.Comparison.StanPrograms;

namespace Inference.Comparison.Tests;

public class StanFolderTests
{
    private const string Program = "data { real y; } parameters { vector[2] m; } model { m ~ normal([y, -y]', 1); }";

    [Fact]
    public void AFolderGivesTheProgramsThatHaveTheirData()
    {
        using var folder = new TemporaryFolder();
        using var log = new StringWriter();
        folder.Write("good.stan", Program);
        folder.Write("good.data.R", "y <- 3");
        folder.Write("bare.stan", Program);

        StanCase found = Assert.Single(StanFolder.Read(folder.Path, [], log));

        Assert.Equal(("good", 3), (found.Name, found.Load("").Data.Number("y")));
        Assert.StartsWith("bare is left out.", log.ToString(), StringComparison.Ordinal);
        Assert.Throws<InputException>(() => StanFolder.Read(folder.Path, ["other"], log));
    }

    [Theory]
    [InlineData("array[N, K[2]] vector<lower=0>[M] y = x;", "vector<lower=0>[M] y[N, K[2]] = x;")]
    [InlineData("array[] real f(array[,] int n) // array[2] real a", "real[] f(int[,] n)  ")]
    [InlineData("x = normal_cdf(f(y) | 0, 1) + normal_lcdf(y | 0, 1);", "x = normal_cdf(f(y) , 0, 1) + normal_lcdf(y | 0, 1);")]
    public void AnOldRstanGetsItsOwnSyntax(string today, string old) => Assert.Equal(old, OldSyntax.Of(today));

    [Fact]
    public void CmdStansFilesGiveTheDrawsAfterWarmUpAndAllTheCost()
    {
        using var folder = new TemporaryFolder();
        (var place, var job) = (new JobFolder(folder.Path), new Job(1, Chains: 2, Draws: 2, Warmup: 1, ["m"]));
        place.WriteJob(job, CaseData.Of(new { y = 1 }));
        string file = folder.Write("chain.csv", """
            # method = sample
            lp__,n_leapfrog__,divergent__,m.1.1,m.2.1,other
            -1,7,1,9,9,nan
            # Adaptation terminated
            -1,3,0,1,2,inf
            -1,1,1,3,4,0
            #  Elapsed Time: 0.25 seconds (Warm-up)
            #                0.5 seconds (Sampling)
            #                0.75 seconds (Total)
            """);

        CmdStan.Collect([file, file], compileSeconds: 10, processorSeconds: 0.75, place);

        (Fit fit, Posterior draws) = place.ReadFit(job);
        Assert.Equal((0.75, 10.125, 22, 2), (fit.Seconds, fit.FirstDrawSeconds, fit.Gradients, fit.Divergences));
        Assert.Equal([2, 4, 2, 4], draws.Draws("m[1,0]"));
    }

    [Fact]
    public void ADatabaseIsRunAndHeldToItsReference()
    {
        using var folder = new TemporaryFolder();
        const string Moments = "reference_posteriors/summary_statistics";
        Write("posteriors/three-pair.json", """{"model_name": "pair", "data_name": "three", "reference_posterior_name": "exact"}""");
        Write("models/stan/pair.stan", Program);
        Write("data/data/three.json", """{"y": 3}""");
        Write(
            $"{Moments}/mean_value/mean_value/exact.json",
            """{"names": ["m[1]", "m[2]"], "mean_value": [3, -3], "mcse_mean": [1e-4, 1e-4]}""");
        Write($"{Moments}/mean_squared_value/mean_squared_value/exact.json", """{"mean_squared_value": [10, 10]}""");
        var plan = new Plan
        {
            Cases = StanFolder.Read(folder.Path, [], TextWriter.Null),
            Samplers = [Contender.Named("inference")],
            Seeds = 1,
            Output = folder.PathOf("out"),
        };

        Measurement run = Assert.Single(new Runner(plan, TextWriter.Null, default).Run().Runs);

        Assert.Equal(("three-pair", Outcome.Done, null), (run.Case, run.Outcome, run.Note));
        Assert.InRange(run.ErrorInStandardErrors.Value, 0, 4);

        void Write(string path, string text)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder.PathOf($"posterior_database/{path}")));
            folder.Write($"posterior_database/{path}", text);
        }
    }
}
