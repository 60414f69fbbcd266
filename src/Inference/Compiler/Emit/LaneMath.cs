using System.Runtime.Intrinsics.X86;

namespace Inference.Compiler.Emit;

/// <summary>
/// Special functions as formulas on lanes, without branches, and good to a few units in the last place. The polynomials are
/// Chebyshev fits at 50 digits, listed from the constant term up.
/// </summary>
internal static class LaneMath
{
    // log 2 in two parts. The first ends in zeros, so its product with an exponent is exact.
    private const double LogTwoHigh = 0.6931471803691238, LogTwoLow = 1.9082149292705877e-10;

    // Adding 1.5 · 2^52 rounds to a whole number, which then stands in the low bits.
    private const double Rounder = 6755399441055744;
    private const double TwoTo52 = 4503599627370496;
    private const long OneBits = 0x3FF0000000000000, SqrtHalfBits = 0x3FE6A09E667F3BCD, MantissaBits = 0x000FFFFFFFFFFFFF;

    // (expm1(r) - r) / r², for |r| ≤ log(2) / 2
    private static readonly double[] s_expm1 = [0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330006,
        0.0013888888917212188, 0.00019841269863250495, 2.4801521298328772e-05, 2.755726821061043e-06, 2.762008731597295e-07,
        2.5100489180890874e-08];

    // (2 atanh(s) - 2s) / s³ in z = s², for z up to 0.0295 and up to 1/9
    private static readonly double[] s_nearAtanh =
        [0.666666666666667, 0.3999999999989945, 0.28571428626001427, 0.22222211130560726, 0.18182889433757515, 0.15331711346672997,
            0.14616576421644387];

    private static readonly double[] s_wideAtanh = [0.6666666666666666, 0.40000000000014585, 0.2857142856710876, 0.22222222717427864,
        0.18181789436132859, 0.15385570064958623, 0.13314144209654935, 0.12001072809590713, 0.08800738486144674, 0.1616404561194353];

    // log Γ(2 + t) / t, for |t| ≤ 1/2
    private static readonly double[] s_logGamma = [0.42278433509846713, 0.3224670334241132, -0.06735230105319563, 0.02058080842778338,
        -0.007385551028935545, 0.002890510330865901, -0.0011927539009983087, 0.0005096695196526673, -0.00022315497746292723,
        9.945761692157133e-05, -4.4923727564247656e-05, 2.050601970174762e-05, -9.45628851510172e-06, 4.3828545383846665e-06,
        -1.9743106888421067e-06, 9.242852225162277e-07, -5.811277768921246e-07, 2.7475390051909663e-07];

    // Stirling's series B(2k) / (2k (2k - 1)), and that of its derivative, B(2k) / 2k
    private static readonly double[] s_stirling =
        [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156, -3617.0 / 122400];
    private static readonly double[] s_stirlingSlope = [1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12];

    public static Lane Exp(Lane x) => x.Graph.Width == 1 ? x.Apply(LaneOp.ScalarExp) : ExpBelowOverflow(AtMost(710, x));

    public static Lane Log(Lane x)
    {
        if (x.Graph.Width == 1)
        {
            return x.Apply(LaneOp.ScalarLog);
        }

        (Lane e, Lane m) = Decompose(x);
        return WhereLogIsFinite(x, e.MultiplyAdd(LogTwoHigh, e.MultiplyAdd(LogTwoLow, LogOfOnePlus(m - 1, s_nearAtanh))));
    }

    /// <summary>Writes log x as a cheap part plus the log of a factor from √½ to √2. Vectors only.</summary>
    public static (Lane Part, Lane Factor) SplitLog(Lane x)
    {
        (Lane e, Lane m) = Decompose(x);
        return (WhereLogIsFinite(x, e * Math.Log(2)), m);
    }

    public static Lane Expm1(Lane x)
    {
        (Lane small, Lane k) = Reduce(AtMost(710, x));
        Lane power = TimesPowerOfTwo(x.Number(1), k);
        return (x > 40).Select(TimesPowerOfTwo(small + 1, k), power.MultiplyAdd(small, power - 1));
    }

    public static Lane Log1p(Lane x) => LogOfRounded(x + 1, x - (x + 1 - 1));

    public static Lane Log1mExp(Lane x)
    {
        Lane near = x > -Math.Log(2), e = Exp(x), rest = x.Number(1) - e;
        return LogOfRounded(near.Select(-Expm1(x), rest), near.Select(0, x.Number(1) - rest - e));
    }

    public static Lane Log1pExp(Lane x) => x.Apply(LaneOp.MaxNative, x.Number(0)) + Softening(x);

    /// <summary>log(1 + exp(-|x|)): what log(exp a + exp b) adds to the greater of two numbers that are x apart.</summary>
    public static Lane Softening(Lane x) => x.Graph.Width == 1 ? Log1p(Decay(x)) : LogOfOnePlus(Decay(x), s_wideAtanh);

    public static Lane InvLogit(Lane x)
    {
        Lane greater = 1 / (Decay(x) + 1);
        return (x.Op == LaneOp.Negate ? x.Arguments[0] > 0 : x < 0).Select(Decay(x) * greater, greater);
    }

    public static Lane Tanh(Lane x)
    {
        Lane t = Expm1(x.Abs() * -2), size = t / (t + 2);
        return (x < 0).Select(size, -size);
    }

    public static Lane LogGamma(Lane x)
    {
        // Below 8, x = n + t with |t| ≤ 1/2, and Γ(x) is Γ(2 + t) times or over a few factors.
        Lane large = x > 8, n = x + Rounder - Rounder, t = x - n;
        Lane factors = (n < 1).Select(x * (x + 1), (n < 2).Select(x, 1));
        for (int j = 2; j < 8; j++)
        {
            factors = (n > j).Select(factors * (t + j), factors);
        }

        Lane log = Log(large.Select(x, factors)), inverse = 1 / x;
        Lane reduced = t.MultiplyAdd(Polynomial(t, s_logGamma), (n < 2).Select(-log, log));
        Lane stirling = (x - 0.5).MultiplyAdd(
            log - 1, inverse.MultiplyAdd(Polynomial(inverse * inverse, s_stirling), x.Number((0.5 * Math.Log(2 * Math.PI)) - 0.5)));
        return (x < 0).Select(double.NaN, large.Select(stirling, reduced));
    }

    public static Lane Digamma(Lane x)
    {
        // ψ(x) = ψ(x + 10) - Σ 1 / (x + j). The terms j and 9 - j add up to (2x + 9) / (q + j (9 - j)), with q = x (x + 9).
        Lane q = x.Abs() * (x + 9), inner = (q * 2 + 22) / ((q + 8) * (q + 14)) + (q * 2 + 38) / ((q + 18) * (q + 20));
        Lane steps = (x * 2 + 9) * (1 / q + inner);
        Lane small = x < 10, y = small.Select(x + 10, x), inverse = 1 / y, square = inverse * inverse;
        Lane series = inverse.MultiplyAdd(0.5, square * Polynomial(square, s_stirlingSlope));
        return (x < 0).Select(double.NaN, Log(y) - series - small.Select(steps, 0));
    }

    /// <summary>exp(-|x|)</summary>
    public static Lane Decay(Lane x) => x.Graph.Width == 1 ? Exp(-x.Abs()) : ExpBelowOverflow(-x.Abs());

    /// <summary>Writes a positive x as 2^e m, with m from √½ to √2.</summary>
    private static (Lane E, Lane M) Decompose(Lane x)
    {
        LaneGraph graph = x.Graph;
        Lane subnormal = x < 2.2250738585072014e-308;
        Lane shifted = subnormal.Select(x * TwoTo52, x).Apply(LaneOp.AddBits, graph.FromBits(OneBits - SqrtHalfBits));
        Lane e = shifted.Apply(LaneOp.ShiftRight52).Apply(LaneOp.Or, x.Number(TwoTo52))
            - subnormal.Select(TwoTo52 + 1023 + 52, x.Number(TwoTo52 + 1023));
        return (e, shifted.Apply(LaneOp.And, graph.FromBits(MantissaBits)).Apply(LaneOp.AddBits, graph.FromBits(SqrtHalfBits)));
    }

    private static Lane WhereLogIsFinite(Lane x, Lane log) =>
        (x > 0).Select((x < double.PositiveInfinity).Select(log, x), x.Is(0).Select(double.NegativeInfinity, x.Number(double.NaN)));

    private static bool HasAvx512(Lane x) => x.Graph.Width == 8 && Avx512F.IsSupported;

    private static Lane AtLeast(double bound, Lane x) => HasAvx512(x) ? x.Number(bound).Apply(LaneOp.AtLeast, x) : (x < bound).Select(bound, x);

    private static Lane AtMost(double bound, Lane x) => HasAvx512(x) ? x.Number(bound).Apply(LaneOp.AtMost, x) : (x > bound).Select(bound, x);

    private static Lane ExpBelowOverflow(Lane x)
    {
        (Lane small, Lane k) = Reduce(x);
        return TimesPowerOfTwo(small + 1, k);
    }

    /// <summary>Writes exp(x) as 2^k (1 + small).</summary>
    private static (Lane Small, Lane K) Reduce(Lane x)
    {
        x = AtLeast(-746, x);
        Lane k = x.MultiplyAdd(1 / Math.Log(2), x.Number(Rounder)) - Rounder;
        Lane r = k.MultiplyAdd(-LogTwoLow, k.MultiplyAdd(-LogTwoHigh, x));
        return ((r * r).MultiplyAdd(Polynomial(r, s_expm1), r), k);
    }

    private static Lane TimesPowerOfTwo(Lane x, Lane k)
    {
        if (HasAvx512(x))
        {
            return x.Apply(LaneOp.Scale, k);
        }

        // In two halves, because 2^k itself may be subnormal or infinite where the product is not.
        Lane half = k.MultiplyAdd(0.5, k.Number(Rounder)) - Rounder;
        return x * (half + (Rounder + 1023)).Apply(LaneOp.ShiftLeft52) * (k - half + (Rounder + 1023)).Apply(LaneOp.ShiftLeft52);
    }

    /// <summary>log(1 + f) = 2s + s³ p(s²) with s = f / (2 + f). Since 2s = f - s f, the leading term carries no rounding error.</summary>
    private static Lane LogOfOnePlus(Lane f, double[] series)
    {
        Lane s = f / (f + 2), z = s * s;
        return s.MultiplyAdd(z.MultiplyAdd(Polynomial(z, series), -f), f);
    }

    /// <summary>log(value + error), where error is what rounding took from value.</summary>
    private static Lane LogOfRounded(Lane value, Lane error) => Log(value) + (error.Abs() > 0).Select(error / value, 0);

    /// <summary>Estrin's scheme, whose steps overlap in the processor where Horner's wait for each other.</summary>
    private static Lane Polynomial(Lane x, double[] coefficients)
    {
        Lane[] terms = Array.ConvertAll(coefficients, x.Number);
        for (int count = terms.Length; count > 1; count = (count + 1) / 2, x *= x)
        {
            for (int i = 0; i < count; i += 2)
            {
                terms[i / 2] = i + 1 < count ? x.MultiplyAdd(terms[i + 1], terms[i]) : terms[i];
            }
        }

        return terms[0];
    }
}
