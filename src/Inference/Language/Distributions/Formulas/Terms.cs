using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>Small pieces of log densities, each written so that it keeps its digits.</summary>
internal static class Terms
{
    /// <summary>The sum of those that are there; null if none is.</summary>
    public static Expr? Total(params ReadOnlySpan<Expr?> terms)
    {
        Expr? total = null;
        foreach (Expr? term in terms)
        {
            total = total is null || term is null ? total ?? term : total + term;
        }

        return total;
    }

    /// <summary>log(exp(a) - exp(b)), and -∞ where b is not below a.</summary>
    public static Expr LogDifference(Expr a, Expr b) => Where(a <= b, double.NegativeInfinity, a + Log1mExp(b - a));

    /// <summary>The log of the sum of the exponentials of the terms, element by element.</summary>
    public static Expr LogTotal(Expr[] terms)
    {
        if (terms.Length <= 2)
        {
            return terms.Aggregate(LogSumExp);
        }

        Expr greatest = terms.Aggregate(Max), shift = StopGradient(Where(Abs(greatest) < double.PositiveInfinity, greatest, 0));
        return shift + Log(Total([.. terms.Select(term => Exp(term - shift))])!);
    }

    /// <summary>log(1 - exp(-h)) from log h, which outlasts a tiny h.</summary>
    public static Expr LogRisk(Expr logHazard) =>
        Where(Seam(logHazard < -40), logHazard, Where(Seam(logHazard > 7), 0, Log1mExp(-Exp(logHazard))));

    /// <summary>log(1 + x²), with one logarithm and no overflow.</summary>
    public static Expr Log1pSquare(Expr x)
    {
        Expr size = Abs(x), huge = size > 1e100;
        return (1 + huge) * Log1p(size * Where(huge, 1, size));
    }

    /// <summary>The limit at 0 of the log of a density that is x^(shape - 1) times a factor with the given logarithm.</summary>
    public static Expr PowerAtZero(Expr shape, Expr logFactor) =>
        Where(shape < 1, double.PositiveInfinity, Where(shape > 1, double.NegativeInfinity, logFactor));

    /// <summary>log Γ(x) less Stirling's formula. An array gets a form that runs in vector code.</summary>
    public static Expr StirlingError(Expr x)
    {
        if (x.Rank == 0 || x.IsData)
        {
            return Expr.Apply(Primitives.StirlingError, x);
        }

        Expr inverse = 1 / x, r = Square(inverse);
        Expr series = inverse * (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680)));
        return Where(Seam(x < 30), LogGamma(x) - (x - 0.5) * Log(x) + x - Special.LogSqrtTwoPi, series);
    }

    /// <summary>
    /// log Φ(z). An array gets the same formula as <see cref="StandardNormal.LowerTail"/>, in a form that runs in vector code.
    /// </summary>
    public static Expr LogNormalCdf(Expr z)
    {
        if (z.Rank == 0 || z.IsData)
        {
            return Expr.Apply(Primitives.NormalTail, z);
        }

        Expr size = Abs(z), t = 1 - 10 / (size + 5), logDensity = -0.5 * Square(z) - Special.LogSqrtTwoPi, density = Exp(logDensity);
        Expr ratio = Enumerable.Reverse(StandardNormal.MillsCoefficients).Aggregate((Expr)0, (sum, each) => sum * t + each) / (1 + size);
        Expr value = Where(Seam(z > 0), Log1p(-density * ratio), logDensity + Log(ratio));
        Expr slope = Where(Seam(z > 0), density / (1 - density * ratio), 1 / ratio);

        // The slope is known, so the polynomial is not differentiated: a term whose value is 0 brings the slope in.
        return StopGradient(value) + MultiplyUnlessZero(Expr.Apply(Functions.Gap, z, StopGradient(z)), StopGradient(slope));
    }

    /// <summary>log Γ(x + n) - log Γ(x) - n log x. For a scalar x it is computed once for each distinct n.</summary>
    public static Expr LogRisingExcess(Expr x, Expr n)
    {
        if (x.Rank > 0 && !x.IsData)
        {
            // This form runs in vector code. Its rounding error is that of a number of size n.
            return StirlingError(x + n) - StirlingError(x) + ((x + n - 0.5) * Log1p(n / x) - n);
        }

        if (x.IsData || n.Length < 2 || !n.IsData)
        {
            return Expr.Apply(Primitives.LogRisingExcess, x, n);
        }

        double[] all = Support.ValuesOf(n), distinct = [.. all.Distinct().Order()];
        Indices places = Indices.From(all.Length, i => Array.BinarySearch(distinct, all[i]));
        return new(Nodes.Gather(Expr.Apply(Primitives.LogRisingExcess, x, distinct).Node, places, n.Shape));
    }

    /// <summary>Marks a condition that picks between two forms of one smooth function, so that the planner seeks no jump there.</summary>
    public static Expr Seam(Expr condition) => StopGradient(condition);
}
