using Inference.Models.RiskRatio;
using Inference.Models.Tables;
using Inference.Models.Tests.Tables;

namespace Inference.Models.Tests.RiskRatio;

public class PooledTests
{
    private static readonly EventCounts[] Strata = [new(32, 520, 9, 190), new(14, 430, 12, 1070), new(0, 50, 0, 60), new(7, 86, 0, 57)];

    [Fact]
    public void TheEstimatesAgreeWithR()
    {
        // glm(cbind(x1, x0) ~ offset(log(n1 / n0)), binomial) and its Pearson statistic; the rest by the formulas, in R.
        PooledRiskRatio pooled = PoissonRiskRatio.Pool(Strata);
        double[] ours = [pooled.Estimate, pooled.HomogeneityP, pooled.MantelHaenszel, pooled.MantelHaenszelInterval!.Value.Lower];
        Assert.All(ours.Zip([2.245510595, 0.09772114638, 2.127314148, 1.265569342]), pair => Near.Equal(pair.Second, pair.First, 1e-7));
    }

    [Fact]
    public void TheExactEndsLeaveTheirTailsByDirectConvolution()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 30; trial++)
        {
            EventCounts[] strata = [.. Enumerable.Range(0, random.Next(1, 7))
                .Select(
                    _ => new EventCounts(random.Next(1, 2 + (3 * trial)), random.Next(1, 999), random.Next(1, 40), random.Next(1, 999)))];
            RatioInterval interval = PoissonRiskRatio.Pool(strata, 0.9).ExactInterval;
            int seen = (int)strata.Sum(each => each.ExposedEvents);
            Near.Equal(0.05, Convolve(strata, interval.Lower).Skip(seen).Sum(), 1e-9);
            Near.Equal(0.05, Convolve(strata, interval.Upper).Take(seen + 1).Sum(), 1e-9);
        }
    }

    [Theory]
    [InlineData(101, 23)]
    [InlineData(0, 4)]
    [InlineData(3, 0)]
    [InlineData(0, 0)]
    [InlineData(3_000_000_000, 17)]
    [InlineData(3_000_000_000, 1_000_000_000)]
    public void OneStratumGivesItsOwnExactInterval(long exposed, long unexposed)
    {
        var counts = new EventCounts(exposed, 288, unexposed, 17);
        (RiskRatioEstimate own, PooledRiskRatio pooled) = (PoissonRiskRatio.Estimate(counts), PoissonRiskRatio.Pool([counts]));
        RatioInterval expected = own.Intervals[IntervalMethod.Exact]!.Value;
        Assert.All(
            new[] { (expected.Lower, pooled.ExactInterval.Lower), (expected.Upper, pooled.ExactInterval.Upper),
                (own.Estimate, pooled.Estimate) },
            pair => Assert.True(pair.Item1.Equals(pair.Item2) || Math.Abs((pair.Item2 / pair.Item1) - 1) < 1e-6, $"{pair}"));
        Assert.Equal(double.NaN, pooled.HomogeneityP);
    }

    [Fact]
    public void StrataThatDifferAreSaidTo() =>
        Assert.Equal("strata-differ", Assert.Single(PoissonRiskRatio.Pool([new(90, 1, 30, 1), new(30, 1, 90, 1)]).Findings).Kind);

    [Fact]
    public void TheLongLayoutIsPairedByStratum()
    {
        const string Text =
            "id,age,sex,exposed,cases,person_years\n1,old,f,no,5,50\n2,young,f,yes,1,10\n3,old,f,yes,7,70\n4,young,f,no,2,20\n"
            + "5,old,m,no,3,30\n6,old,m,yes,4,40";
        Assert.Equal(
            [new(7, 70, 5, 50) { Name = "old, f" }, new(1, 10, 2, 20) { Name = "young, f" }, new(4, 40, 3, 30) { Name = "old, m" }],
            EventCounts.FromTable(Table.Parse(Text)));
        Assert.Equal(
            new(8, 80, 11, 110) { Name = "old" },
            EventCounts.FromTable(Table.Parse(Text), new() { Strata = ["age"], ExposedValue = "no" })[0]);
        Refusal.Says(() => EventCounts.FromTable(Table.Parse(Text), new() { Group = "sex" }), "--exposed");
        Refusal.Says(() => EventCounts.FromTable(Table.Parse(Text + "\n7,child,m,yes,1,5")), "--stratum");
    }

    [Fact]
    public void AnEmptyCellOfATabulationLeavesItsStratumOut()
    {
        const string Text = "age,exposed,cases,person_years\nold,no,5,50\nold,yes,7,70\nyoung,no,2,20\nyoung,yes,";
        Table table = Table.Parse(Text + "0,0");
        Assert.Equal([new(7, 70, 5, 50) { Name = "old" }], EventCounts.FromTable(table));
        Assert.Contains("'young'", Assert.Single(table.Warnings));
        Refusal.Says(() => EventCounts.FromTable(Table.Parse(Text + "1,0")), "row 5", "a person-time above 0");
    }

    private static double[] Convolve(EventCounts[] strata, double ratio)
    {
        double[] chances = [1];
        foreach (EventCounts stratum in strata)
        {
            double p = ratio * stratum.ExposedTime / ((ratio * stratum.ExposedTime) + stratum.UnexposedTime);
            for (int i = 0; i < stratum.ExposedEvents + stratum.UnexposedEvents; i++)
            {
                chances = [.. chances.Append(0).Zip(chances.Prepend(0), (stay, rise) => (stay * (1 - p)) + (rise * p))];
            }
        }

        return chances;
    }
}
