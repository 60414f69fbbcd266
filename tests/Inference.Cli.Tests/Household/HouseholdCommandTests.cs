using System.Text.Json;

namespace Inference.Cli.Tests.Household;

public sealed class HouseholdCommandTests : IDisposable
{
    private const string Header = "hh_id,person_id,role,day_index,test_result";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ASimulatedStudyIsFittedTracedAndCounted()
    {
        folder.Write("study.json", """
            { "end": "2024-09-30", "simulation": { "parameters": { "alpha": 0.004 }, "test_interval": 2,
              "covariates": [{ "name": "vaccinated", "coverage": { "default": 0.5 }, "efficacy": 0.5 }] } }
            """);
        JsonElement simulated = Run("simulate --config study.json --households 15 --seed 1 --out study --json").Json;
        const string Fit =
            "fit study/tests.csv --susceptibility vaccinated --infectivity vaccinated --chains 2 --draws 50 --warmup 80 --seed 1 --json";

        ToolRun fit = Run(Fit + " --out fit");
        JsonElement links =
            Run("chains study/tests.csv --known --config study/settings.json --threshold 0.5 --seed 1 --json").Json.GetProperty("links");
        JsonElement rates = Run("attack-rates study/infections.csv --pooling pooled --json").Json;

        Assert.Equal(simulated.GetProperty("people").GetInt32(), fit.Json.GetProperty("people").GetInt32());
        Assert.Equal(15, fit.Json.GetProperty("households").GetInt32());
        Assert.All(
            ["beta1", "beta2", "alpha", "vl_midpoint", "vl_slope", "phi[infant]", "kappa[infant]", "beta_susc[vaccinated]",
                "beta_inf[vaccinated]"],
            name => Assert.True(fit.Json.GetProperty("parameters").GetProperty(name).GetProperty("sd").GetDouble() > 0));
        Assert.Equal(fit.Out, Run(Fit + " --threads 1").Out);
        Assert.Equal("target,hh_id,day,source,prob", File.ReadLines(folder.PathOf("fit/links.csv")).First());
        Assert.DoesNotContain("infection_day", File.ReadAllText(folder.PathOf("fit/chain-1.csv")), StringComparison.Ordinal);
        Assert.Contains(links.EnumerateArray(), link => link.GetProperty("source").GetString() == "community");
        Assert.All(links.EnumerateArray(), link => Assert.InRange(link.GetProperty("prob").GetDouble(), 0.5, 1));
        Assert.InRange(rates.GetProperty("primary").GetProperty("overall").GetDouble(), 0.2, 0.9);
        Assert.True(rates.GetProperty("secondary").GetProperty("by_role").GetProperty("adult").GetProperty("n_suscept").GetInt32() > 0);
        Run("attack-rates fit/episodes.csv --generation all-subsequent").Succeeded();
    }

    [Fact]
    public void EpisodeIdsCanBeWithheld()
    {
        Run("simulate --households 1 --no-episode-ids --test-interval 7 --seed 1 --out study").Succeeded();

        Assert.Equal("hh_id,person_id,role,day_index,pcr_sample,test_result", File.ReadLines(folder.PathOf("study/tests.csv")).First());
    }

    [Fact]
    public void FillWritesTheSameTableWithoutBlanks()
    {
        folder.Write("tests.csv", Header + ",ct\nA,1,adult,1,0,ND\nA,1,adult,2,1,\nA,1,adult,3,1,31\n");

        Run("fill tests.csv --viral-load ct --out filled").Succeeded();

        Assert.Equal(["ct", "45", "40.5", "31"], File.ReadLines(folder.PathOf("filled/filled.csv")).Select(line => line.Split(',')[^1]));
    }

    [Theory]
    [InlineData("fit tests.csv --surveillance cases.csv --start 2024-07-01 --out fit", "person 2 of household A on day 3 (2024-07-03)")]
    [InlineData("fit tests.csv --surveillance cases.csv", "--start")]
    [InlineData("fit tests.csv --config typo.json", "max_infections")]
    [InlineData("fit tests.csv --susceptibility age", "age")]
    [InlineData("chains tests.csv --threshold 2", "--threshold")]
    [InlineData("attack-rates tests.csv", "infection_time")]
    public void BadInputIsRefusedWithItsCause(string command, string phrase)
    {
        folder.Write("tests.csv", Header + "\nA,1,adult,1,0\nA,1,adult,3,0\nA,2,adult,2,0\nA,2,adult,3,1\n");
        folder.Write("cases.csv", "date,cases\n2024-07-01,9\n2024-07-03,0\n");
        folder.Write("typo.json", """{ "max_infectons": 1 }""");

        Run(command).Refused(phrase);

        Assert.Equal(3, Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories).Length);
    }

    private ToolRun Run(string command) => ToolRun.In(folder.Path, ["household", .. command.Split(' ')]);
}
