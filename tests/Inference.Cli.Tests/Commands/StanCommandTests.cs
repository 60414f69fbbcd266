using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class StanCommandTests
{
    private const string Program = "models/examples/stan/hospitals.stan", Data = "models/examples/stan/hospitals.json";
    private const string Mean =
        "data { int N; vector[N] y; } parameters { real m; } model { y ~ normal(m, 1); } generated quantities { real twice = 2 * m; }";

    [Fact]
    public void ATableGivesTheExactPosteriorByEachMethod()
    {
        using var folder = new TemporaryFolder();
        string[] fit =
            ["sample", folder.Write("mean.stan", Mean), "--data", folder.Write("y.csv", "y\n1\n2\n6\n7\n"), "--seed", "1", "--json"];
        JsonElement Twice(string method) => ToolRun.Of([.. fit, "--method", method]).Json.GetProperty("parameters").GetProperty("twice");

        foreach (JsonElement twice in new[] { Twice("nuts"), Twice("laplace") })
        {
            Near.MonteCarlo(8, twice.GetProperty("mean").GetDouble(), twice.GetProperty("mcse_mean").GetDouble());
        }

        Near.Equal(8, Twice("mode").GetProperty("mode").GetDouble(), 1e-6);
    }

    [Fact]
    public void ATableIsFilteredWhateverItsFileAndHeadersAreCalled()
    {
        using var folder = new TemporaryFolder();
        string[] fit = ["sample", folder.Write("mean.stan", Mean), "--method", "mode", "--where", "site=a", "--json", "--data"];

        JsonElement result = ToolRun.Of([.. fit, folder.Write("y.txt", "Y,site\n1,a\n2,a\n60,b\n")]).Json;
        Near.Equal(3, result.GetProperty("parameters").GetProperty("twice").GetProperty("mode").GetDouble(), 1e-6);
        Assert.Contains("no --data is a table", ToolRun.Of([.. fit, folder.Write("y.R", "N <- 2\ny <- c(1, 3)")]).Error);
    }

    [Fact]
    public void AnOutputFolderHasStansColumnsAndServesLooAndResume()
    {
        using var folder = new TemporaryFolder();
        string output = folder.PathOf("fit");

        JsonElement fit =
            ToolRun.Of("sample", Program, "--data", Data, "--seed", "1", "--draws", "100", "--loo", "--out", output, "--json").Json;

        string[] chains = Directory.GetFiles(output, "chain-?.csv");
        string header = File.ReadLines(chains[0]).First(line => line[0] != '#');
        Assert.Contains(",risk.5,in_100_elsewhere,log_lik.1,", header, StringComparison.Ordinal);
        Assert.True(fit.GetProperty("parameters").TryGetProperty("risk[5]", out _) && fit.GetProperty("gradients").GetInt64() > 400);
        Assert.Contains("risk[5]", File.ReadAllText(Path.Combine(output, "report.html")), StringComparison.Ordinal);
        Assert.True(File.Exists(Path.Combine(output, "posterior.nc")));
        Near.Equal(
            fit.GetProperty("loo").GetProperty("elpd").GetDouble(),
            ToolRun.Of(["loo", .. chains, "--json"]).Json.GetProperty("elpd").GetDouble(),
            1e-9);
        Assert.Equal(
            fit.GetProperty("parameters").GetRawText(), ToolRun.Of("resume", output, "--json").Json.GetProperty("parameters").GetRawText());
    }

    [Fact]
    public void TheLogDensityHasAllConstants()
    {
        using var folder = new TemporaryFolder();
        JsonElement result = ToolRun.Of(
            "log-density", folder.Write("mean.stan", Mean), "--data", folder.Write("y.R", "N <- 2\ny <- c(1, 3)"),
            "--at", folder.Write("at.json", "{\"m\": 1}"), "--json").Json;

        Near.Equal(-2 - Math.Log(2 * Math.PI), result.GetProperty("log_density").GetDouble(), 1e-14);
    }

    [Fact]
    public void BadInputExitsWithTwo()
    {
        using var folder = new TemporaryFolder();
        ToolRun.Of("check", Program).Succeeded();
        Assert.Equal(7, ToolRun.Of("check", Program, "--data", Data, "--json").Json.GetProperty("dimension").GetInt32());
        ToolRun.Of("check", folder.Write("bad.stan", "model {\n  y ~ normal(0, 1);\n}")).Refused("line 2", "no variable y", "^");
        ToolRun.Of("check", Program, "--data", folder.Write("short.json", "{\"N\": 1}")).Refused("H is not in");
        ToolRun.Of("sample", Program, "--seed", "1").Refused("no data were given");
        ToolRun.Of("sample", Program, "--data", Data, "--seed", "1", "--init", folder.Write("init.json", "{\"spred\": 1}"))
            .Refused("Did you mean spread?");
    }

    [Fact]
    public void CtrlCStopsAnEndlessLoop()
    {
        using var folder = new TemporaryFolder();
        string[] arguments = ["sample", folder.Write("loop.stan", "transformed data { while (1) { } }")];

        Assert.Equal(130, ToolRun.Run(folder.Path, [], arguments, terminal => terminal.Interrupt()).ExitCode);
    }
}
