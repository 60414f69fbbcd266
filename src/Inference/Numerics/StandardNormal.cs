using static Inference.Common.NearOne;
using static Inference.Numerics.Special;

namespace Inference.Numerics;

/// <summary>The tails of the standard normal and of its skewed form, on the log scale.</summary>
internal static class StandardNormal
{
    /// <summary>A Chebyshev fit of (1 + z) times Mills' ratio for z ≥ 0, as a polynomial in (z - 5) / (z + 5).</summary>
    public static double[] MillsCoefficients { get; } =
    [
        1.1568486282918946, -0.22948753825211318, 0.07778159886873558, 0.02507217930163978, -0.06617760077899582,
        0.061505045840161206, -0.03802659218771832, 0.016348231281331425, -0.004201290311078416, 1.9530636365484052e-05,
        0.0004570438205116078, -0.00013437427041945412, -2.480546663097942e-05, 2.270959149359292e-05, -1.7721527238690887e-07,
        -3.277251365803885e-06, 3.219415012572265e-07, 4.919558007942954e-07, -6.735246707231273e-08, -7.75568928232107e-08,
        1.0062736292002539e-08, 1.1020770424659006e-08, -1.0770966817741176e-09, -9.54521588446751e-10, 6.16304719843544e-11,
    ];

    public static LogTail LowerTail(double z)
    {
        if (double.IsInfinity(z))
        {
            return z < 0 ? LogTail.Nothing : LogTail.Everything;
        }

        double ratio = MillsRatio(Math.Abs(z)), logDensity = -0.5 * z * z - LogSqrtTwoPi;
        if (z <= 0)
        {
            return new(logDensity + Math.Log(ratio), 1 / ratio);
        }

        double density = Math.Exp(logDensity);
        return new(Log1p(-density * ratio), density / (1 - density * ratio));
    }

    /// <summary>The point below which lies the probability with the given logit.</summary>
    public static double Quantile(double logit)
    {
        double size = Math.Abs(logit);
        if (size < 1e-3 || double.IsInfinity(size))
        {
            return logit * Math.Sqrt(Math.PI / 8) * (size < 1 ? 1 - (4 - Math.PI) / 48 * logit * logit : 1);
        }

        // Hastings' approximation is good to 5e-4, and each of Halley's steps triples the digits.
        double target = -Log1pExp(size), t = Math.Sqrt(2) * Math.Sqrt(-target);
        double z = t > 1e8 ? t : t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
        for (int i = 0; i < 2 && t <= 1e8; i++)
        {
            double ratio = MillsRatio(z), step = ratio * (Math.Log(ratio) - 0.5 * z * z - LogSqrtTwoPi - target);
            z += step / (1 + 0.5 * step * (1 / ratio - z));
        }

        return Math.CopySign(z, logit);
    }

    /// <summary>The lower tail of the density 2 φ(z) Φ(skew z).</summary>
    public static LogTail SkewLowerTail(double z, double skew)
    {
        if (double.IsInfinity(z))
        {
            return z < 0 ? LogTail.Nothing : LogTail.Everything;
        }

        double value = z > 0 ? Log1mExp(SkewLogCdfBelowZero(-z, -skew)) : SkewLogCdfBelowZero(z, skew);
        double spread = 1 + skew * skew;
        double logDensity = LogTwo - 0.5 * z * z - LogSqrtTwoPi + LowerTail(skew * z).Value;
        return new(value, Math.Exp(logDensity - value), -Math.Exp(-0.5 * z * z * spread - value) / (Math.PI * spread));
    }

    /// <summary>The upper tail over the density, for z ≥ 0.</summary>
    private static double MillsRatio(double z) => Polynomial(MillsCoefficients, (z - 5) / (z + 5)) / (1 + z);

    private static double SkewLogCdfBelowZero(double z, double skew)
    {
        if (skew < 0)
        {
            // The densities of opposite skews add up to twice the normal's.
            double both = LogTwo + LowerTail(z).Value;
            return double.IsNegativeInfinity(both) ? both : both + Log1mExp(Math.Min(-LogTwo, SkewLogCdfBelowZero(z, -skew) - both));
        }

        // The density is exp(-(1 + skew²) t² / 2) / π times Mills' ratio at -skew t, which varies slowly.
        double spread = 1 + skew * skew, reach = GaussLegendre.Reach(spread * z, spread), sum = 0;
        for (int i = 0; i < GaussLegendre.Count; i++)
        {
            double s = reach * GaussLegendre.Nodes[i];
            sum += GaussLegendre.Weights[i] * Math.Exp(spread * s * (z - 0.5 * s)) * MillsRatio(skew * (s - z));
        }

        return Math.Log(sum) + Math.Log(reach) - 0.5 * spread * z * z - LogPi;
    }
}
