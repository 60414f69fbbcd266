using System.Text.Json;

namespace Inference.Cli.Tests.Household;

/// <summary>Small files after real ones that once failed.</summary>
public sealed class HouseholdCaseTests : IDisposable
{
    private const string Short = " --chains 2 --draws 100 --warmup 100 --seed 1 --json";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AStudyRecruitedThroughCasesIsRecognisedAndItsCodesAreNoticed()
    {
        JsonElement fit = Run("fit", "index_recruited.csv", "--susceptibility arm" + Short).Json;

        JsonElement share = fit.GetProperty("share_from_housemates");
        Assert.True(share.GetProperty("lower").GetDouble() < share.GetProperty("upper").GetDouble() - 0.1);
        Assert.Contains(Texts(fit, "warnings"), text => text.Contains("recruited through a case", StringComparison.Ordinal)
            && text.Contains("alpha rests on its prior", StringComparison.Ordinal));
        Assert.Contains(Texts(fit, "notes"), text => text.Contains("--category arm", StringComparison.Ordinal));
    }

    [Fact]
    public void CodesBecomeCategoriesAndIndexCasesAreInNoAttackRate()
    {
        string[][] rows =
            [.. File.ReadLines(TestFiles.Reference("household-cases/index_recruited.csv")).Skip(1).Select(line => line.Split(','))];
        double positive =
            rows.Where(row => row[1] != "0").GroupBy(row => (row[0], row[1])).Average(tests => tests.Any(row => row[4] == "1") ? 1.0 : 0);

        JsonElement fit = Run("fit", "index_recruited.csv", "--susceptibility arm --category arm --index person_id=0" + Short).Json;
        JsonElement counted = Run("attack-rates", "index_recruited.csv", "--index person_id=0 --json").Json;

        Assert.Equal(
            ["beta_susc[arm=3]", "beta_susc[arm=4]"],
            fit.GetProperty("parameters").EnumerateObject().Select(each => each.Name)
                .Where(name => name.Contains("arm", StringComparison.Ordinal)));
        Assert.Equal(positive, fit.GetProperty("contacts_positive").GetProperty("estimate").GetDouble(), 9);
        Assert.Equal(positive, counted.GetProperty("secondary").GetProperty("overall").GetDouble(), 9);
        Assert.Equal(positive, counted.GetProperty("primary").GetProperty("overall").GetDouble(), 9);
    }

    [Fact]
    public void OneMessageNamesEveryMissingColumnWithItsFlag()
    {
        string[] flags = ["--household household", "--person member", "--time swab_date", "--result pcr"];

        ToolRun refused = Run("fit", "own_column_names.csv", "");
        JsonElement fit = Run("fit", "own_column_names.csv", string.Join(' ', flags) + " --age age" + Short).Json;

        Assert.Equal(2, refused.ExitCode);
        Assert.All(flags, flag => Assert.Contains(flag, refused.Error.ReplaceLineEndings(" "), StringComparison.Ordinal));
        Assert.True(fit.GetProperty("parameters").TryGetProperty("phi[child]", out _));
    }

    [Theory]
    [InlineData("day_zero.csv", 1, 3)]
    [InlineData("episodes_only.csv", 6, 6)]
    public void DayZeroAndKnownEpisodesAreFitted(string file, int earliest, int latest)
    {
        JsonElement fit = Run("fit", file, Short).Json, links = Run("chains", file, Short).Json.GetProperty("links");

        Assert.Equal(2, fit.GetProperty("episodes").GetInt32());
        JsonElement link = links.EnumerateArray().Single(each => each.GetProperty("source").GetString() == "1");
        Assert.Equal("2", link.GetProperty("target").GetString());
        Assert.InRange(link.GetProperty("day").GetInt32(), earliest, latest);
    }

    [Fact]
    public void AHiddenFitWritesItsInfectionsAndLikelihoods()
    {
        JsonElement fit = Run("fit", "day_zero.csv", "--infections hidden --loo --out fit" + Short).Json;

        Assert.True(fit.GetProperty("infections").GetProperty("lower").GetDouble() >= 1);
        Assert.Equal(
            fit.GetProperty("loo").GetProperty("elpd").GetDouble(),
            Tool("loo fit/log-lik/chain-1.csv fit/log-lik/chain-2.csv --json").Json.GetProperty("elpd").GetDouble(),
            tolerance: 1e-3);
    }

    private static IEnumerable<string> Texts(JsonElement json, string key) =>
        json.GetProperty(key).EnumerateArray().Select(text => text.GetString()!);

    private ToolRun Run(string command, string file, string flags)
    {
        File.Copy(TestFiles.Reference("household-cases/" + file), folder.PathOf(file), overwrite: true);
        return Tool($"household {command} {file} {flags.Trim()}".Trim());
    }

    private ToolRun Tool(string line) => ToolRun.In(folder.Path, line.Split(' '));
}
