using Inference.Models.CaseControl;
using Inference.Reports.Charts;

namespace Inference.Reports.Tests.CaseControl;

public class CaseControlReportTests
{
    [Fact]
    public void ThePageGivesTheAdjustedOddsRatioAndTheSeedOfTheWholeAnalysis()
    {
        Report report = Report.For(Examples.Smoking);
        ParameterSummary adjusted = Examples.Smoking.Exposures[0].Adjusted.OddsRatio;

        Assert.Equal(
            ["smoking", Format.Number(adjusted.Median), Format.Range(adjusted.Lower, adjusted.Upper)],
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
    public void HostileExposuresStayTextAndEstimatesThatDoNotExistAreSaidSo()
    {
        string page = Report.For(Examples.HostileExposures).ToHtml();

        Assert.DoesNotContain("<script", page);
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt;</text>", page);
        Assert.Contains("Mantel-Haenszel</td><td>∞</td><td>–</td>", page);
        Assert.DoesNotContain(">NaN", page);
        Assert.Throws<InputException>(() => Plots.AccuracyGrid(Examples.HostileExposures));
    }
}
