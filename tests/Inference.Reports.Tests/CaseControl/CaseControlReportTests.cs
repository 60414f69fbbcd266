using Inference.Models.CaseControl;
using Inference.Reports.Charts;

namespace Inference.Reports.Tests.CaseControl;

public class CaseControlReportTests
{
    [Fact]
    public void ThePageGivesBothOddsRatiosAndTheSeedOfTheWholeAnalysis()
    {
        Report report = Report.For(Examples.Smoking);
        ParameterSummary adjusted = Examples.Smoking.Exposures[0].Adjusted.OddsRatio;

        Assert.Equal(
            ["smoking", "4.67 (3.01 to 7.24)", $"{Format.Estimate(adjusted)}, with the prior", "no covariates"],
            report.Answer.Blocks.OfType<Reports.Pages.PageTable>().Single().Rows.Single().Select(cell => cell.Text));
        Assert.Contains("are higher with smoking.", (string)report.Answer.Blocks[0]);
        Assert.Contains(("Seed", "20240"), report.Run.Facts);
        Assert.Subset(report.Verdict.Reasons.ToHashSet(), Examples.Smoking.Warnings.ToHashSet());
    }

    [Fact]
    public void EachCellOfTheHeatMapStandsAtItsOwnPriors()
    {
        IReadOnlyList<Label> labels = ChartLayout.Draw(Plots.AccuracyGrid(Examples.Smoking).Charts[0], 400).Labels;
        foreach (SampledFit cell in Examples.Smoking.Exposures[0].Grid)
        {
            float x = labels.Single(label => label.Anchor == Anchor.Middle && label.Text == Format.Short(cell.SpecificityPrior.Lower)).X;
            float y = labels.Single(label => label.Anchor == Anchor.End && label.Text == Format.Short(cell.SensitivityPrior.Lower)).Y;
            Assert.Equal(Format.Number(cell.OddsRatio.Median), labels.Single(label => label.X == x && label.Y == y).Text);
        }
    }

    [Fact]
    public void EachCellOfTheBiasPlotStandsAtItsOwnSensitivities()
    {
        BiasMap map = Examples.Smoking.Exposures[0].MapBias();
        IReadOnlyList<Label> labels = ChartLayout.Draw(Plots.RecallBias(Examples.Smoking).Charts[0], 860).Labels;
        foreach (BiasPoint point in map.Points)
        {
            float x = labels.Last(label => label.Y == labels.Where(each => each.Text == "50").Max(each => each.Y)
                && label.Text == Format.Fixed(100 * point.ControlSensitivity, 0)).X;
            float y = labels.Single(label => label.Anchor == Anchor.End && label.Text == Format.Fixed(100 * point.CaseSensitivity, 0)).Y;
            Assert.Equal(Plots.BiasFigure(point.OddsRatio), labels.Single(label => label.X == x && label.Y == y).Text);
        }
    }

    [Fact]
    public void AFigureOfTheBiasPlotHasAtMostThreeCharacters() => Assert.Equal(
        [".00", ".05", ".98", "1.0", "2.3", "10", "99", ">99"],
        new[] { 1e-4, 0.049, 0.984, 0.996, 2.34, 9.96, 99.4, 1e5 }.Select(Plots.BiasFigure));

    [Fact]
    public void TheContourOfAPlaneIsItsLineFromEdgeToEdge()
    {
        (double X, double Y)[] line = [.. Plots.Contour((x, y) => x + (0.3 * y), 6, 2.4).Where(point => !double.IsNaN(point.X))];

        Assert.All(line, point => Near.Equal(2.4, point.X + (0.3 * Math.Clamp(point.Y, 0, 5)), 1e-12));
        Assert.Equal((-0.5, 5.5), (line.Min(point => point.Y), line.Max(point => point.Y)));
    }

    [Fact]
    public void CellsThatAreAllOnOneSideHaveNoContour() => Assert.Empty(Plots.Contour((_, y) => 2.1 + y, 6, 2));

    [Fact]
    public void CovariatesAreNamedAsTextAndAGradedExposureGetsNoCorrection()
    {
        const string Hostile = "<script>x</script>";
        var truth =
            new PopulationTruth { OddsRatio = 3, Covariates = [new() { Name = Hostile }, new() { Name = "dose" }], Validated = 0.2 };
        SimulatedPeople study = CaseControlSimulator.SimulatePeople(truth, 40, new RandomStream(1));
        PeopleColumns columns = study.Columns with { Exposures = ["exposure", "dose"], Covariates = [Hostile] };
        Report report = Report.For(CaseControlModel.Fit(
            CaseControlData.FromPeople(study.Table, columns),
            new() { Sensitivity = PriorRange.FromCounts(45, 50), Specificity = PriorRange.Exactly(0.95) },
            new() { Seed = 1, Chains = 2, Draws = 50, Warmup = 80 }));

        Assert.Equal(
            [("exposure", Hostile), ("dose, for each unit", Hostile)],
            report.Answer.Blocks.OfType<Reports.Pages.PageTable>().Single().Rows.Select(row => (row[0].Text, row[3].Text)));
        string page = report.ToHtml();
        Assert.All(["none, as it is graded", "45/50", "0.95, fixed", "Exposed, and said so"], phrase => Assert.Contains(phrase, page));
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain(">NaN", page);
    }

    [Fact]
    public void HostileExposuresStayTextAndEstimatesThatDoNotExistAreSaidSo()
    {
        string page = Report.For(Examples.HostileExposures).ToHtml();

        Assert.DoesNotContain("<script", page);
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt;</text>", page);
        Assert.Contains("conditional logistic</td><td>∞</td><td>–</td>", page);
        Assert.DoesNotContain(">NaN", page);
        Assert.Throws<InputException>(() => Plots.AccuracyGrid(Examples.HostileExposures));
    }
}
