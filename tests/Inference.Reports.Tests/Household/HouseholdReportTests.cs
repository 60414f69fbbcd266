using Inference.Models.Household;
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
    public void ATimelineNamesItsHouseholdOrRefusesIt()
    {
        HouseholdFit fit = Examples.Households;

        Assert.All(fit.Tests.Households, id => Assert.EndsWith(id, Plots.Timeline(fit, id).Title));
        Assert.Contains("nowhere", Assert.Throws<InputException>(() => Plots.Timeline(fit, "nowhere")).Message);
    }
}
