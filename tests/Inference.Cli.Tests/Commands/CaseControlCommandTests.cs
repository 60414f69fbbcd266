using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class CaseControlCommandTests
{
    /// <summary>Flags for one adjusted fit of a few draws.</summary>
    internal static readonly string[] Brief =
        "--sensitivity 0.8,0.99 --specificity 0.9,0.99 --chains 2 --draws 40 --warmup 60 --seed 1".Split(' ');

    private const string Counts = "exposure,n0_0,n0_1,n1_0,n1_1,or_lower,or_upper\ncafé,20,8,22,6,1.5,4.25\n";
    private static readonly string[] People = ["--set", "set", "--case", "case", "--exposure", "x"];

    [Fact]
    public void JsonHasItsFixedShapeAndRepeatsWithTheSeed()
    {
        ToolRun run = ToolRun.Of(["case-control", "models/examples/data/lung-cancer.csv", "--json", .. Brief]);
        JsonElement[] exposures = [.. run.Json.GetProperty("exposures").EnumerateArray()];
        Assert.Equal(["smoking", "cotton dust", "heavy metals"], exposures.Select(exposure => exposure.GetProperty("name").GetString()));
        JsonElement smoking = exposures[0];
        Assert.Equal(242, smoking.GetProperty("sets").GetInt32());
        Near.Equal(4.66969, smoking.GetProperty("conditional_logistic").GetProperty("estimate").GetDouble(), 1e-4);
        Near.Equal(7.43956, smoking.GetProperty("mantel_haenszel").GetProperty("upper").GetDouble(), 1e-4);
        JsonElement[] summaries =
            [smoking.GetProperty("crude"), smoking.GetProperty("informed"), .. smoking.GetProperty("adjusted").EnumerateObject()
                .Select(s => s.Value)];
        Assert.Equal(5, summaries.Length);
        Assert.All(summaries, summary => Assert.Equal(
            "mean sd lower median upper rhat ess_bulk ess_tail mcse_mean",
            string.Join(' ', summary.EnumerateObject().Select(key => key.Name))));
        Assert.All(run.Json.GetProperty("warnings").EnumerateArray(), warning => Assert.Contains($"Warning: {warning}\n", run.Error));
        Assert.Equal(run, ToolRun.Of(["case-control", "models/examples/data/lung-cancer.csv", "--json", "--threads", "1", .. Brief]));
    }

    [Fact]
    public void AnInfiniteEstimateIsSpeltAndHasNoInterval()
    {
        JsonElement exposure = ToolRun.Of(["case-control", "--counts", "9,0,6,2", "--json", .. Brief]).Json.GetProperty("exposures")[0];
        Assert.Equal("""{"estimate":"inf","lower":null,"upper":null}""", JsonSerializer.Serialize(exposure.GetProperty("mantel_haenszel")));
    }

    [Fact]
    public void ThePeopleTableGivesAReadableTableAndCountsWhatIsLeftOut()
    {
        ToolRun run = ToolRun.Of(
            ["case-control", "models/examples/data/matched-people.csv", "--set", "set", "--case", "status", "--exposure", "Raw milk",
                .. Brief]);
        Assert.Contains("raw_milk: 39 sets of a case and ", run.Succeeded().Out);
        Assert.Matches(@"corrected for misreporting +[\d.]+ +[\d.]+ to [\d.]+", run.Out);
        Assert.Contains("left out 2 people with a blank exposure, and 1 set", run.Error);
    }

    [Fact]
    public void EveryWayToGiveTheSameStudyGivesTheSameResults()
    {
        static string Results(byte[] input, params string[] flags) =>
            ToolRun.Run(TestFiles.Root, input, ["case-control", "--json", .. flags, .. Brief]).Json.GetProperty("exposures")[0]
                .GetProperty("adjusted").ToString();

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Counts));
        }

        string people = "set,case,x\n" + string.Concat(new[] { 20, 8, 22, 6 }.SelectMany((sets, cell) =>
            Enumerable.Range(0, sets).Select(i => $"s{cell}-{i},0,{1 + (cell % 2)}\ns{cell}-{i},1,{1 + (cell / 2)}\n")));
        string[] results =
        [
            Results([], "--counts", "20,8,22,6", "--or-prior", "1.5,4.25"),
            Results(Encoding.UTF8.GetBytes(Counts), "-"),
            Results(packed.ToArray(), "-"),
            Results(Encoding.Latin1.GetBytes("Table 2\r\n\r\n" + Counts.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n")), "-"),
            Results([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Counts.Replace(',', '\t').ToUpperInvariant())], "-"),
            Results(Encoding.UTF8.GetBytes(people), ["-", .. People, "--exposed", "2", "--or-prior", "1.5,4.25"]),
            Results(Encoding.UTF8.GetBytes(people), ["-", .. People, "--exposed", "X=2", "--or-prior", "1.5,4.25"]),
        ];
        Assert.Single(results.Distinct());
    }

    [Theory]
    [InlineData("--counts 5,-3,2,1", "Count 2 of --counts is -3")]
    [InlineData("--counts -5,3,2,1", "Count 1 of --counts is -5")]
    [InlineData("--counts 5,3,2.5,1", "Count 3 of --counts is 2.5")]
    [InlineData("--counts 5,3,2,1,7", "There are 5 counts")]
    [InlineData("--counts 5,3,two,1", "'5,3,two,1'")]
    [InlineData("--counts 0,0,0,0", "no matched set")]
    [InlineData("--counts 5,3,2,1 --or-prior 12,6", "12 to 6, but its lower end must come first")]
    [InlineData("--counts 5,3,2,1 --or-prior -1,6", "above 0")]
    [InlineData("--counts 5,3,2,1 --or-prior 6", "2 numbers")]
    [InlineData("--counts 5,3,2,1 --sensitivity 0.99,0.8 --specificity 0.9,0.99", "sensitivity prior is 0.99 to 0.8")]
    [InlineData("--counts 5,3,2,1 --sensitivity 0.8,0.99", "Give both")]
    [InlineData("--counts 5,3,2,1 --sensitivity 0.01,0.2 --specificity 0.01,0.1", "error rates")]
    [InlineData("--counts 5,3,2,1 --draws 100000000", "limit")]
    [InlineData("--counts 5,3,2,1 table.csv", "both")]
    [InlineData("- --set set --case case", "--exposure is missing")]
    [InlineData("- --set set --case case --exposure smoke", "no column 'smoke'")]
    [InlineData("- --set set --case case --exposure x --covariate set", "'set' is the identifier of the sets")]
    [InlineData("- --set set --case case --exposure x --true-exposure x", "'x' is a true exposure")]
    [InlineData("- --exposure x --covariate set", "--set is missing")]
    [InlineData("--counts 5,3,2,1 --covariate age", "--covariate is for a table of people")]
    [InlineData("--counts 5,3,2,1 --sensitivity 51/50 --specificity 1", "--sensitivity is '51/50'")]
    [InlineData("--counts 5,3,2,1 --sensitivity 4.5/50 --specificity 1", "--sensitivity is '4.5/50'")]
    [InlineData("--counts 5,3,2,1 --sensitivity 90 --specificity 1", "Write 80% as 0.8")]
    [InlineData("--counts 5,3,2,1 --sensitivity 0.9 --specificity 0.5 --case-sensitivity 0.4", "the cases' reports would be no better")]
    [InlineData("-", "--set, --case and --exposure")]
    [InlineData("--json", "Name a table")]
    public void BadInputGetsAClearErrorAndExitCodeTwo(string flags, string phrase) =>
        ToolRun.WithInput("set,case,x\nA,1,1\nA,0,0\nB,1,0\nB,1,1\n", ["case-control", .. flags.Split(' ')]).Refused(phrase);

    [Fact]
    public void AnUpperEndOfOneIsNoted() => Assert.Contains(
        "upper end of 1 for the specificity was read as 0.99",
        ToolRun.Of(
            ["case-control", "--counts", "20,8,22,6", .. Brief.Select(word => word == "0.9,0.99" ? "0.9,1" : word)]).Succeeded().Error);

    [Fact]
    public void HostileNamesStayText()
    {
        using var folder = new TemporaryFolder();
        string[] names = ["<script>alert(1)</script>", "../../x", "=1+1", "\e[2Jwiped", "سیگار", "吸烟"];
        string table = "exposure,n0_0,n0_1,n1_0,n1_1\n" + string.Concat(names.Select(name => $"{name},20,8,22,6\n"));
        string output = folder.PathOf("a/b/out");
        ToolRun run = ToolRun.WithInput(table, ["case-control", "-", "--out", output, "--plots", "svg", .. Brief]).Succeeded();

        Assert.DoesNotContain('\e', run.Out + run.Error);
        Assert.All(names.Where(name => name[0] != '\e'), name => Assert.Contains(name + ": 56 sets", run.Out));
        Assert.All(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories), path =>
            Assert.Matches(@"^[\w.\-/\\]+$", Path.GetRelativePath(output, path).Replace(".." + Path.DirectorySeparatorChar, "!")));
        Assert.Equal(3 * names.Length, Directory.GetFiles(output, "posterior.nc", SearchOption.AllDirectories).Length);
        foreach (string file in new[] { "estimates.csv", "grid.csv" })
        {
            Assert.All(File.ReadLines(Path.Combine(output, file)), line => Assert.DoesNotMatch("^\"?=|\e", line));
        }

        string[] pages = [Path.Combine(output, "report.html"), .. Directory.GetFiles(Path.Combine(output, "plots"))];
        Assert.All(pages, page => Assert.DoesNotContain("<script>alert", File.ReadAllText(page)));
        JsonElement saved = JsonElement.Parse(File.ReadAllText(Path.Combine(output, "results.json")));
        Assert.Equal(names, saved.GetProperty("exposures").EnumerateArray().Select(exposure => exposure.GetProperty("name").GetString()));
    }
}
