using System.Text.Json;
using CsCheck;
using Inference.Models.RiskRatio;
using Inference.Models.Tables;

namespace Inference.Models.Tests.RiskRatio;

public class IntervalTests
{
    private static readonly EventCounts Paper = new(101, 288, 23, 289);

    public static string KeyOf(IntervalMethod method) => JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString());

    public static double NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? double.PositiveInfinity : value.GetDouble();

    [Theory]
    [InlineData(IntervalMethod.Log, 2.8018, 6.9304)]
    [InlineData(IntervalMethod.Score, 2.8124, 6.9042)]
    [InlineData(IntervalMethod.LikelihoodRatio, 2.8567, 7.0973)]
    [InlineData(IntervalMethod.Gradient, 2.9931, 7.7883)]
    public void ThePapersExampleComesOut(IntervalMethod method, double lower, double upper)
    {
        RatioInterval interval = PoissonRiskRatio.Estimate(Paper).Intervals[method].Value;
        Near.Equal(lower, interval.Lower, 0, 1e-4);
        Near.Equal(upper, interval.Upper, 0, 1e-4);
    }

    [Fact]
    public void EveryReferenceIntervalHoldsWithItsMissingAndUnboundedEnds()
    {
        foreach (JsonElement row in TestFiles.ReferenceJson("risk-ratio.json").GetProperty("intervals").EnumerateArray())
        {
            RiskRatioEstimate ours = PoissonRiskRatio.Estimate(new EventCounts(
                row.GetProperty("x1").GetInt64(), row.GetProperty("n1").GetDouble(), row.GetProperty("x0").GetInt64(),
                row.GetProperty("n0").GetDouble()));
            Near.Equal(NumberOf(row.GetProperty("estimate")), ours.Estimate, 1e-7);
            foreach ((IntervalMethod method, RatioInterval? interval) in ours.Intervals)
            {
                JsonElement expected = row.GetProperty("intervals").GetProperty(KeyOf(method));
                Assert.Equal(expected.ValueKind == JsonValueKind.Null, interval is null);
                if (interval is { } ends)
                {
                    Near.Equal(NumberOf(expected[0]), ends.Lower, 1e-7, what: $"{method} lower");
                    Near.Equal(NumberOf(expected[1]), ends.Upper, 1e-7, what: $"{method} upper");
                }
            }
        }
    }

    [Fact]
    public void EachInvertedStatisticEqualsTheQuantileAtEachFinitePositiveEnd()
    {
        Gen<long> count = Gen.OneOf(Gen.Long[0, 6], Gen.Double[0, 9].Select(power => (long)Math.Pow(10, power)), Gen.Const(1_000_000_000L));
        Gen<double> time = Gen.Double[-3, 9].Select(power => Math.Pow(10, power));
        var levels =
            Gen.OneOf(Gen.Const((0.5, 0.454936423119572)), Gen.Const((0.95, 3.841458820694124)), Gen.Const((0.999, 10.82756617066273)));
        Gen.Select(count, count, time, time, levels).Sample((x1, x0, n1, n0, level) =>
        {
            RiskRatioEstimate result = PoissonRiskRatio.Estimate(new EventCounts(x1, n1, x0, n0), level.Item1);
            foreach ((IntervalMethod method, RatioInterval? found) in result.Intervals.Where(pair => pair.Value is not null))
            {
                RatioInterval interval = found.Value;
                Assert.True(interval.Lower >= 0 && interval.Lower < interval.Upper);
                Assert.True(method == IntervalMethod.Bayes
                    || x1 + x0 == 0 || (interval.Lower <= result.Estimate && result.Estimate <= interval.Upper));
                foreach (double ratio in new[] { interval.Lower, interval.Upper }.Where(end => end > 0 && double.IsFinite(end)))
                {
                    double m1 = (x0 + x1) * (ratio * n1 / ((ratio * n1) + n0)), m0 = (x0 + x1) * (n0 / ((ratio * n1) + n0));
                    double excess = x1 < x0 ? x1 - m1 : m0 - x0;
                    double? statistic = method switch
                    {
                        IntervalMethod.Log => Math.Pow(Math.Log(ratio / result.Estimate), 2) / ((1.0 / x1) + (1.0 / x0)),
                        IntervalMethod.Score => excess * excess * ((1 / m1) + (1 / m0)),
                        IntervalMethod.LikelihoodRatio => 2 * (Term(x1, excess / m1) + Term(x0, -excess / m0)),
                        IntervalMethod.Gradient => excess * (result.Estimate - ratio) / ratio,
                        _ => null,
                    };
                    Near.Equal(level.Item2, statistic ?? level.Item2, 1e-7, what: $"{method} at {ratio}");
                }
            }
        }, seed: "0000000000007", iter: 2000, threads: 1);

        // count × log(1 + x), in a form that keeps its digits for a small x.
        static double Term(long count, double x) => count == 0 ? 0 : count * 2 * Math.Atanh(x / (2 + x));
    }

    [Fact]
    public void TheExactIntervalKeepsItsDigitsWhenOneCountDwarfsTheOther()
    {
        // With x0 = 0 the lower end solves p^x1 = 0.025, and 1 / (exp(y) - 1) is 1 / y - 1 / 2 for a tiny y.
        RatioInterval interval = PoissonRiskRatio.Estimate(new EventCounts(1_000_000_000, 1, 0, 1)).Intervals[IntervalMethod.Exact].Value;
        Near.Equal((-1e9 / Math.Log(0.025)) - 0.5, interval.Lower, 1e-10);
    }

    [Fact]
    public void WithNoEventsAtAllThereIsNoEstimateAndAWarning()
    {
        RiskRatioEstimate result = PoissonRiskRatio.Estimate(new EventCounts(0, 10, 0, 10));
        Assert.True(double.IsNaN(result.Estimate));
        Assert.Null(result.Intervals[IntervalMethod.Gradient]);
        Assert.All(
            new[] { IntervalMethod.Score, IntervalMethod.LikelihoodRatio, IntervalMethod.Exact },
            method => Assert.Equal(
                (0, double.PositiveInfinity), (result.Intervals[method].Value.Lower, result.Intervals[method].Value.Upper)));
        Assert.Contains("say nothing", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(101, 23)]
    [InlineData(0, 7)]
    public void SamplingTheSameModelReachesTheBayesInterval(long exposed, long unexposed)
    {
        var counts = new EventCounts(exposed, 288, unexposed, 200);
        RatioInterval exact = PoissonRiskRatio.Estimate(counts).Intervals[IntervalMethod.Bayes].Value;
        Posterior posterior = PoissonRiskRatio.Sample(counts, new SampleOptions { Seed = 1, Draws = 5000 });
        foreach ((double end, double share) in new[] { (exact.Lower, 0.025), (exact.Upper, 0.975) })
        {
            ParameterSummary below =
                posterior.With("below", [.. posterior.Draws("ratio").Select(ratio => ratio < end ? 1.0 : 0)]).Summary()["below"];
            Near.MonteCarlo(share, below.Mean, below.McseMean);
        }
    }

    [Fact]
    public void ATableHasAComparisonInEachRow()
    {
        IReadOnlyList<EventCounts> rows = EventCounts.FromTable(Table.Parse("Trial;X1;N1;X0;N0\nfirst;101;288;23;289\n;3;50,5;9;70\n"));
        Assert.Equal([Paper with { Name = "first" }, new EventCounts(3, 50.5, 9, 70) { Name = "row 3" }], rows);

        string fault = Assert.Throws<InputException>(() => EventCounts.FromTable(Table.Parse("x1,n1,x0,n0\n1,2,3,4\n1,0,3,4\n"))).Message;
        Assert.Contains("row 3", fault);
        Assert.Contains("a person-time above 0", fault);
    }

    [Fact]
    public void ImpossibleInputIsNamed()
    {
        Assert.Contains("the exposed is -1", Assert.Throws<InputException>(() => new EventCounts(-1, 1, 1, 1)).Message);
        Assert.Contains("person-time of the unexposed is 0", Assert.Throws<InputException>(() => new EventCounts(1, 1, 1, 0)).Message);
        Assert.All(
            new[] { 0, 1, 95, double.NaN },
            level => Assert.Contains(
                "above 0 and below 1", Assert.Throws<InputException>(() => PoissonRiskRatio.Estimate(Paper, level)).Message));
    }
}
