using Inference.Numerics;
using static Inference.Dist;

namespace Inference.Tests.Language.Distributions;

public class DrawTests
{
    [Fact]
    public void TinyShapesAreDrawnOnTheLogScale()
    {
        var random = new RandomStream(1);
        Distribution dirichlet = Dirichlet([1e-4, 1e-4, 1e-4]);
        double[][] shares = [.. Enumerable.Range(0, 3000).Select(_ => dirichlet.DrawValues(random))];
        Assert.All(shares, each => Near.Equal(1, each.Sum(), 1e-15));
        Sampled.MeanIs(1 / 3.0, shares.Select(each => each[2]));
        Sampled.MeanIs(-1000.575571931810, Enumerable.Range(0, 50_000).Select(_ => random.NextLogGamma(0.001)));
        Sampled.MeanIs(0.25, Sampled.From(Beta(1e-5, 3e-5)));
        Sampled.MeanIs(2.5, Sampled.From(BetaBinomial(10, 1e-5, 3e-5)));
        Assert.All(Sampled.From(Gamma(0.001, 1), 100), draw => Assert.True(draw > 0));
        Assert.All(Sampled.From(Beta(1e-5, 1e-5), 100), draw => Assert.True(draw is > 0 and < 1));
    }

    [Fact]
    public void HugeCountsHaveTheRightMoments()
    {
        Sampled.MomentsAre(2, 4, Sampled.From(NegativeBinomial(2, 2)));
        Sampled.MomentsAre(1000, 2000, Sampled.From(NegativeBinomial(1000, 1000)));
        Sampled.MomentsAre(5, 5, Sampled.From(NegativeBinomial(5, 1e16)));
        Sampled.MomentsAre(3e9, 3e9, Sampled.From(Poisson(3e9)));
        Sampled.MomentsAre(0, 1e15, Sampled.From(Poisson(1e15)).Select(draw => draw - 1e15));
        Sampled.MomentsAre(3e7, 2.1e7, Sampled.From(Binomial(1e8, 0.3)));
        Sampled.MomentsAre(2, 2, Sampled.From(Binomial(1e15, 2e-15)));
        Sampled.MomentsAre(1e12, 1e24, Sampled.From(Geometric(1e-12)));
        Sampled.MomentsAre(1e9, 6e8, Sampled.From(Hypergeometric(3e9, 1e10, 2e10)));
        Sampled.MomentsAre(1, 1e-20, Sampled.From(Gamma(1e20, 1e20)));
        Sampled.MomentsAre(0, 1e-12, Sampled.From(VonMises(0, 1e12)));
    }

    [Fact]
    public void CertainOutcomesAreDrawnAsSuch()
    {
        (Distribution Distribution, double Only)[] cases =
            [(Poisson(0), 0), (Binomial(7, 1), 7), (Binomial(0, 0.5), 0), (NegativeBinomial(0, 2), 0), (Geometric(1), 0),
                (Hypergeometric(5, 2, 3), 2), (Categorical([0, 1, 0]), 1)];
        Assert.All(cases, each => Assert.Equal([each.Only], Sampled.From(each.Distribution, 50).Distinct()));
    }

    [Fact]
    public void CountsTruncatedBeyondUnderflowFollowTheirMass()
    {
        Distribution far = Poisson(30).Truncated(lower: 700);
        Sampled.MeanIs(Fn.Exp(far.LogDensity(700)).Number(), Sampled.From(far, 3000).Select(draw => draw == 700 ? 1.0 : 0));
    }

    [Fact]
    public void CensoredValuesPileUpOnTheLimits()
    {
        Distribution plain = Weibull(1.5, 2), censored = plain.Censored(0.5, 3);
        double[] draws = Sampled.From(censored),
            expected = [1 - Math.Exp(-0.125), Fn.Exp(plain.LogDensity(1)).Number(), Math.Exp(-Math.Pow(1.5, 1.5)), 0];
        Assert.All(Fn.Exp(censored.LogDensity([0.5, 1, 3, 3.5])).Evaluate(), (actual, i) => Near.Equal(expected[i], actual, 1e-13));
        Sampled.MeanIs(expected[0], draws.Select(draw => draw == 0.5 ? 1.0 : 0));
        Sampled.MeanIs(expected[2], draws.Select(draw => draw == 3 ? 1.0 : 0));
        Near.Equal(1 - expected[0] - expected[2], Fn.Exp(plain.LogProbability(0.5, 3)).Number(), 1e-13);
        Assert.Equal([0, 0], Fn.Concat(plain.Censored(upper: 0).LogDensity(0), Poisson(2).Censored(3, 3).LogDensity(3)).Evaluate());
    }

    [Fact]
    public void ContinuousZeroInflationHasAnAtomAtZero()
    {
        Distribution hurdle = Gamma(0.5, 2).ZeroInflated(0.3);
        Assert.Equal([Math.Log(0.3), Math.Log(0.7) + Gamma(0.5, 2).LogDensity(1).Number()], hurdle.LogDensity([0, 1]).Evaluate(), (a, b) =>
            Math.Abs(a - b) < 1e-14);
        Near.Equal(Math.Log(0.3), hurdle.LogCdf(0).Number(), 1e-14);
        Sampled.MeanIs(0.3, Sampled.From(hurdle).Select(draw => draw == 0 ? 1.0 : 0));
        Sampled.MeanIs(0.7 * 0.25, Sampled.From(hurdle));
    }
}
