using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Inference.Models.Household;

namespace Inference.Cli.Tests.Runs;

/// <summary>Folders that the tool's first release wrote, each beside its input.</summary>
public sealed class ReleasedRunTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public ReleasedRunTests() =>
        ZipFile.ExtractToDirectory(TestFiles.InRepository("tests/Inference.Cli.Tests/Runs/Samples/runs-1.0.0.zip"), folder.Path);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("case-control-finished")]
    [InlineData("case-control-warm-up")]
    [InlineData("case-control-sampling")]
    [InlineData("case-control-gibbs-sampling")]
    [InlineData("household-finished")]
    [InlineData("household-warm-up")]
    [InlineData("household-sampling")]
    [InlineData("epidemic-sampling")]
    public void ARunKeepsEveryDrawAndEndsOnTheAnswerOfAFreshOne(string name)
    {
        string place = folder.PathOf(name), run = Path.Combine(place, "out");
        Dictionary<string, string[]> stored =
            Directory.GetFiles(run, "chain-?.csv", SearchOption.AllDirectories).ToDictionary(path => path, Draws);
        JsonNode record = JsonNode.Parse(File.ReadAllText(Path.Combine(run, "inference-run.json")));
        string[] command = [.. record["arguments"].AsArray().Select(word => (string)word).TakeWhile(word => word != "--chains")];

        JsonElement resumed = ToolRun.In(place, "resume", "out", "--json").Json;

        Assert.All(stored, file => Assert.Equal(250, Draws(file.Key).Length));
        Assert.All(stored, file => Assert.Equal(file.Value, Draws(file.Key)[..file.Value.Length]));
        Assert.Contains(
            resumed.GetProperty("findings").EnumerateArray(), each => $"{each.GetProperty("kind")}" == "resumed-across-releases");
        JsonElement fresh = ToolRun.In(place, [.. command, "--seed", "2", "--json"]).Json;
        Assert.NotEmpty(Summaries(resumed));
        Assert.All(Summaries(fresh).Zip(Summaries(resumed)), pair => Near.MonteCarlo(
            pair.First.GetProperty("mean").GetDouble(),
            pair.Second.GetProperty("mean").GetDouble(),
            double.Hypot(pair.First.GetProperty("mcse_mean").GetDouble(), pair.Second.GetProperty("mcse_mean").GetDouble())));

        static string[] Draws(string path) => [.. File.ReadLines(path).Where(line => !line.StartsWith('#')).Skip(1)];

        static JsonElement[] Summaries(JsonElement json) => json.TryGetProperty("exposures", out JsonElement exposures)
            ? [exposures[0].GetProperty("crude"), exposures[0].GetProperty("adjusted").GetProperty("odds_ratio")]
            : [.. json.GetProperty("parameters").EnumerateObject().Take(3).Select(each => each.Value)];
    }

    [Theory]
    [InlineData("household-finished")]
    [InlineData("household-warm-up")]
    [InlineData("household-sampling")]
    public void AHouseholdRunWithOtherDataIsRefusedFromCSharpToo(string name)
    {
        HouseholdOptions options = HouseholdOptions.Read(folder.PathOf($"{name}/settings.json"));
        HouseholdTests tests = HouseholdTests.Read(folder.PathOf($"{name}/tests.csv"), options);
        var sampling = new SampleOptions { OutputFolder = folder.PathOf($"{name}/out"), Resume = true };

        Assert.Contains(
            "have changed",
            Assert.Throws<InputException>(() => HouseholdTransmission.Fit(tests, options with { Delta = 0.1 }, sampling)).Message);
        Assert.True(HouseholdTransmission.Fit(tests, options, sampling).Posterior.IsComplete);
    }

    [Fact]
    public void AHalfDoneStudyKeepsItsReplicatesAndRunsTheRest()
    {
        Dictionary<string, string> stored = Directory.GetFiles(folder.PathOf("study/out/replicates"), "*.json", SearchOption.AllDirectories)
            .ToDictionary(path => path, File.ReadAllText);

        ToolRun run = ToolRun.In(folder.PathOf("study"), "case-control", "study", "--replicates", "12", "--out", "out", "--json");

        Assert.Equal((0, 3), (run.Json.GetProperty("missing").GetInt32(), run.Json.GetProperty("seed").GetInt32()));
        Assert.Contains("5 of 12 replicates are done already", run.Error);
        Assert.All(stored, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
    }
}
