using Inference.Common;

namespace Inference.Models.RiskRatio;

/// <summary>
/// Intervals for θ = R n1 / n0, the odds that an event is among the exposed. They depend on the two counts alone, and n0 / n1 turns
/// them into intervals for R.
/// </summary>
internal sealed class OddsIntervals
{
    private const double Unbounded = double.PositiveInfinity;

    private readonly double _tail;

    public OddsIntervals(double level)
    {
        Require.That(level is > 0 and < 1, level, "The level", "above 0 and below 1, such as 0.95");
        _tail = (1 - level) / 2;

        // Near a level of 0 the tail rounds to one half, where the quantile is level × √(π / 2).
        double z = level < 1e-5 ? Math.Max(level, 1e-100) * Math.Sqrt(Math.PI / 2) : Dist.Normal(0, 1).Quantile(_tail);
        Q = z * z;
    }

    public static IntervalMethod[] Methods { get; } = Enum.GetValues<IntervalMethod>();

    /// <summary>The quantile of chi-square with one degree of freedom.</summary>
    public double Q { get; }

    public RatioInterval? Of(IntervalMethod method, double x1, double x0) => method switch
    {
        IntervalMethod.Log => x1 == 0 || x0 == 0 ? null : Log(x1, x0),
        IntervalMethod.Score => Score(x1, x0),
        IntervalMethod.LikelihoodRatio => LikelihoodRatio(x1, x0),
        IntervalMethod.Gradient => x0 == 0 ? null : Gradient(x1, x0),
        IntervalMethod.Exact => new(x1 == 0 ? 0 : LowOdds(x1, x0 + 1), x0 == 0 ? Unbounded : 1 / LowOdds(x0, x1 + 1)),
        IntervalMethod.Bayes => new(LowOdds(x1 + 0.5, x0 + 0.5), 1 / LowOdds(x0 + 0.5, x1 + 0.5)),
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };

    private RatioInterval Log(double x1, double x0)
    {
        double factor = Math.Exp(Math.Sqrt(Q * ((1 / x1) + (1 / x0))));
        return new(x1 / x0 / factor, x1 / x0 * factor);
    }

    // The statistic is (x1 - θ x0)² / (θ (x0 + x1)). Of the quadratic's roots, the lower comes from their product, to avoid cancellation.
    private RatioInterval Score(double x1, double x0)
    {
        double spread = Q * (x0 + x1), sum = (x0 * x1) + (spread / 2) + Math.Sqrt(spread * ((x0 * x1) + (spread / 4)));
        return new(x1 == 0 ? 0 : x1 * x1 / sum, x0 == 0 ? Unbounded : sum / (x0 * x0));
    }

    // The statistic is (x1 - θ x0)² / (θ (1 + θ) x0), which tends to x0 as θ grows.
    private RatioInterval Gradient(double x1, double x0)
    {
        double sum = (x0 * (x1 + (Q / 2))) + Math.Sqrt(Q * x0 * ((x0 * (x1 + (Q / 4))) + (x1 * x1)));
        return new(x1 * x1 / sum, x0 > Q ? sum / (x0 * (x0 - Q)) : Unbounded);
    }

    private RatioInterval LikelihoodRatio(double x1, double x0)
    {
        if (x1 > x0)
        {
            RatioInterval swapped = LikelihoodRatio(x0, x1);
            return new(1 / swapped.Upper, 1 / swapped.Lower);
        }

        if (x1 == 0)
        {
            return new(0, x0 == 0 ? Unbounded : NearOne.Expm1(Q / (2 * x0)));
        }

        double total = x0 + x1, guess = Math.Sqrt(Q * ((1 / x1) + (1 / x0)));
        return new(End(-1), End(1));

        double End(int side) => x1 / x0 * Math.Exp(side * Root.OfFalling(distance => Q - Statistic(side * distance), guess));

        // At θ = exp(t) x1 / x0. With x1 the smaller count, the two terms keep their digits.
        double Statistic(double t) => 2 * ((total * NearOne.Log1p(x1 / total * NearOne.Expm1(t))) - (x1 * t));
    }

    // The lower tail's quantile of p / (1 - p) for p ~ Beta(a, b), from whichever of p and 1 - p is small and so has all its digits.
    private double LowOdds(double a, double b)
    {
        double p = Dist.Beta(a, b).Quantile(_tail);
        if (p < 0.999)
        {
            return p / (1 - p);
        }

        double rest = Dist.Beta(b, a).Quantile(1 - _tail);
        return (1 - rest) / rest;
    }
}
