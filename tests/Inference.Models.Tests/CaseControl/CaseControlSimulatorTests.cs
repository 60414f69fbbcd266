using Inference.Models.CaseControl;

namespace Inference.Models.Tests.CaseControl;

public class CaseControlSimulatorTests
{
    private static readonly CaseControlOptions Priors =
        new() { OddsRatioPrior = new(2, 9), Sensitivity = new(0.8, 0.99), Specificity = new(0.7, 0.9) };

    [Fact]
    public void SimulatedCountsFollowTheModel()
    {
        const int Sets = 200_000;
        var truth = new CaseControlTruth { OddsRatio = 3, Zeta = [0.3, 0.25, 0.2, 0.1, 0.15], Sensitivity = 0.8, Specificity = 0.9 };
        MatchedCounts counts = CaseControlSimulator.Simulate(truth, Sets, new RandomStream(1)).Groups.Single();
        foreach ((double p, int count) in Oracle.Cells(truth).Zip(counts.Counts))
        {
            Near.MonteCarlo(p, (double)count / Sets, Math.Sqrt(p * (1 - p) / Sets));
        }
    }

    [Fact]
    public void APrevalenceMakesPeopleIndependent()
    {
        double[] cells = Oracle.Cells(new CaseControlTruth { OddsRatio = 4, Zeta = CaseControlSimulator.ZetaOf(2, 0.2, 4) });
        Assert.All(cells.Zip([0.32, 0.16, 0.02, 0.32, 0.16, 0.02]), pair => Near.Equal(pair.Second, pair.First, 1e-12));
    }

    [Fact]
    public void TruthsFallInTheirPriorRangesNineteenTimesInTwenty()
    {
        CaseControlTruth[] truths = [.. CaseControlSimulator.DrawTruths(2, Priors, new RandomStream(2)).Take(4000)];
        double error = Math.Sqrt(0.025 * 0.975 / truths.Length);
        Near.MonteCarlo(0.025, truths.Average(truth => truth.OddsRatio < 2 ? 1 : 0), error);
        Near.MonteCarlo(0.025, truths.Average(truth => truth.OddsRatio > 9 ? 1 : 0), error);
        Near.MonteCarlo(0.025, truths.Average(truth => truth.Sensitivity < 0.8 ? 1 : 0), error);
        Near.MonteCarlo(0.025, truths.Average(truth => truth.Specificity > 0.9 ? 1 : 0), error);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(12)]
    public void DrawnZetasMeetTheRestriction(int m)
    {
        IReadOnlyList<double> zeta = CaseControlSimulator.DrawTruths(m, Priors, new RandomStream(3)).First().Zeta;
        Near.Equal(1, zeta.Sum(), 1e-12);
        Assert.All(Enumerable.Range(1, m), t => Assert.True(
            zeta[t] * zeta[t] / (zeta[t - 1] * zeta[t + 1]) <= (t + 1.0) / t * (m - t + 2) / (m - t + 1)));
    }

    [Fact]
    public void AZetaThatIsNoDistributionIsRefused()
    {
        var truth = new CaseControlTruth { OddsRatio = 2, Zeta = [0.5, 0.4, 0.3] };
        Assert.Contains(
            "add up to 1", Assert.Throws<InputException>(() => CaseControlSimulator.Simulate(truth, 10, new RandomStream(1))).Message);
    }
}
