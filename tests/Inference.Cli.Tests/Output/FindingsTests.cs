using System.Text.Json;

namespace Inference.Cli.Tests.Output;

public sealed class FindingsTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheJsonHasAFindingForEachWarningWithAdviceThatNamesAFlag()
    {
        JsonElement json = ToolRun.Of(
            "case-control", "--counts", "55,18,8,40,81,40", "--sensitivity", "0.8,0.99", "--specificity", "0.9,0.99",
            "--draws", "20", "--seed", "1", "--json").Json;

        JsonElement[] warnings = [.. json.GetProperty("findings").EnumerateArray().Where(each => Text(each, "severity") == "warning")];
        Assert.Equal(
            json.GetProperty("warnings").EnumerateArray().Select(each => each.GetString()), warnings.Select(each => Text(each, "text")));
        Assert.EndsWith(
            "(--ess 400 goes on until they suffice).", Text(warnings.Single(each => Text(each, "kind") == "low-ess"), "text"));
    }

    [Fact]
    public void ANoteOnTheInputLeavesTheVerdictOnTheSamplingAlone()
    {
        var random = new RandomStream(1);
        folder.Write("draws.csv", "x,remark\n" + string.Concat(Enumerable.Range(0, 4000).Select(_ =>
            FormattableString.Invariant($"{random.NextNormal()},fine\n"))));

        JsonElement json = ToolRun.In(folder.Path, "summary", "draws.csv", "--out", "out", "--json").Json;

        Assert.Equal("unused-column", Text(Assert.Single(json.GetProperty("findings").EnumerateArray()), "kind"));
        Assert.Contains("sampling passed every check", File.ReadAllText(folder.PathOf("out/report.html")));
    }

    private static string Text(JsonElement finding, string key) => finding.GetProperty(key).GetString();
}
