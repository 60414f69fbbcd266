using Inference.Numerics;

namespace Inference.Tests.Language.Distributions;

/// <summary>Density, tails, quantiles and draws are separate code, so each checks the others.</summary>
public class CatalogueTests
{
    private const int DrawCount = 40_000;

    // Kolmogorov's statistic passes 2.7 / √n once in a million.
    private static readonly double s_greatestGap = 2.7 / Math.Sqrt(DrawCount);

    public static TheoryData<string> Continuous => [.. Catalogue.Continuous.Keys];

    public static TheoryData<string> Discrete => [.. Catalogue.Discrete.Keys];

    public static TheoryData<string> WithArguments =>
        [.. Catalogue.Continuous.Concat(Catalogue.Discrete).Where(each => each.Value.At.Length > 0).Select(each => each.Key)];

    [Theory]
    [MemberData(nameof(Continuous))]
    public void DensityIntegratesToItsTailsAndToOne(string name)
    {
        Distribution distribution = Catalogue.Find(name).Fixed;
        double[] levels = [.. Enumerable.Range(-20, 41).Select(logit => Special.InvLogit(logit))],
            cuts = Array.ConvertAll(levels, distribution.Quantile);
        double[] below = Fn.Exp(distribution.LogCdf(cuts)).Evaluate(), above = Fn.Exp(distribution.LogSurvival(cuts)).Evaluate();
        double total = levels[0];
        for (int i = 1; i < cuts.Length; i++)
        {
            Expr points = cuts[i - 1] + (cuts[i] - cuts[i - 1]) * (Expr)GaussLegendre.Nodes;
            total += (cuts[i] - cuts[i - 1]) * Fn.Dot(GaussLegendre.Weights, Fn.Exp(distribution.LogDensity(points))).Number();
            Near.Equal(levels[i], total, 0, 1e-9, "integral");
            Near.Equal(levels[i], below[i], 1e-9, 1e-11, "CDF");
            Near.Equal(1 - levels[i], above[i], 1e-9, 1e-11, "survival");
        }

        Near.Equal(1, total, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Continuous))]
    [Trait("Category", "Slow")]
    public void ContinuousDrawsFollowTheCdf(string name)
    {
        Distribution distribution = Catalogue.Find(name).Fixed;
        double[] draws = SortedDraws(distribution);
        double[] levels = Fn.Exp(distribution.LogCdf(draws.Where((_, i) => i % 100 == 0).ToArray())).Evaluate();
        Assert.All(levels, (level, i) => Near.Equal(100.0 * i / DrawCount, level, 0, s_greatestGap));
    }

    [Theory]
    [MemberData(nameof(Discrete))]
    public void MassSumsToOneAndMatchesTailsQuantilesAndDraws(string name)
    {
        Catalogue.Entry entry = Catalogue.Find(name);
        Distribution distribution = entry.Fixed;
        double[] draws = SortedDraws(distribution);
        int width = (int)(draws[^1] - draws[0]), first = (int)draws[0] - width - 30;
        double[] counts = [.. Enumerable.Range(first, 4 * width + 60).Select(count => (double)count)];
        Expr mass = Fn.Exp(distribution.LogDensity(counts));
        double[] masses = mass.Evaluate(), sums = Fn.CumulativeSum(mass).Evaluate();
        Near.Equal(1, sums[^1], 1e-10);
        for (int i = 0, drawn = 0; i < counts.Length; i++)
        {
            while (drawn < DrawCount && draws[drawn] <= counts[i])
            {
                Assert.True(draws[drawn++] == counts[i] && masses[i] > 0, "a draw is outside the support");
            }

            Near.Equal(sums[i], (double)drawn / DrawCount, 0, s_greatestGap, "share of draws");
        }

        Assert.All(Fn.Exp(distribution.LogCdf((Expr)counts + 0.5)).Evaluate(), (cdf, i) => Near.Equal(sums[i], cdf, 0, 1e-10, "CDF"));
        Assert.All(
            Fn.Exp(distribution.LogSurvival(counts)).Evaluate(), (tail, i) => Near.Equal(1 - sums[i], tail, 0, 1e-10, "survival"));
        Assert.All([1e-6, 0.123, 0.567, 0.9991], p =>
            Assert.Equal(counts[Array.FindIndex(sums, sum => sum >= p)], distribution.Quantile(p)));
    }

    [Theory]
    [MemberData(nameof(WithArguments))]
    public void GradientsMatchDifferences(string name)
    {
        Catalogue.Entry entry = Catalogue.Find(name);
        double[] draws = SortedDraws(entry.Fixed, 120), data = [.. Enumerable.Range(1, 11).Select(i => draws[10 * i])];
        var model = new Model();

        // Each unknown moves its argument by a small share, so that one step size suits them all.
        Distribution distribution =
            entry.Make([.. entry.At.Select((at, i) => at + 0.01 * (at == 0 ? 1 : at) * model.Parameter($"a{i}", Dist.Flat()))]);
        Expr x = distribution.IsDiscrete ? data : data * (1 + 0.001 * model.Parameter("x", Dist.Flat()));
        model.Observe("y", distribution, data);
        model.AddLogDensity(distribution.LogDensity(x)
            + distribution.LogCdf(x) + 0.3 * distribution.LogSurvival(x - (distribution.IsDiscrete ? 1 : 0)));
        Gradients.Check(model, new double[entry.At.Length + (distribution.IsDiscrete ? 0 : 1)]);
    }

    [Fact]
    public void RegressionsOnEveryArgumentHaveExactGradients()
    {
        double[] x = Gradients.RandomPosition(21), times = [.. x.Select((each, i) => 1.5 + each * (i % 3 - 1))];
        double[] limits = [.. times.Select((time, i) => i % 4 == 0 ? time : double.PositiveInfinity)],
            counts = Array.ConvertAll(times, Math.Floor);
        var model = new Model();
        Expr line = model.Parameter("a", Dist.Flat()) + model.Parameter("b", Dist.Flat()) * x,
            size = Fn.Exp(model.Parameter("c", Dist.Flat()) * x);
        model.Observe("probit", Dist.Bernoulli(Fn.NormalCdf(line)), Array.ConvertAll(counts, count => count % 2));
        model.Observe("tobit", Dist.Normal(line, size).Censored(1, 2), Array.ConvertAll(times, time => Math.Clamp(time, 1, 2)));
        model.Observe("truncated", Dist.SkewNormal(line, 1, size).Truncated(0, 3), times);
        model.Observe("log normal", Dist.LogNormal(line, size).Censored(upper: limits), times);
        model.Observe("gamma", Dist.Gamma(size, Fn.Exp(line)).Censored(upper: limits), times);
        model.Observe("weibull", Dist.Weibull(size, Fn.Exp(line)).Truncated(lower: 0.1).Censored(upper: limits), times);
        model.Observe("counts", Dist.NegativeBinomial(Fn.Exp(line), size).Censored(upper: 2).ZeroInflated(Fn.InvLogit(line)), counts);
        model.Observe("shares", Dist.BetaBinomial(5, size, Fn.Exp(line)), counts);
        Gradients.Check(model);
    }

    [Theory]
    [MemberData(nameof(Continuous))]
    [MemberData(nameof(Discrete))]
    public void BeyondTheSupportThereIsNoProbabilityAndNoSlope(string name)
    {
        const double Infinity = double.PositiveInfinity;
        Catalogue.Entry entry = Catalogue.Find(name);
        (double lowest, double highest) = (entry.Fixed.Support.Hull.Lower, entry.Fixed.Support.Hull.Upper);
        double[] below = [lowest - 1, -Infinity], above = [highest + 1, Infinity];
        Assert.All(entry.Fixed.LogDensity(Fn.Concat(below, above, entry.Fixed.IsDiscrete ? 2.5 : Infinity)).Evaluate(), value =>
            Assert.Equal(-Infinity, value));
        Assert.All(Fn.Concat(entry.Fixed.LogCdf(below), entry.Fixed.LogSurvival(above)).Evaluate(), value =>
            Assert.Equal(-Infinity, value));
        Exact.Holds(a => entry.Make(a).LogCdf(above) + entry.Make(a).LogSurvival(below), entry.At, 0, new double[entry.At.Length]);
    }

    private static double[] SortedDraws(Distribution distribution, int count = DrawCount) => [.. Sampled.From(distribution, count).Order()];
}
