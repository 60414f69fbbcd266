#nullable enable
using System.Text;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class ConfigTests
{
    internal const string Sample = """
        // A study
        {
          "household_count": 1e2, /* as planned */
          "Start": "13 July 2024",
          "pooling": "Mean_Of_Households",
          "rates": { "bébé": 0.5, "Adult": "inf", },
          "covariates": [ { "name": "vaccine", "masked": true }, ],
          "most_infections": null,
        }
        """;

    internal enum Pooling
    {
        Pooled,
        MeanOfHouseholds,
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void AConfigIsReadAsEditorsSaveIt(string encoding)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.PathOf("study.json"), Sample.ReplaceLineEndings("\r"), Encoding.GetEncoding(encoding));
        Settings read = Config.Read<Settings>(folder.PathOf("study.json"));
        Assert.All([read, Config.Parse<Settings>(Config.ToJson(read))], settings =>
        {
            Assert.Equal(
                (100, new DateOnly(2024, 7, 13), Pooling.MeanOfHouseholds), (settings.HouseholdCount, settings.Start, settings.Pooling));
            Assert.Equal([new("bébé", 0.5), new("Adult", double.PositiveInfinity)], settings.Rates.ToArray());
            Assert.Equal([new Covariate { Name = "vaccine", Masked = true }], settings.Covariates);
            Assert.Null(settings.MostInfections);
            Assert.Equal(0.25, settings.Alpha);
        });
    }

    [Theory]
    [InlineData("""{ "houshold_count": 1 }""", "unknown key 'houshold_count'. Did you mean 'household_count'?")]
    [InlineData("""{ "covariates": [ { "name": "x", "maksed": true } ] }""", "'covariates[0].maksed'. Did you mean 'masked'?")]
    [InlineData("""{ "covariates": [ {} ] }""", "lacks the key 'covariates[0].name'")]
    [InlineData("""{ "covariates": [ null ] }""", "'covariates[0]'")]
    [InlineData("""{ "alpha": 1, "Alpha": 2 }""", "twice")]
    [InlineData("""{ "rates": { "a": 1, "a": 2 } }""", "'rates.a' twice")]
    [InlineData("""{ "alpha": "1,5" }""", "key 'alpha': expected a number, but found '1,5'")]
    [InlineData("""{ "alpha": 1e999 }""", "expected a number")]
    [InlineData("""{ "rates": null }""", "key 'rates'")]
    [InlineData("""{ "household_count": 2.5 }""", "a whole number")]
    [InlineData("""{ "pooling": "mean" }""", "one of 'pooled', 'mean-of-households'")]
    [InlineData("""{ "start": "20244-07-01" }""", "'20244-07-01'")]
    [InlineData("""{ "\ud800": 1 }""", "escape")]
    [InlineData("{\n\"alpha\": 0,5\n}", "line 2")]
    [InlineData("{ “alpha”: 1 }", "straight quotes")]
    [InlineData("[]", "keys and values")]
    [InlineData("null", "keys and values")]
    [InlineData(" ", "is empty")]
    public void AMistakeIsNamed(string json, string phrase) => Refusal.Says(() => Config.Parse<Settings>(json), phrase);

    internal sealed record Covariate
    {
        public required string Name { get; init; }

        public bool Masked { get; init; }
    }

    internal sealed record Settings
    {
        public int HouseholdCount { get; init; }

        public double Alpha { get; init; } = 0.25;

        public int? MostInfections { get; init; }

        public DateOnly Start { get; init; }

        public Pooling Pooling { get; init; }

        public IReadOnlyDictionary<string, double> Rates { get; init; } = new Dictionary<string, double>();

        public IReadOnlyList<Covariate> Covariates { get; init; } = [];
    }
}
