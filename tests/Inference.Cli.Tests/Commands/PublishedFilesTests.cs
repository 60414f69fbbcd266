using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

/// <summary>Small files in the forms that surveillance systems and other samplers publish, each run as its user would.</summary>
public class PublishedFilesTests
{
    private const string Fit = "epidemic fit --observed incidence --seed 1 ", Quick = " --chains 2 --draws 400";

    [Fact]
    public void TheReferenceCountsConvergeByDefault()
    {
        JsonElement json = Run(Fit + "new_cases_reference.csv --column cases").Json;
        Assert.DoesNotContain(
            json.GetProperty("findings").EnumerateArray(),
            each => $"{each.GetProperty("subject")} {each.GetProperty("severity")}" == "sampling warning");
        Assert.InRange(Median(json, "total_infected"), 710, 750);
    }

    [Fact]
    public void AnEndedOutbreakIsNotForecastToGoOn()
    {
        const string Ended = Fit + "ended_outbreak.csv --column cases --population 8000" + Quick;
        ToolRun plain = Text(Ended).Succeeded();
        Assert.StartsWith("The model does not fit", plain.Out);
        Assert.All(["--reported estimate", "--change"], flag => Assert.Contains(flag, plain.Out));
        Assert.DoesNotContain("2024-07-08", plain.Out);
        Assert.DoesNotContain("still to come", plain.Error);
        Assert.All([" --reported estimate", " --change 2024-04-01"], flag =>
        {
            JsonElement json = Run(Ended + flag).Json;
            Assert.True(json.GetProperty("fits").GetBoolean());
            Assert.InRange(json.GetProperty("forecast")[0].GetProperty("expected").GetProperty("median").GetDouble(), 0, 0.5);
            Near.Equal(7 * Median(json, "infectious_period"), Median(json, "infectious_period_days"), 1e-9);
        });
    }

    [Fact]
    public void RunningTotalsAreRecognisedAndThenFitted()
    {
        const string Totals = Fit + "cumulative_one_correction.csv --column total_cases" + Quick;
        Assert.Contains("--cumulative", Text(Totals).Succeeded().Out);
        Assert.InRange(Median(Run(Totals + " --cumulative").Json, "total_infected"), 710, 750);
    }

    [Fact]
    public void ALineListAndDaysWithoutRowsAreFittedAsTheirWrittenZeros()
    {
        double written = Median(Run(Fit + "zero_days_written.csv --column cases" + Quick).Json, "growth_rate");
        Assert.Equal(written, Median(Run(Fit + "zero_days_omitted.csv --column cases --absent zero" + Quick).Json, "growth_rate"));
        Assert.Equal(written, Median(Run("epidemic fit --seed 1 line_list.csv --line-list onset" + Quick).Json, "growth_rate"));
        Assert.InRange(written, 0.28, 0.34);
    }

    [Fact]
    public void StrataArePooledWithoutTheirTotal()
    {
        using var folder = new TemporaryFolder();
        ToolRun run = Run("risk-ratio strata.csv --pool --out", folder.Path);
        Assert.Contains("row 4: 'Total' was left out", run.Error);
        Assert.Equal(2, run.Json.GetProperty("comparisons").GetArrayLength());
        Assert.All(
            ["mantel_haenszel", "exact"],
            key => Near.Equal(1, run.Json.GetProperty("pooled").GetProperty(key).GetProperty("estimate").GetDouble(), 1e-9));
        Assert.Contains("Ignoring the strata would give 3.286", File.ReadAllText(folder.PathOf("report.html")));
        Assert.Equal(1, Run("risk-ratio strata.csv --where name=old").Json.GetProperty("comparisons").GetArrayLength());
    }

    [Theory]
    [InlineData("confounded.dta")]
    [InlineData("confounded_stata8.dta")]
    [InlineData("confounded.sav")]
    public void ACaseControlStudyIsTheSameFromStataAndSpss(string file)
    {
        const string Study =
            "case-control --set set --case case --exposure coffee --sensitivity 0.9,0.99 --specificity 0.9,0.99 --seed 1 --draws 50 ";
        string Classical(string name) => $"{Run(Study + name).Json.GetProperty("exposures")[0].GetProperty("conditional_logistic")}";
        Assert.Equal(Classical("confounded.csv"), Classical(file));
    }

    [Theory]
    [InlineData("--versus loo_b_1.csv loo_b_2.csv", 2)]
    [InlineData("--versus loo_b_1.csv loo_b_2.csv --versus loo_a_2.csv", 3)]
    public void EachModelKeepsItsOwnChains(string rivals, int models)
    {
        var rows = Run($"loo loo_a_1.csv loo_a_2.csv {rivals}").Json.GetProperty("comparison").EnumerateArray()
            .ToDictionary(row => row.GetProperty("name").GetString(), row => Math.Round(row.GetProperty("elpd").GetDouble(), 1));
        Assert.Equal((models, -22.8, -33.4), (rows.Count, rows["loo_a_1.csv"], rows["loo_b_1.csv"]));
    }

    [Theory]
    [InlineData("summary loo_a_?.csv", "summary loo_a_1.csv loo_a_2.csv")]
    [InlineData("loo loo_a_* --versus *_b_?.csv", "loo loo_a_1.csv loo_a_2.csv --versus loo_b_1.csv loo_b_2.csv")]
    [InlineData("loo --versus loo_b_* loo_a_*", "loo loo_a_1.csv loo_a_2.csv --versus loo_b_1.csv loo_b_2.csv")]
    [InlineData("summary ../diagnos*/chain-?.csv", "summary ../diagnostics")]
    public void WildcardsAreExpandedWhereNoShellHasDoneSo(string typed, string expanded) =>
        Assert.Equal(Run(expanded).Succeeded().Out, Run(typed).Out);

    [Fact]
    public void AWildcardThatMatchesNothingOrTwoRunsIsRefused()
    {
        Run("summary loo_a_1?.csv").Refused("No file matches loo_a_1?.csv");
        Run("summary nowhere/*.csv").Refused("No file matches");
        Run("loo loo_?_?.csv").Refused("different runs");
    }

    [Fact]
    public void FilesOfDifferentRunsAreNeverPooled()
    {
        const string Both = "summary loo_a_1.csv loo_a_2.csv loo_b_1.csv loo_b_2.csv";
        Run(Both).Refused("different runs", "--versus");
        Assert.Equal(4, Run(Both + " --same-run").Json.GetProperty("chains").GetInt32());
        Run("summary loo_a_1.csv loo_a_2.csv loo_b_1.csv").Refused("different runs");
        Run("summary stan_names.csv pathfinder.csv").Refused("differ in their method");
    }

    [Fact]
    public void ApproximateDrawsHaveNoRHat()
    {
        ToolRun run = Run("summary pathfinder.csv");
        JsonProperty only = Assert.Single(run.Json.GetProperty("parameters").EnumerateObject());
        Assert.Equal(("theta", JsonValueKind.Null), (only.Name, only.Value.GetProperty("rhat").ValueKind));
        Assert.Contains("approximate", run.Error);
    }

    [Fact]
    public void AWarningNamesTheFilesOwnColumn() => Assert.Contains("log_lik.3", Run("loo stan_names.csv").Succeeded().Error);

    [Fact]
    public void ACodaChainFindsItsIndex()
    {
        ToolRun run = Run("summary CODAchain1.txt");
        Assert.Equal(["a", "b"], run.Json.GetProperty("parameters").EnumerateObject().Select(each => each.Name));
        Assert.DoesNotContain("The chains disagree", run.Error);
        Assert.All(["CODAindex.txt", "CODAindex.txt CODAchain1.txt"], files => Assert.Equal(run.Out, Run($"summary {files}").Out));
    }

    [Fact]
    public void AColumnOfTextDoesNotChangeTheVerdict()
    {
        using var folder = new TemporaryFolder();
        var random = new RandomStream(1);
        IEnumerable<string> rows =
            Enumerable.Range(0, 8000).Select(i => FormattableString.Invariant($"{i % 4},{Dist.Normal(0, 1).Draw(random)},ok\n"));
        Run("summary", folder.Write("draws.csv", "chain,mu,status\n" + string.Concat(rows)), "--out", folder.PathOf("out")).Succeeded();
        Assert.Contains("The computation can be trusted", File.ReadAllText(folder.PathOf("out/report.html")));
    }

    private static ToolRun Text(string command, params string[] more) =>
        ToolRun.In(TestFiles.Reference("cases"), [.. command.Split(' '), .. more]);

    private static ToolRun Run(string command, params string[] more) => Text(command, [.. more, "--json"]);

    private static double Median(JsonElement json, string name) =>
        json.GetProperty("parameters").GetProperty(name).GetProperty("median").GetDouble();
}
