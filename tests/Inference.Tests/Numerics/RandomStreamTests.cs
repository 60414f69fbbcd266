using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Inference.Tests.Numerics;

public class RandomStreamTests
{
    private const int Count = 20_000;

    [Fact]
    public void NeighbouringSeedsHaveNoLinearRelation()
    {
        double[] a = Uniforms(new(1)), b = Uniforms(new(2)), c = Uniforms(new(3));
        double resonance = Enumerable.Range(0, Count).Average(i => Math.Cos(2 * Math.PI * (a[i] - (2 * b[i]) + c[i])));
        Near.MonteCarlo(0, resonance, Math.Sqrt(0.5 / Count));
    }

    [Theory]
    [InlineData(-5, 0, "")]
    [InlineData(5, 1, "")]
    [InlineData(0, 5, "")]
    [InlineData(5, 0, "simulation")]
    public void SeedStreamAndPurposeEachGiveAnUnrelatedStream(long seed, long stream, string purpose) =>
        Near.MonteCarlo(0, Correlation.Pearson(Uniforms(new(5)), Uniforms(new(seed, stream, purpose))), 1 / Math.Sqrt(Count));

    [Fact]
    public void AnIndexFollowsItsWeightAndNeverHasAWeightOfZero()
    {
        var random = new RandomStream(1);
        int[] draws = [.. Enumerable.Range(0, Count).Select(_ => random.NextIndex([0, 6, 0, 2, 0]))];
        Assert.Equal([1, 3], draws.Distinct().Order());
        Near.MonteCarlo(0.75, draws.Average(index => index == 1 ? 1.0 : 0), Math.Sqrt(0.75 * 0.25 / Count));
        Assert.Throws<InputException>(() => random.NextIndex([0, 0]));
        Assert.Throws<InputException>(() => random.NextIndex([1, double.NaN]));
    }

    [Fact]
    public void NormalDrawsFillEveryBinOutToTheFarTails()
    {
        const int Draws = 4_000_000, Bins = 92;
        var random = new RandomStream(1);
        int[] counts = new int[Bins];
        for (int i = 0; i < Draws; i++)
        {
            counts[Math.Clamp((int)Math.Floor(random.NextNormal() * 10) + (Bins / 2), 0, Bins - 1)]++;
        }

        double Below(int bin) => bin == 0 ? 0 : bin == Bins ? 1 : Normal.CDF(0, 1, (bin - (Bins / 2)) / 10.0);
        double statistic = counts.Select((count, bin) => (count, expected: Draws * (Below(bin + 1) - Below(bin))))
            .Sum(bin => Math.Pow(bin.count - bin.expected, 2) / bin.expected);
        Assert.True(ChiSquared.CDF(Bins - 1, statistic) < 0.9999, $"chi-square {statistic}");
    }

    [Fact]
    public void IntegersAreUniform()
    {
        var random = new RandomStream(2);
        var counts = Enumerable.Range(0, Count).CountBy(_ => random.NextInt(7)).ToDictionary();
        Assert.Equal(Enumerable.Range(0, 7), counts.Keys.Order());
        Assert.All(counts.Values, count => Near.MonteCarlo(Count / 7.0, count, Math.Sqrt(Count * 6 / 49.0)));
    }

    private static double[] Uniforms(RandomStream random) => [.. Enumerable.Range(0, Count).Select(_ => random.NextDouble())];
}
