using Inference.Cli.Tests.Commands;

namespace Inference.Cli.Tests.Runs;

public sealed class ReportFileTests : IDisposable
{
    private static readonly string[] Ratio = ["risk-ratio", "--events", "101,23", "--time", "288,289"];
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFitWritesThePageAndNothingElse()
    {
        ToolRun run = ToolRun.In(
            folder.Path,
            ["case-control", "--counts", "20,8,22,6", "--report", "pages/study.html", "--json", .. CaseControlCommandTests.Brief]);

        Assert.Equal(1, run.Json.GetProperty("exposures").GetArrayLength());
        Assert.Contains("The report is in pages/study.html", run.Error);
        string page = Assert.Single(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories));
        Assert.Contains("<h1>Matched case-control study</h1>", File.ReadAllText(page));
    }

    [Fact]
    public void WithAFolderTooBothGetThePage()
    {
        ToolRun.In(folder.Path, [.. Ratio, "--report", "page.html", "--out", "out"]).Succeeded();
        Assert.Equal(File.ReadAllText(folder.PathOf("out/report.html")), File.ReadAllText(folder.PathOf("page.html")));
    }

    [Fact]
    public void AResumedRunWritesOnlyThePageThatResumeNames()
    {
        ToolRun.In(folder.Path, [.. Ratio, "--report", "first.html", "--out", "out"]).Succeeded();
        File.Delete(folder.PathOf("first.html"));
        ToolRun.In(folder.Path, "resume", "out", "--report", "second.html").Succeeded();

        Assert.Equal(File.ReadAllText(folder.PathOf("out/report.html")), File.ReadAllText(folder.PathOf("second.html")));
        Assert.Contains("give resume its own --report", ToolRun.In(folder.Path, "resume", "out").Succeeded().Error);
        Assert.False(File.Exists(folder.PathOf("first.html")));
    }

    [Fact]
    public void AnEarlierPageIsReplacedOnlyByForce()
    {
        File.WriteAllText(folder.PathOf("page.html"), "mine");
        ToolRun.In(folder.Path, [.. Ratio, "--report", "page.html"]).Refused("page.html exists already", "--force");
        Assert.Equal("mine", File.ReadAllText(folder.PathOf("page.html")));

        ToolRun.In(folder.Path, [.. Ratio, "--report", "page.html", "--force"]).Succeeded();
        Assert.StartsWith("<!DOCTYPE html>", File.ReadAllText(folder.PathOf("page.html")));
    }

    [Theory]
    [InlineData("data.csv", "ends in .html")]
    [InlineData("", "ends in .html")]
    [InlineData("data.csv/page.html", "cannot be written")]
    [InlineData("folder.html", "is a folder")]
    public void APlaceThatCannotTakeThePageIsRefused(string name, string phrase)
    {
        File.WriteAllText(folder.PathOf("data.csv"), "a\n1\n");
        Directory.CreateDirectory(folder.PathOf("folder.html"));
        ToolRun.In(folder.Path, [.. Ratio, "--report", name, "--force"]).Refused(phrase);
    }

    [Fact]
    public void AnInputIsNeverReplaced()
    {
        const string Counts = "exposure,n0_0,n0_1,n1_0,n1_1\nx,20,8,22,6\n";
        File.WriteAllText(folder.PathOf("t.html"), Counts);
        ToolRun.In(folder.Path, ["case-control", "t.html", "--report", "t.html", "--force", .. CaseControlCommandTests.Brief])
            .Refused("is an input");
        Assert.Equal(Counts, File.ReadAllText(folder.PathOf("t.html")));
    }

    [Fact]
    public void ACommandWithNoReportOfItsOwnGetsWhatItPrints()
    {
        var output = new Cli.Output.CommandOutput().Text("Two <b>rows</b>.")
            .Table(new Cli.Output.TextTable("", "first  one", "last").Row("吸烟 a", "", "3").Row("b", "12"))
            .With(new Finding("some-kind", FindingSeverity.Warning, FindingSubject.Input, "Mind the gap."));

        string page = Cli.Runs.PrintedPage.Of("inference loo", output, new()).ToHtml();

        Assert.Contains("Two &lt;b&gt;rows&lt;/b&gt;.", page);
        Assert.Contains("Mind the gap.", page);
        Assert.Matches(">吸烟 a</td><td[^>]*></td><td[^>]*>3</td>", page);
        Assert.Matches(">b</td><td[^>]*>12</td><td[^>]*></td>", page);
    }

    [Fact]
    public void AStudyAndItsStatusHavePagesToo()
    {
        string[] study = ["case-control", "study", "--replicates", "1", "--draws", "20", "--warmup", "30", "--out", "study"];
        ToolRun.In(folder.Path, [.. study, "--report", "study.html"]).Succeeded();
        ToolRun.In(folder.Path, "study", "status", "study", "--report", "status.html").Succeeded();

        Assert.Equal(File.ReadAllText(folder.PathOf("study/report.html")), File.ReadAllText(folder.PathOf("study.html")));
        Assert.Contains("1 of 1 replicate have finished", File.ReadAllText(folder.PathOf("status.html")));
        Assert.DoesNotContain("--force", ToolRun.In(folder.Path, [.. study, "--report", "study.html"]).Error);
    }
}
