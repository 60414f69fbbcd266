using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class DrawsCommandTests
{
    private const string StanFile = """
        # model = example
        # num_samples = 3
        # num_warmup = 2
        # save_warmup = 1
        lp__,divergent__,theta.1,theta.2
        -9,1,100,100
        -9,1,100,100
        # Adaptation terminated
        -1,0,1,10
        -2,1,2,20
        -3,0,6,30

        """;

    private static readonly string[] Chains =
        [.. Enumerable.Range(1, 4).Select(chain => TestFiles.Reference($"diagnostics/chain-{chain}.csv"))];
    private static readonly JsonElement Expected = TestFiles.ReferenceJson("diagnostics/expected.json");

    [Fact]
    public void SummaryAgreesWithR()
    {
        ToolRun run = ToolRun.Of(["summary", "--json", .. Chains]);
        foreach (JsonProperty parameter in Expected.GetProperty("parameters").EnumerateObject())
        {
            foreach (JsonProperty figure in parameter.Value.EnumerateObject())
            {
                double actual = run.Json.GetProperty("parameters").GetProperty(parameter.Name).GetProperty(figure.Name).GetDouble();
                double tolerance = figure.Name is "ess_bulk" or "ess_tail" or "mcse_mean" ? 0.005 : 1e-6;
                Near.Equal(figure.Value.GetDouble(), actual, tolerance, what: $"{figure.Name} of {parameter.Name}");
            }
        }

        Assert.Contains("The chains disagree", run.Error);
    }

    [Fact]
    public void LooAgreesWithR()
    {
        (JsonElement expected, JsonElement actual) = (Expected.GetProperty("loo"), ToolRun.Of(["loo", "--json", .. Chains]).Json);
        Assert.All(["elpd", "se", "p_loo"], key => Near.Equal(
            expected.GetProperty(key).GetDouble(), actual.GetProperty(key).GetDouble(), 0, 1e-3));
        Assert.Equal(
            expected.GetProperty("pareto_k").Deserialize<double[]>(), actual.GetProperty("pareto_k").Deserialize<double[]>(), (a, b) =>
                Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void LooRanksModels()
    {
        using var folder = new TemporaryFolder();
        folder.Write("worse.csv", "log_lik.1,log_lik.2\n" + string.Concat(Enumerable.Repeat("-3,-9\n", 30)));
        folder.Write("better.csv", "log_lik.1,log_lik.2\n" + string.Concat(Enumerable.Repeat("-1,-2\n", 30)));
        JsonElement json = ToolRun.In(folder.Path, "loo", "worse.csv", "--versus", "better.csv", "--json").Json;
        Assert.Equal("[null,null]", JsonSerializer.Serialize(json.GetProperty("pareto_k")));
        Assert.Equal(
            [("better.csv", 0), ("worse.csv", -9)],
            json.GetProperty("comparison").EnumerateArray().Select(
                row => (row.GetProperty("name").GetString(), row.GetProperty("difference").GetInt32())));
    }

    [Fact]
    public void AFolderAndOneShuffledEuropeanTableGiveTheSameSummaryAsTheFiles()
    {
        string header = "\"\";.chain;.iteration;" + File.ReadLines(Chains[0]).First().Replace(',', ';');
        string[] rows = [.. Chains.SelectMany((path, chain) => File.ReadLines(path).Skip(1).Select((line, draw) =>
            $"{(chain * 500) + draw + 1};{chain + 1};{draw + 1};{line.Replace(',', ';').Replace('.', ',')}"))];
        new Random(1).Shuffle(rows);
        string expected = ToolRun.Of(["summary", "--json", .. Chains]).Succeeded().Out;
        Assert.Equal(expected, ToolRun.WithInput(string.Join("\r\n", [header, .. rows]), "summary", "-", "--json").Succeeded().Out);
        Assert.Equal(expected, ToolRun.Of("summary", TestFiles.Reference("diagnostics"), "--json").Out);
    }

    [Fact]
    public void AStanFileLosesItsWarmupAndKeepsItsNames()
    {
        JsonElement json = ToolRun.WithInput(StanFile, "summary", "-", "--json").Json;
        Assert.Equal(
            [("theta.1", 3), ("theta.2", 20)],
            json.GetProperty("parameters").EnumerateObject().Select(
                row => (row.Name, (int)Math.Round(row.Value.GetProperty("mean").GetDouble()))));
        Assert.Equal(1, json.GetProperty("divergences").GetInt32());
    }

    [Fact]
    public void SavedWarmupIsNeverTakenForDraws() => ToolRun.WithInput(StanFile.Replace(',', ';'), "summary", "-").Refused("warm-up");

    [Theory]
    [InlineData("summary", "a,b\n1,2\n3,oops\n", "row 3, column 'b'")]
    [InlineData("summary", "a,b\n", "no draws")]
    [InlineData("summary", "iteration,value\n1,0.5\n1,0.7\n", "is in row 2 too")]
    [InlineData("loo", "a,b\n1,2\n3,4\n", "log_lik")]
    public void BadDrawsAreRefused(string command, string table, string phrase) => ToolRun.WithInput(table, command, "-").Refused(phrase);

    [Fact]
    public void FilesMustBeDistinctChainsOfOneModel()
    {
        ToolRun.Of("summary", Chains[0], Chains[0]).Refused("named twice");
        ToolRun.WithInput("independent\n1.5\n", "summary", Chains[0], "-").Refused("differ in the column 'sticky'");
    }
}
