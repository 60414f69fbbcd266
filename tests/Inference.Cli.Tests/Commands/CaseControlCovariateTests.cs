using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class CaseControlCovariateTests
{
    private const string Samples = "tests/Inference.Cli.Tests/Commands/Samples/case-control/";

    [Fact]
    public void ExposuresSideBySideAreNotCalledAdjusted()
    {
        string text = People("confounded.csv", "--exposure smoker --exposure coffee").Succeeded().Out;

        Assert.Matches(
            @"Odds ratio: 2\.19 \(1\.38 to 3\.49\) as reported; .* corrected for misreporting\.\nAdjusted for no covariates\.", text);
        Assert.Contains("Each exposure stands alone", text);
        Assert.DoesNotMatch(@"(?i)adjusted(?! for)", text);

        // For pairs with no prior, these would repeat the rows above them.
        Assert.DoesNotContain("Mantel-Haenszel", text);
        Assert.DoesNotContain("with the prior", text);
    }

    [Fact]
    public void AConfounderTakesTheEffectAwayAndDoesNotAdjustItself()
    {
        JsonElement exposures =
            People("confounded.csv", "--exposure smoker --exposure coffee --covariate smoker --json").Json.GetProperty("exposures");

        Assert.Equal([0.98, 0.54, 1.78], Rounded(exposures[1].GetProperty("conditional_logistic")));
        Assert.Equal("smoker", Assert.Single(exposures[1].GetProperty("adjusted_for").EnumerateArray()).GetString());
        Assert.Equal("reference conditional_logistic crude adjusted", Keys(exposures[1].GetProperty("covariates").GetProperty("smoker")));
        Assert.Equal("odds_ratio sensitivity specificity case_sensitivity case_specificity", Keys(exposures[1].GetProperty("adjusted")));
        Assert.Equal("", Keys(exposures[0].GetProperty("covariates")));
    }

    [Fact]
    public void SeveralValuesCanCountAsExposed()
    {
        JsonElement exposure = First(People("graded_exposure.csv", "--exposure dose --exposed 1,2 --json"));
        Assert.Equal("[[0,1,2,1]]", JsonSerializer.Serialize(exposure.GetProperty("counts")));
    }

    [Fact]
    public void AGradedExposureIsNotCorrectedAndSaysWhy()
    {
        ToolRun run = People("graded_exposure.csv", "--exposure dose --json");

        // The four pairs differ by 2, 1, -1 and 1, so the score is 0 where 2 / (1 + λ²) + (2 - λ) / (1 + λ) is.
        double ratio = First(run).GetProperty("conditional_logistic").GetProperty("estimate").GetDouble();
        Near.Equal(0, (2 / (1 + (ratio * ratio))) + ((2 - ratio) / (1 + ratio)), 0, 1e-6);
        Assert.Equal(JsonValueKind.Null, First(run).GetProperty("adjusted").ValueKind);
        Assert.Matches("is graded.*not corrected.*--exposed", run.Error);
    }

    [Fact]
    public void ASetWithTwoCasesIsAnalysed() =>
        Assert.Equal([2, 0.18, 22.06], Rounded(First(People("two_cases.csv", "--exposure x --json")).GetProperty("conditional_logistic")));

    [Theory]
    [InlineData("")]
    [InlineData("--exposure exposed")]
    [InlineData("--exposure case_exposed,control_exposed")]
    public void ARowForEachPairIsAnalysed(string flags) =>
        Assert.Equal("[[1,1,2,1]]", JsonSerializer.Serialize(First(Run("pair_per_row.csv", flags + " --json")).GetProperty("counts")));

    [Fact]
    public void EveryFormOfAccuracyReachesTheFitAndItsFiles()
    {
        using var folder = new TemporaryFolder();
        string line = "case-control models/examples/data/solvents.csv --set set --case status --exposure solvents --covariate job "
            + "--true-exposure solvents_on_record --sensitivity 0.5,0.95 --case-sensitivity 45/50 --specificity 0.96 "
            + "--chains 2 --draws 40 --warmup 60 --seed 1 --json --out";
        ToolRun run = ToolRun.Of([.. line.Split(' '), folder.Path]);

        JsonElement exposure = First(run);
        Assert.Equal(0.96, exposure.GetProperty("adjusted").GetProperty("case_specificity").GetProperty("upper").GetDouble());
        Assert.Equal("job[farming] job[manual]", Keys(exposure.GetProperty("covariates")));
        Assert.Equal((134, 7), (exposure.GetProperty("validated").GetInt32(), exposure.GetProperty("blank_reports").GetInt32()));
        Assert.Contains("adjusted,covariate_odds_ratio[job[manual]],", File.ReadAllText(folder.PathOf("estimates.csv")));
        Assert.Contains(",case_sensitivity,", File.ReadAllText(folder.PathOf("grid.csv")));
        Assert.Equal(1 + (11 * 11), File.ReadAllLines(folder.PathOf("bias.csv")).Length);
        Assert.Equal(run.Out, ToolRun.Of("resume", folder.Path, "--json").Out);
    }

    [Fact]
    public void AStudyShowsTheUncorrectedOddsRatioBesideTheCorrectedAndKeepsItsPriors()
    {
        using var folder = new TemporaryFolder();
        string line = "case-control study --replicates 2 --sets 40 --covariates 1 --true-case-sensitivity 0.95 --sensitivity 45/50 "
            + "--specificity 0.9 --draws 40 --warmup 60 --seed 1 --json --out study";
        JsonElement json = ToolRun.In(folder.Path, line.Split(' ')).Json;

        Assert.Equal(
            "odds_ratio odds_ratio_as_reported sensitivity case_sensitivity covariate_odds_ratio[z1]",
            Keys(json.GetProperty("parameters")));
        Assert.Contains("2 of 2 replicates are done", ToolRun.In(folder.Path, line.Split(' ')).Succeeded().Error);
        ToolRun.In(folder.Path, line.Replace("45/50", "44/50").Split(' ')).Refused("correct was '45'");
    }

    private static ToolRun Run(string file, string flags) => ToolRun.Of(
        ["case-control", Samples + file, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. CaseControlCommandTests.Brief]);

    private static ToolRun People(string file, string flags) => Run(file, "--set set --case case " + flags);

    private static JsonElement First(ToolRun run) => run.Json.GetProperty("exposures")[0];

    private static string Keys(JsonElement json) => string.Join(' ', json.EnumerateObject().Select(key => key.Name));

    private static double[] Rounded(JsonElement interval) =>
        [.. interval.EnumerateObject().Select(each => Math.Round(each.Value.GetDouble(), 2))];
}
