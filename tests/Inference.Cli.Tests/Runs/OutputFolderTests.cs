using Inference.Cli.Runs;
using Inference.Cli.Tests.Commands;

namespace Inference.Cli.Tests.Runs;

public sealed class OutputFolderTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFitWritesItsDrawsTablesAndReport()
    {
        ToolRun run = Fit("smoking", "--json").Succeeded();
        string[] expected =
        [
            "report.html", "estimates.csv", "grid.csv", "results.json",
            "1-smoking/crude/chain-1.csv", "1-smoking/informed/posterior.nc", "1-smoking/adjusted/chain-2.csv",
        ];
        Assert.All(expected, name => Assert.True(File.Exists(folder.PathOf("out/" + name)), name));
        Assert.Equal(run.Out, File.ReadAllText(folder.PathOf("out/results.json")));
        Assert.Contains("case-control counts.csv", File.ReadAllText(folder.PathOf("out/report.html")));

        string adjusted =
            run.Json.GetProperty("exposures")[0].GetProperty("adjusted").GetProperty("odds_ratio").GetProperty("median").ToString();
        Assert.Contains($"\"median\": {adjusted}", ToolRun.In(folder.Path, "summary", "out/1-smoking/adjusted", "--json").Succeeded().Out);
    }

    [Fact]
    public void AnEarlierRunGoesOnlyWithForceAndTheUsersFilesStay()
    {
        Fit("smoking").Succeeded();
        string[] own = ["out/notes.txt", "out/checkpoint.docx", "out/1-smoking/crude/mine.csv"];
        Array.ForEach(own, name => folder.Write(name, "mine"));
        string[] before = Contents();

        Fit("dust").Refused("earlier run", "--force");
        Fit("dust", "--force", "--or-prior", "3,2").Refused("lower end");
        Assert.Equal(before, Contents());

        Fit("dust", "--force").Succeeded();
        Assert.All(own, name => Assert.Equal("mine", File.ReadAllText(folder.PathOf(name))));
        Assert.Equal(["crude", "mine.csv"],
        Directory.GetFileSystemEntries(folder.PathOf("out/1-smoking"), "*", SearchOption.AllDirectories).Select(Path.GetFileName));
    }

    [Theory]
    [InlineData("report.html")]
    [InlineData("grid.csv")]
    [InlineData("1-smoking/crude/chain-1.csv")]
    public void AUsersFileOfTheSameNameIsNotOverwritten(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder.PathOf("out/" + name)));
        string path = folder.Write("out/" + name, "mine");
        Fit("smoking").Refused("exists already");
        Assert.Equal("mine", File.ReadAllText(path));
    }

    [Fact]
    public void ForceNeverRemovesTheInput()
    {
        Fit("smoking").Succeeded();
        string[] before = Contents();
        ToolRun.In(folder.Path, "summary", "out/1-smoking/crude", "--out", "out", "--force").Refused("is an input");
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void ARecordCannotLeadForceOutOfTheFolder()
    {
        string precious = folder.Write("precious.txt", "mine");
        Directory.CreateDirectory(folder.PathOf("out"));
        var record = new RunRecord { Arguments = [], WorkingDirectory = folder.Path, Inputs = [], Fits = [], Files = ["../precious.txt"] };
        folder.Write("out/" + RunRecord.FileName, record.ToJson());
        Fit("smoking", "--force").Refused("outside its folder");
        Assert.True(File.Exists(precious));
    }

    [Fact]
    public void ARefusedRunLeavesNothingInTheWayOfTheNext()
    {
        ToolRun.In(folder.Path, "case-control", "--counts", "1,2,3,4", "--draws", "100000000", "--out", "out").Refused("limit");
        Assert.Empty(Contents());
    }

    [Fact]
    public void AnUnwritableFolderIsRefusedBeforeSampling()
    {
        folder.Write("out", "a file");
        Fit("smoking").Refused("not a folder");
        ToolRun.In(folder.Path, "case-control", "counts.csv", "--out", "out/below").Refused("out/below cannot be written to");
    }

    [Fact]
    public void TwoRunsCannotShareAFolder()
    {
        var record = new RunRecord { Arguments = [], WorkingDirectory = folder.Path, Inputs = [], Fits = [], Files = [] };
        using OutputFolder busy =
            OutputFolder.Create(folder.PathOf("out"), record, force: false, new(Stream.Null, TextWriter.Null, TextWriter.Null));
        Fit("smoking", "--force").Refused("Another run");
    }

    private ToolRun Fit(string exposure, params string[] flags)
    {
        folder.Write("counts.csv", $"exposure,n0_0,n0_1,n1_0,n1_1\n{exposure},20,8,22,6\n");
        return ToolRun.In(folder.Path, ["case-control", "counts.csv", "--out", "out", .. CaseControlCommandTests.Brief, .. flags]);
    }

    private string[] Contents() =>
        [.. Directory.GetFiles(folder.PathOf("out"), "*", SearchOption.AllDirectories).Order()
            .Select(path => path + File.ReadAllText(path))];
}
