using System.Text.Json;

namespace Inference.Cli.Tests.Commands;

public class EpidemicCommandTests
{
    private const string Flu = "--model drift --beta 150 --beta-scale 4 --gamma 73";

    private static readonly JsonElement Reference = TestFiles.ReferenceJson("epidemics.json");

    [Fact]
    public void AFitPrintsItsParametersAndForecastAndFillsItsFolder()
    {
        using var folder = new TemporaryFolder();
        JsonElement json = ToolRun.Of(
            "epidemic", "fit", "models/examples/data/outbreak.csv", "--column", "ill", "--population", "900", "--forecast", "3",
            "--seed", "1", "--chains", "2", "--draws", "300", "--out", folder.PathOf("fit"), "--json").Json;

        // The example was simulated with R0 = 2.6.
        JsonElement r0 = json.GetProperty("parameters").GetProperty("r0");
        Near.MonteCarlo(2.6, r0.GetProperty("mean").GetDouble(), r0.GetProperty("sd").GetDouble());
        Assert.Superset(
            new HashSet<string> { "infectious_period", "dispersion", "initial", "final_size", "peak_time" },
            json.GetProperty("parameters").EnumerateObject().Select(parameter => parameter.Name).ToHashSet());
        Assert.Equal(["2025-02-25", "2025-02-26", "2025-02-27"],
            json.GetProperty("forecast").EnumerateArray().Select(x => x.GetProperty("at").GetString()));
        Assert.All(new[] { "estimates.csv", "predictions.csv", "chain-2.csv", "posterior.nc" },
            name => Assert.True(File.Exists(folder.PathOf($"fit/{name}")), name));
        Assert.Contains("The counts and the fitted epidemic", File.ReadAllText(folder.PathOf("fit/report.html")));
    }

    [Fact]
    public void EachModelIsSimulatedFromItsFlags()
    {
        JsonElement sir = Json("simulate --beta 0.002 --gamma 0.45 --population 763 --duration 14 --every 1");
        Near.Equal(Reference.GetProperty("sir").GetProperty("states")[3][1].GetDouble(), sir.GetProperty("infected")[14].GetDouble(), 1e-6);

        JsonElement drift = Json($"simulate {Flu} --vaccination 0.1 --times 0.1,0.25");
        Near.Equal(Reference.GetProperty("drift").GetProperty("infected_with_vaccination_0_1")[1].GetDouble(),
            drift.GetProperty("infected")[1].GetDouble(), 1e-3);

        JsonElement births = Json("simulate --model births --r0 4 --infectious-period 0.1 --death-rate 0.5 --population 1000 --times 100");
        Near.Equal(250, births.GetProperty("susceptible")[0].GetDouble(), 1e-6);
    }

    [Fact]
    public void EachModelIsAnalysedFromItsFlags()
    {
        Near.Equal(Reference.GetProperty("final_size").GetProperty("3").GetDouble(),
            Json("analyse --r0 3 --gamma 1 --population 50").GetProperty("final_size").GetDouble(), 1e-6);

        JsonElement endemic =
            Json("analyse --model births --beta 0.0005 --gamma 36.5 --death-rate 0.02 --births 20000").GetProperty("endemic");
        Near.Equal(Reference.GetProperty("sir_with_demography").GetProperty("eigenvalue")[1].GetDouble(),
            endemic.GetProperty("leading_root")[1].GetDouble(), 1e-6);

        JsonElement drift = Json($"analyse {Flu} --scan vaccination --range 0,0.5 --points 2");
        double critical = Reference.GetProperty("drift").GetProperty("critical_vaccination_rate").GetDouble();
        Near.Equal(critical, drift.GetProperty("critical_vaccination_rate").GetDouble(), 1e-6);
        Near.Equal(critical, drift.GetProperty("scan").GetProperty("thresholds")[0].GetProperty("value").GetDouble(), 1e-6);
    }

    [Theory]
    [InlineData("simulate --r0 3 --gamma 1 --population 500 --latent-period 1", "The course of the epidemic")]
    [InlineData("analyse --r0 0.5 --gamma 1 --population 500", "The course of the epidemic")]
    [InlineData("analyse --model births --r0 4 --gamma 10 --death-rate 0.1 --births 50", "Return to the endemic state")]
    [InlineData("analyse --model drift --beta-step 1 --r0 2 --gamma 3 --scan drift-speed --range 0.1,1 --points 3",
        "R0 against the vaccination rate")]
    public void TheFolderGetsAReportWithItsPlot(string arguments, string title)
    {
        using var folder = new TemporaryFolder();
        ToolRun.In(folder.Path, ["epidemic", .. arguments.Split(' '), "--out", "out"]).Succeeded();
        Assert.Contains(title, File.ReadAllText(folder.PathOf("out/report.html")));
    }

    [Theory]
    [InlineData("date,n|2024-01-02,1|2024-01-01,2", "fit - --column n", "out of order")]
    [InlineData("date,n|2024-01-01,1|2024-01-01,2", "fit - --column n", "repeated")]
    [InlineData("day,n|1,1|2,-2", "fit - --column n", "-2")]
    [InlineData("day,n|1,1|2,20", "fit - --column n --population 10", "more than the population")]
    [InlineData("a,beta|0,0|1,-5", "analyse --model drift --gamma 1 --beta-table -", "row 3")]
    [InlineData("", "analyse --model drift --gamma 1 --beta -2 --beta-step 1", "is -2")]
    [InlineData("", "analyse --r0 2 --gamma 1 --population 10 --vaccination 1", "belongs to --model drift")]
    [InlineData("", "analyse --r0 2 --beta 2 --gamma 1 --population 10", "not both")]
    [InlineData("", "simulate --r0 2 --gamma 1 --population 10 --initial 11", "at most the population")]
    [InlineData("", $"simulate {Flu}", "needs --duration")]
    [InlineData("", $"analyse {Flu} --scan speed --range 1,2", "drift-speed")]
    public void BadInputIsRefused(string input, string arguments, string phrase) =>
        ToolRun.WithInput(input.Replace('|', '\n'), ["epidemic", .. arguments.Split(' ')]).Refused(phrase);

    private static JsonElement Json(string arguments) => ToolRun.Of(["epidemic", .. arguments.Split(' '), "--json"]).Json;
}
