using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public sealed class MethodFlagTests : IDisposable
{
    private const string TwoModes =
        "parameters { real m; } model { target += log_mix(0.3, normal_lpdf(m | -8, 0.2), normal_lpdf(m | 8, 1)) + 5; } "
        + "generated quantities { int low = m < 0; }";

    private readonly TemporaryFolder _folder = new();

    private string[] Fit => ["sample", _folder.Write("modes.stan", TwoModes), "--seed", "1", "--json"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TemperingGivesEachModeItsShareAndTheEvidence()
    {
        string output = _folder.PathOf("fit");
        JsonElement fit = ToolRun.Of([.. Fit, "--method", "tempering", "--draws", "200", "--ess", "1000", "--out", output]).Json;

        JsonElement low = fit.GetProperty("parameters").GetProperty("low"), evidence = fit.GetProperty("log_evidence");
        Near.MonteCarlo(0.3, Number(low, "mean"), Number(low, "mcse_mean"));
        Near.MonteCarlo(5, Number(evidence, "estimate"), Number(evidence, "se"));
        Assert.True(Number(low, "ess_bulk") >= 1000 && Number(fit, "round_trips") > 100);
        Assert.Equal(0, fit.GetProperty("warnings").GetArrayLength());
        Assert.Equal(evidence.GetRawText(), ToolRun.Of("resume", output, "--json").Json.GetProperty("log_evidence").GetRawText());
        Assert.Equal(0, ToolRun.Of(["summary", .. Directory.GetFiles(output, "chain-?.csv"), "--json"]).Json
            .GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void PathfinderGivesItsParetoK()
    {
        JsonElement fit = ToolRun.Of([.. Fit, "--method", "pathfinder", "--out", _folder.PathOf("fit")]).Json;

        JsonElement low = fit.GetProperty("parameters").GetProperty("low");
        Near.Equal(0.3, Number(low, "mean"), 0, 0.03);
        Assert.InRange(Number(fit, "pareto_k"), double.MinValue, 0.7);
        Assert.Equal(JsonValueKind.Null, low.GetProperty("rhat").ValueKind);
    }

    [Fact]
    public void AFamilyDrawsUntilItsEssIsReached()
    {
        JsonElement crude = ToolRun.Of(
            "case-control", "--counts", "55,18,8,40,81,40", "--sensitivity", "0.8,0.95", "--specificity", "0.9,0.99", "--draws", "100",
            "--ess", "700", "--seed", "1", "--json").Json.GetProperty("exposures")[0].GetProperty("crude");
        Assert.InRange(Math.Min(Number(crude, "ess_bulk"), Number(crude, "ess_tail")), 700, 4000);
    }

    [Fact]
    public void FlagsThatAreAtOddsAreRefused()
    {
        ToolRun.Of([.. Fit, "--method", "laplace", "--ess", "400"]).Refused("--ess needs a Markov chain");
        ToolRun.Of([.. Fit, "--method", "tempering", "--sampler", "gibbs"]).Refused("at odds");
        ToolRun.Of([.. Fit, "--max-draws", "4000"]).Refused("target ESS");
    }

    private static double Number(JsonElement json, string key) => json.GetProperty(key).GetDouble();
}
