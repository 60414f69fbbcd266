using System.Text.Json;
using Inference.Models.Household;

namespace Inference.Models.Tests.Household;

public class ReferenceTests
{
    [SkippableTheory]
    [InlineData(HouseholdConvention.Default, "default")]
    [InlineData(HouseholdConvention.Hhbayes, "hhbayes")]
    public void TheSimulatedStudyMatchesStan(HouseholdConvention convention, string key)
    {
        var options = new HouseholdOptions
        {
            Start = new(2024, 7, 1),
            MaxInfections = 1,
            Surveillance = HouseholdOptions.ReadSurveillance(TestFiles.Shared("data/household_simulated/surveillance.csv")),
            Fit = new() { Convention = convention },
        };
        var tests = HouseholdTests.Read(TestFiles.Shared("data/household_simulated/tests.csv"), options);

        HouseholdFit fit = HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1 });

        Assert.Equal((50, 220, 124), (tests.Households.Count, tests.People, fit.Episodes));
        Assert.Empty(fit.Warnings);
        Match(TestFiles.ReferenceJson("household.json").GetProperty(key), fit);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public void TheHongKongStudyMatchesJags()
    {
        var options = new HouseholdOptions { MaxInfections = 1, Fit = new() { ViralLoad = "copies_per_ml" } };
        var tests = HouseholdTests.Read(TestFiles.Shared("data/hk_flu_2008/tests.csv"), options);

        HouseholdFit fit = HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1 });

        Assert.Equal((322, 1312, 446, 446 - 78), (tests.Households.Count, tests.People, fit.Episodes, fit.PrevalentEpisodes));
        Assert.Contains(fit.Warnings, warning => warning.Contains("blank role", StringComparison.Ordinal)
            && warning.Contains(": 15 ", StringComparison.Ordinal));
        Assert.Equal(fit.Parameters.Count, fit.Posterior.Summary().Rows.Count);
        Match(TestFiles.ReferenceJson("household-hk-2008.json"), fit);
    }

    [SkippableFact]
    public void AttackRatesOfTheSimulatedStudyMatch()
    {
        var infections = InfectionTable.Read(TestFiles.Shared("data/household_simulated/infections.csv"));

        var byHousehold = AttackRates.From(infections);
        var pooled =
            AttackRates.From(infections, new() { Generation = SecondaryGeneration.AllSubsequent, Pooling = SecondaryPooling.Pooled });

        Assert.Equal(124.0 / 220, pooled.Primary.Rate);
        Near.Equal(0.594444, byHousehold.Secondary.Rate.Value, 1e-6);
        Assert.Equal(85.0 / 136, pooled.Secondary.Rate);
        Assert.Contains("no infector_id", Assert.Single(byHousehold.Warnings), StringComparison.Ordinal);
        Assert.Empty(pooled.Warnings);
    }

    private static void Match(JsonElement reference, HouseholdFit fit)
    {
        Assert.Equal(reference.EnumerateObject().Select(entry => entry.Name).Order(), fit.Parameters.Keys.Order());
        foreach ((string name, ParameterSummary ours) in fit.Parameters)
        {
            double Theirs(string key) => reference.GetProperty(name).GetProperty(key).GetDouble();
            Near.MonteCarlo(Theirs("mean"), ours.Mean, ours.McseMean, Theirs("sd") / Math.Sqrt(Theirs("ess_bulk")), name);

            // A quantile is compared through the share of our draws below it.
            double[] draws = fit.Posterior.Draws(name);
            foreach ((string key, double share) in new[] { ("lower", 0.025), ("median", 0.5), ("upper", 0.975) })
            {
                double spread = Math.Sqrt(share * (1 - share)), quantile = Theirs(key);
                double size = Math.Min(Math.Min(ours.EssBulk, ours.EssTail), draws.Length);
                Near.MonteCarlo(share, draws.Average(x => x < quantile ? 1.0 : 0), spread / Math.Sqrt(size),
                    spread / Math.Sqrt(Theirs("ess_bulk") / 2), $"{name} {key}");
            }
        }
    }
}
