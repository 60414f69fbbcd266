using System.Text.Json;

namespace Inference.Cli.Tests.Studies;

public sealed class StudyCommandTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AHouseholdStudyGoesOnWithItsOwnSeedAndIsGatheredAgain()
    {
        const string Study = "household study --out s --households 20 --chains 1 --draws 100 --warmup 100 --json --replicates ";
        long seed = Run(Study + "2").Json.GetProperty("seed").GetInt64();
        ToolRun longer = Run(Study + "3");
        Assert.Contains("2 of 3 replicates are done already", longer.Error);
        Assert.Equal((seed, 3), (longer.Json.GetProperty("seed").GetInt64(), longer.Json.GetProperty("replicates").GetInt32()));
        JsonElement beta1 = longer.Json.GetProperty("parameters").GetProperty("beta1");
        Assert.All(
            "coverage bias mean_width rank_p_value".Split(' '),
            key => Assert.Equal(JsonValueKind.Number, beta1.GetProperty(key).ValueKind));
        Assert.Contains("Ranks of the truth", File.ReadAllText(folder.PathOf("s/report.html")));

        Assert.Equal(longer.Out, Run("study gather s --json").Out);
        Assert.Equal(3, Run("study status s --json").Json.GetProperty("finished").GetInt32());
        Run(Study + "3 --test-interval 2").Refused("test_intervals was not set", "--force");
    }

    [Fact]
    public void MoreSetsGiveNarrowerIntervalsAndALargeEffectIsFound()
    {
        JsonElement[] designs = [.. Run(
            "case-control study --replicates 4 --odds-ratio 4 --sets 40,4000 --or-prior 0.2,10 --draws 200 --seed 1 --out s --json")
            .Json.GetProperty("designs").EnumerateArray().Select(design => design.GetProperty("parameters").GetProperty("odds_ratio"))];
        Assert.True(designs[1].GetProperty("mean_width").GetDouble() < designs[0].GetProperty("mean_width").GetDouble());
        Assert.Equal(1, designs[1].GetProperty("power").GetDouble());
        Assert.Equal(JsonValueKind.Null, designs[1].GetProperty("rank_p_value").ValueKind);
        Assert.Contains("Power, by sets", File.ReadAllText(folder.PathOf("s/report.html")));
    }

    [Fact]
    public void SomeoneElsesReportIsNotReplaced()
    {
        folder.Write("report.html", "mine");
        Run("case-control study --replicates 1 --out .").Refused("report.html exists already");
    }

    [Theory]
    [InlineData("household study --out s", "--replicates")]
    [InlineData("household study --replicates 2", "--out")]
    [InlineData("household study --replicates 2 --out s --households 10,x", "--households is '10,x'")]
    [InlineData("household study --replicates 2 --out s --partition short", "Add --slurm")]
    [InlineData("case-control study --replicates 2 --out s --truth prior --odds-ratio 2", "drawn from the priors")]
    [InlineData("study gather s", "holds no study")]
    public void AMistakeIsRefusedAndLeavesNothing(string line, string phrase)
    {
        Run(line).Refused(phrase);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
    }

    private ToolRun Run(string line) => ToolRun.In(folder.Path, line.Split(' '));
}
