using static Inference.Common.NearOne;

namespace Inference.Numerics;

// Combinations of gamma functions whose large terms are cancelled by algebra, not by subtraction.
// The saddle-point forms follow Loader (2000), "Fast and accurate computation of binomial probabilities".
internal static partial class Special
{
    /// <summary>Coefficients of (atanh r - r) / r³ in r².</summary>
    private static double[] AtanhSeries { get; } = [1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19];

    /// <summary>log(1 + x) - x.</summary>
    public static double Log1pMinusX(double x)
    {
        if (!(Math.Abs(x) < 0.25))
        {
            return double.IsPositiveInfinity(x) ? double.NegativeInfinity : Log1p(x) - x;
        }

        // log(1 + x) = 2 atanh(r), and 2r - x = -rx.
        double r = x / (2 + x);
        return r * (2 * r * r * Polynomial(AtanhSeries, r * r) - x);
    }

    /// <summary>exp(x) - 1 - x.</summary>
    public static double Expm1MinusX(double x) => Math.Abs(x) < 0.25 ? -Log1pMinusX(Expm1(x)) : x > 710 ? Math.Exp(x) : Expm1(x) - x;

    /// <summary>log Γ(1 + x), with a tiny x kept.</summary>
    public static double LogGamma1p(double x) => Math.Abs(x) < 0.5 ? LogGammaOfTwoPlus(x) - Log1p(x) : LogGamma(1 + x);

    /// <summary>What Stirling's formula leaves out: log Γ(x) - (x - ½) log x + x - ½ log 2π.</summary>
    public static double StirlingError(double x) =>
        x >= AsymptoticFrom ? StirlingSeries(x) : LogGamma1p(x) - (x + 0.5) * Math.Log(x) + x - LogSqrtTwoPi;

    /// <summary>The derivative of <see cref="StirlingError"/>.</summary>
    public static double StirlingErrorSlope(double x) => x >= AsymptoticFrom ? StirlingSeriesSlope(x) : Digamma(x) - Math.Log(x) + 0.5 / x;

    /// <summary>log Γ(x + n) - log Γ(x), for x > 0 and n ≥ 0.</summary>
    public static double LogRising(double x, double n)
    {
        if (!(x > 0 && n >= 0))
        {
            return double.NaN;
        }

        double steps = 0;
        for (; x < AsymptoticFrom; x++)
        {
            steps += Log1pRatio(n, x);
        }

        return LogRisingExcess(x, n) + n * Math.Log(x) - steps;
    }

    /// <summary>log Γ(x + n) - log Γ(x) - n log x, which tends to 0 as x grows.</summary>
    public static double LogRisingExcess(double x, double n)
    {
        if (n == 0 || double.IsPositiveInfinity(x))
        {
            return 0;
        }

        if (!(x >= AsymptoticFrom))
        {
            return LogGamma(x + n) - LogGamma(x) - n * Math.Log(x);
        }

        double u = 1 / x, v = 1 / (x + n), ratio = n / x;
        double stirling = -ratio * v * (Polynomial(StirlingCoefficients, u * u) + v * (u + v) * Secant(StirlingCoefficients, u * u, v * v));
        return x * Log1pMinusX(ratio) + (n - 0.5) * Log1p(ratio) + stirling;
    }

    /// <summary>The derivative of <see cref="LogRisingExcess"/> by x: ψ(x + n) - ψ(x) - n / x.</summary>
    public static double LogRisingExcessSlope(double x, double n) =>
        x >= AsymptoticFrom ? Log1pMinusX(n / x) + DigammaRemainderDifference(x, n) : DigammaDifference(x, n) - n / x;

    /// <summary>ψ(x + n) - ψ(x), for x > 0 and n ≥ 0.</summary>
    public static double DigammaDifference(double x, double n)
    {
        if (!(x > 0 && n >= 0))
        {
            return double.NaN;
        }

        double steps = 0;
        for (; x < AsymptoticFrom; x++)
        {
            steps += n / (x + n) / x;
        }

        return Log1p(n / x) + DigammaRemainderDifference(x, n) + steps;
    }

    /// <summary>log B(a, b).</summary>
    public static double LogBeta(double a, double b)
    {
        double small = Math.Min(a, b), large = Math.Max(a, b), sum = a + b;
        if (!(large >= AsymptoticFrom))
        {
            return LogGamma(small) + (LogGamma(large) - LogGamma(sum));
        }

        if (small < AsymptoticFrom)
        {
            return LogGamma(small) - LogRising(large, small);
        }

        double stirling = StirlingSeries(small) + StirlingSeries(large) - StirlingSeries(sum);
        return LogSqrtTwoPi - 0.5 * Math.Log(small) - small * Log1p(large / small) - (large - 0.5) * Log1p(small / large) + stirling;
    }

    /// <summary>The log of n choose k: -∞ for k outside 0 to n.</summary>
    public static double LogChoose(double n, double k)
    {
        if (k < 0 || k > n)
        {
            return double.NegativeInfinity;
        }

        return k == 0 || k == n ? 0 : -Log1p(n) - LogBeta(n - k + 1, k + 1);
    }

    /// <summary>count log(count / mean) + mean - count: half the Poisson deviance.</summary>
    public static double Deviance(double count, double mean) => Deviance(count, mean, Math.Log(mean));

    /// <summary>The log mass of a Poisson count.</summary>
    public static double PoissonLogMass(double count, double mean) =>
        count == 0 ? -mean : GammaKernel(count, mean, Math.Log(mean)) - Math.Log(count);

    /// <summary>The log mass of a binomial count.</summary>
    public static double BinomialLogMass(double count, double trials, double p)
    {
        double failures = trials - count;
        if (count == 0 || failures == 0)
        {
            return trials == 0 ? 0 : trials * (count == 0 ? Log1p(-p) : Math.Log(p));
        }

        return BetaPeak(count, failures) + Math.Log(1 / count + 1 / failures) - Deviance(count, trials * p)
            - Deviance(failures, trials * (1 - p));
    }

    /// <summary>The log density of log x where x is Gamma(shape, 1): shape log x - x - log Γ(shape).</summary>
    public static double GammaKernel(double shape, double x, double logX) =>
        shape < AsymptoticFrom
            ? shape * logX - x - LogGamma(shape)
            : 0.5 * Math.Log(shape) - LogSqrtTwoPi - StirlingSeries(shape) - Deviance(shape, x, logX);

    /// <summary>The log density of logit x where x is Beta(a, b): a log x + b log(1 - x) - log B(a, b).</summary>
    public static double BetaKernel(double a, double b, double logit)
    {
        double logX = -Log1pExp(-logit), logY = -Log1pExp(logit);
        return Math.Min(a, b) < AsymptoticFrom
            ? a * logX + b * logY - LogBeta(a, b)
            : BetaPeak(a, b) - a * Expm1MinusX(logX + Log1p(b / a)) - b * Expm1MinusX(logY + Log1p(a / b));
    }

    /// <summary>The greatest value of <see cref="BetaKernel"/>, taken at x = a / (a + b).</summary>
    private static double BetaPeak(double a, double b) =>
        -0.5 * Math.Log(1 / a + 1 / b) - LogSqrtTwoPi + StirlingError(a + b) - StirlingError(a) - StirlingError(b);

    private static double Deviance(double count, double mean, double logMean)
    {
        if (count == 0 || double.IsPositiveInfinity(mean))
        {
            return mean;
        }

        return mean > 0.5 * count ? -count * Log1pMinusX((mean - count) / count) : count * (Math.Log(count) - logMean) + mean - count;
    }

    /// <summary>log(1 + a / b), also where the ratio overflows.</summary>
    private static double Log1pRatio(double a, double b) => a > 1e17 * b ? Math.Log(a) - Math.Log(b) : Log1p(a / b);

    /// <summary>ψ(x + n) - ψ(x) - log(1 + n / x) for a large x.</summary>
    private static double DigammaRemainderDifference(double x, double n)
    {
        double u = 1 / x, v = 1 / (x + n);
        double secant = Polynomial(StirlingSlopeCoefficients, u * u) + v * v * Secant(StirlingSlopeCoefficients, u * u, v * v);
        return n * v * u * (0.5 - (u + v) * secant);
    }

    /// <summary>(p(x) - p(y)) / (x - y) for a polynomial p, without the subtraction.</summary>
    private static double Secant(double[] coefficients, double x, double y)
    {
        double value = coefficients[^1], secant = 0;
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            secant = secant * y + value;
            value = value * x + coefficients[i];
        }

        return secant;
    }
}
