namespace Inference.Reports.Tests.AnyModel;

public class CalibrationReportTests
{
    [Fact]
    public void RanksThatStrayAreMarkedAndCondemnTheFit()
    {
        Calibration check = Calibration.Run(
            (random, _) =>
            {
                double[] Draws() => [.. Enumerable.Range(0, 200).Select(_ => random.NextNormal())];
                var truth = new Dictionary<string, double> { ["<b>off</b>"] = random.NextNormal() - 2 };
                return (truth, Posterior.FromChains([.. truth.Keys], [[Draws()]]));
            },
            new() { Replicates = 50, Sampling = new() { Seed = 1 } });

        Assert.Contains("Leaves the band", Plots.CalibrationRanks(check).ToSvg());
        string page = Report.For(check).ToHtml();
        Assert.Contains("The fit is not calibrated", page);
        Assert.DoesNotContain("<b>off", page);
        Assert.Contains("absent", Assert.Throws<InputException>(() => Plots.CalibrationRanks(check, "absent")).Message);
    }
}
