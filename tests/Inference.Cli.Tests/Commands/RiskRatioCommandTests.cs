using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class RiskRatioCommandTests
{
    [Fact]
    public void TheJsonHasEachIntervalWithNullAndInfWhereTheyBelong()
    {
        JsonElement json = ToolRun.Of("risk-ratio", "--events", "6,0", "--time", "40,55", "--json").Json;
        JsonElement intervals = json.GetProperty("intervals");
        Assert.Equal(
            ["log", "score", "likelihood-ratio", "gradient", "exact", "bayes"], intervals.EnumerateObject().Select(method => method.Name));
        Assert.Equal("inf", json.GetProperty("estimate").GetString());
        Assert.Equal(JsonValueKind.Null, intervals.GetProperty("log").ValueKind);
        Near.Equal(2.147621616, intervals.GetProperty("score")[0].GetDouble(), 1e-7);
        Assert.Equal("inf", intervals.GetProperty("score")[1].GetString());
        Assert.Equal(1, json.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void ATableGivesAComparisonARowAndItsNamesStayText()
    {
        using var folder = new TemporaryFolder();
        folder.Write("in.csv", "name,x1,n1,x0,n0\n<script>alert(1)</script>,101,288,23,289\n=1+1,0,40,0,40\n");
        JsonElement rows = ToolRun.In(folder.Path, "risk-ratio", "in.csv", "--out", "out", "--json").Json.GetProperty("comparisons");
        Near.Equal(4.406551932, rows[0].GetProperty("estimate").GetDouble(), 1e-8);
        Assert.Equal(JsonValueKind.Null, rows[1].GetProperty("estimate").ValueKind);
        Assert.DoesNotContain("<script>alert", File.ReadAllText(folder.PathOf("out/report.html")));
        Assert.DoesNotContain(File.ReadLines(folder.PathOf("out/intervals.csv")), line => line.StartsWith('='));
    }

    [Fact]
    public void CoverageIsExactUnlessReplicatesAreAskedFor()
    {
        string[] setting = ["risk-ratio", "coverage", "--time", "100", "--rate", "0.2", "--ratio", "1", "--json"];
        JsonElement exact = ToolRun.Of(setting).Json.GetProperty("settings")[0].GetProperty("methods");
        Near.Equal(0.95423, exact.GetProperty("log").GetProperty("coverage").GetDouble(), 1e-4);
        Assert.Equal("inf", exact.GetProperty("gradient").GetProperty("mean_width").GetString());

        string[] simulated = [.. setting, "--replicates", "500", "--seed", "4"];
        ToolRun run = ToolRun.Of(simulated);
        Assert.Equal(run.Out, ToolRun.Of(simulated).Out);
        Assert.InRange(run.Json.GetProperty("settings")[0].GetProperty("methods").GetProperty("log").GetProperty("coverage_se").GetDouble(),
            0.003, 0.02);
    }

    [Theory]
    [InlineData("--events -1,3 --time 1,1", "is -1")]
    [InlineData("--events 1.5,3 --time 1,1", "whole number")]
    [InlineData("--events 1,3 --time 0,1", "person-time of the exposed is 0")]
    [InlineData("--events 1,3 --time 1,1 --level 95", "above 0 and below 1")]
    [InlineData("--events 1,3", "both --events and --time")]
    [InlineData("--events 1,3 --time 1,1 --plots svg", "needs --out")]
    [InlineData("coverage --level 0", "above 0 and below 1")]
    public void BadInputIsRefused(string arguments, string phrase) => ToolRun.Of(["risk-ratio", .. arguments.Split(' ')]).Refused(phrase);
}
