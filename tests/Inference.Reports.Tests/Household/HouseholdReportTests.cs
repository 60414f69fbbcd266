using Inference.Models.Household;
using Inference.Models.Tables;
using Inference.Reports.Charts;

namespace Inference.Reports.Tests.Household;

public class HouseholdReportTests
{
    [Fact]
    public void TheReportHasAllFourPlots()
    {
        string[] titles = [.. Report.For(Examples.Households).Figures.Select(figure => figure.Title)];

        Assert.All(
            ["Effects of covariates", "Infections by role", "Timeline of household", "Susceptibility and infectivity by role"],
            start => Assert.Single(titles, title => title.StartsWith(start, StringComparison.Ordinal)));
    }

    [Fact]
    public void CovariatesAreShownAsHazardRatios()
    {
        ParameterSummary effect = Examples.Households.Parameters["beta_susc[疫苗]"];

        Assert.Equal(
            [Math.Exp(effect.Lower), Math.Exp(effect.Upper), Math.Exp(effect.Median)],
            Plots.CovariateEffects(Examples.Households).Charts[0].XValues[1..4]);
    }

    [Fact]
    public void InfectionsAreStackedInWeeksFromTheFirstDay()
    {
        (string Role, int? Day)[] people = [("adult", 1), ("adult", 7), ("child", 3), ("child", 8), ("child", null), ("adult", 0)];
        var infections = new InfectionTable(
            people.Select((person, i) => new Infection { Household = "1", Person = $"{i}", Role = person.Role, InfectionDay = person.Day }),
            hasInfectors: false);

        Chart chart = Plots.InfectionsByRole(infections).Charts[0];

        // Each bar as its middle day, its bottom and its top; the first values only span the axes.
        Assert.Equal(
            [(-3, 0, 1), (4, 0, 2), (4, 2, 3), (11, 0, 1)],
            chart.XValues.Skip(2).Chunk(4).Zip(chart.YValues.Skip(1).Chunk(4), (xs, ys) => (Math.Round(xs.Average()), ys.Min(), ys.Max()))
                .Order());
    }

    [Fact]
    public void BothBetasAreShownWithTheirPriors() => Assert.All(
        ["beta1", "beta2"],
        name => Assert.Contains(
            Plots.ParameterDensities(Examples.Households).Charts.Single(chart => chart.Title == name).Legend,
            entry => entry.Text!.StartsWith("Prior", StringComparison.Ordinal)));

    [Fact]
    public void ThreeInfectionsOnOneDayEachKeepTheirCaptionAndTheirLanes()
    {
        string rows = string.Concat(
            from person in Enumerable.Range(1, 5)
            from day in Enumerable.Range(1, 12)
            select $"H,{person},adult,{day},{(day >= (person < 3 ? 2 : 6) && day < 10 ? 1 : 0)}\n");
        var tests = HouseholdTests.FromTable(Table.Parse("hh_id,person_id,role,day_index,test_result\n" + rows));

        Figure timeline = Plots.Timeline(tests, HouseholdTransmission.WhoInfectedWhom(tests, new()));

        using var folder = new TemporaryFolder();
        timeline.Save(folder.PathOf("timeline.svg"));
        Assert.Equal(3, File.ReadAllText(folder.PathOf("timeline.svg")).Split("from 1 (49%), 2 (49%)").Length - 1);
        Assert.Equal(6, timeline.Charts[0].XValues.Where(x => Math.Abs(x - 6) is > 0 and < 0.5).Distinct().Count());
    }

    [Fact]
    public void ATimelineNamesItsHouseholdOrRefusesIt()
    {
        HouseholdFit fit = Examples.Households;

        Assert.All(fit.Tests.Households, id => Assert.EndsWith(id, Plots.Timeline(fit, id).Title));
        Assert.Contains("nowhere", Assert.Throws<InputException>(() => Plots.Timeline(fit, "nowhere")).Message);
    }
}
