using System.Text.Json;
using Inference.Models.RiskRatio;

namespace Inference.Models.Tests.RiskRatio;

public class CoverageTests
{
    [Fact]
    public void TheExactSumsMatchTheReference()
    {
        foreach (JsonElement row in TestFiles.ReferenceJson("risk-ratio.json").GetProperty("coverage_given_both_counts_positive")
            .EnumerateArray())
        {
            CoverageOptions options =
                At(row.GetProperty("n").GetDouble(), row.GetProperty("rate").GetDouble(), row.GetProperty("ratio").GetDouble());
            foreach ((IntervalMethod method, MethodCoverage ours) in CoverageStudy.Run(options).Settings[0].Methods)
            {
                JsonElement expected = row.GetProperty("methods").GetProperty(IntervalTests.KeyOf(method));
                Near.Equal(expected.GetProperty("coverage").GetDouble(), ours.Coverage, 0, 1e-4, $"{method} coverage");
                Near.Equal(IntervalTests.NumberOf(expected.GetProperty("mean_width")), ours.MeanWidth, 1e-4, what: $"{method} width");
            }
        }
    }

    [Fact]
    public void MissingAndUnboundedIntervalsHaveTheirPoissonChances()
    {
        CoverageSetting setting = CoverageStudy.Run(At(20, 0.1, 0.5) with { UnexposedTimes = [30] }).Settings[0];
        double noExposed = Math.Exp(-1), noUnexposed = Math.Exp(-3);
        Near.Equal((1 - noExposed) * (1 - noUnexposed), setting.BothPositive, 1e-8);
        Near.Equal(1 - setting.BothPositive, setting.Methods[IntervalMethod.Log].Missing, 1e-8);
        Near.Equal(noUnexposed, setting.Methods[IntervalMethod.Gradient].Missing, 1e-8);
        Near.Equal(noUnexposed * (3 + 4.5 + 4.5), setting.Methods[IntervalMethod.Gradient].Unbounded, 1e-8);
        Near.Equal(noUnexposed, setting.Methods[IntervalMethod.Exact].Unbounded, 1e-8);
        Assert.Equal(double.PositiveInfinity, setting.Methods[IntervalMethod.Gradient].MedianWidth);
        Assert.InRange(setting.Methods[IntervalMethod.Exact].OverallCoverage, 0.95, 1);
    }

    [Fact]
    public void ASimulationAgreesWithTheExactSumOnAnyNumberOfThreads()
    {
        CoverageOptions options = At(50, 0.3, 2) with { UnexposedTimes = [80] }, simulated = options with { Replicates = 20_000, Seed = 3 };
        CoverageSetting exact = CoverageStudy.Run(options).Settings[0], drawn = CoverageStudy.Run(simulated).Settings[0];
        CoverageSetting alone = CoverageStudy.Run(simulated with { Threads = 1 }).Settings[0];
        foreach ((IntervalMethod method, MethodCoverage ours) in drawn.Methods)
        {
            Near.MonteCarlo(exact.Methods[method].Coverage, ours.Coverage, ours.CoverageError);
            Near.Equal(exact.Methods[method].MeanBoundedWidth, ours.MeanBoundedWidth, 0.03);
            Near.Equal(exact.Methods[method].MedianWidth, ours.MedianWidth, 0.03);
            Assert.Equal(ours.MeanBoundedWidth, alone.Methods[method].MeanBoundedWidth);
        }
    }

    [Fact]
    public void WithTinyRatesTheOnlyStudyWithBothCountsPositiveIsOneEventEach()
    {
        MethodCoverage score = CoverageStudy.Run(At(1, 1e-12, 1)).Settings[0].Methods[IntervalMethod.Score];
        RatioInterval only = PoissonRiskRatio.Estimate(new EventCounts(1, 1, 1, 1)).Intervals[IntervalMethod.Score].Value;
        Near.Equal(only.Upper - only.Lower, score.MeanWidth, 1e-9);
    }

    [Fact]
    public void AGridThatCannotBeRunIsRefused()
    {
        Assert.Contains("A rate is 0", Assert.Throws<InputException>(() => CoverageStudy.Run(At(20, 0, 1))).Message);
        Assert.Contains("Simulate instead", Assert.Throws<InputException>(() => CoverageStudy.Run(At(1e8, 0.5, 1))).Message);
    }

    private static CoverageOptions At(double time, double rate, double ratio) => new() { Times = [time], Rates = [rate], Ratios = [ratio] };
}
