using static Inference.Common.NearOne;
using static Inference.Numerics.Special;

namespace Inference.Numerics;

/// <summary>
/// The tails of Gamma(shape, 1) on the log scale. The point comes with its logarithm, which outlasts it near 0, and
/// <see cref="LogTail.ByPoint"/> is the derivative by that logarithm.
/// </summary>
internal static class IncompleteGamma
{
    /// <summary>Near the mean the series need about 9 √shape terms, so a fixed quadrature takes over from this shape up.</summary>
    private const double QuadratureFrom = 1000;

    private const int MostTerms = 1000;

    public static LogTail Tail(double shape, double x, double logX, bool upper)
    {
        if (!(shape > 0 && shape < double.PositiveInfinity && x >= 0))
        {
            return LogTail.Undefined;
        }

        if (double.IsNegativeInfinity(logX) || double.IsPositiveInfinity(x))
        {
            return (x == 0) == upper ? LogTail.Everything : LogTail.Nothing;
        }

        bool above = x > shape + 1;
        LogTail tail = shape < 1 && !above ? SmallShape(shape, x, logX) : OuterTail(shape, x, logX, above);
        return above == upper ? tail : tail.Complement();
    }

    /// <summary>The logarithm of the point below which lies the probability with the given logit.</summary>
    public static double LogQuantile(double shape, double logit)
    {
        if (!double.IsFinite(logit))
        {
            return logit;
        }

        // Wilson and Hilferty's cube of a normal; near 0 the leading term of the series is closer.
        double root = 1 - 1 / (9 * shape) + StandardNormal.Quantile(logit) / (3 * Math.Sqrt(shape));
        double nearZero = (LogGamma1p(shape) - Log1pExp(-logit)) / shape;
        double start = root > 0 ? Math.Max(nearZero, Math.Log(shape) + 3 * Math.Log(root)) : nearZero;
        return TailInverse.Solve((logX, upper) => Tail(shape, Math.Exp(logX), logX, upper), logit, start);
    }

    /// <summary>The tail that lies away from the mean, as the density at the point times a ratio.</summary>
    private static LogTail OuterTail(double shape, double x, double logX, bool above)
    {
        Dual ratio = shape >= QuadratureFrom && Math.Abs(x - shape) < 0.3 * shape ? Quadrature(shape, x, above)
            : above ? ContinuedFraction(shape, x) : Series(shape, x);
        double logRelative = x > 0.5 * shape && x < 2 * shape ? Log1p((x - shape) / shape) : logX - Math.Log(shape);
        double kernelByShape = logRelative + 0.5 / shape - StirlingErrorSlope(shape);
        Dual logRatio = ratio.Log();
        return new(GammaKernel(shape, x, logX) + logRatio.Value, (above ? -1 : 1) / ratio.Value, kernelByShape + logRatio.ByA);
    }

    /// <summary>The lower tail as x^a / Γ(1 + a) (1 + a Σ (-x)^n / (n! (a + n))), whose distance from 1 survives a tiny shape.</summary>
    private static LogTail SmallShape(double shape, double x, double logX)
    {
        Dual a = new(shape, 1, 0), sum = 0, term;
        double power = 1;
        int n = 0;
        do
        {
            power *= -x / ++n;
            sum += term = power / (a + n);
        }
        while (!term.IsLostIn(sum));

        Dual series = (a * sum).Log1p();
        return new(shape * logX - LogGamma1p(shape) + series.Value, shape * Math.Exp(-x - series.Value),
            logX - Digamma(1 + shape) + series.ByA);
    }

    /// <summary>Σ x^n / (a (a + 1) ... (a + n)).</summary>
    private static Dual Series(double shape, double x)
    {
        Dual a = new(shape, 1, 0), term = 1 / a, sum = term;
        for (int n = 1; n < MostTerms && !term.IsLostIn(sum); n++)
        {
            sum += term *= x / (a + n);
        }

        return sum;
    }

    /// <summary>Legendre's fraction, by Steed's method.</summary>
    private static Dual ContinuedFraction(double shape, double x)
    {
        Dual a = new(shape, 1, 0), first = x - a + 1, inverse = 1 / (first + 2), step = (a - 1) * inverse, sum = first + step;
        for (int n = 2; n < MostTerms && !step.IsLostIn(sum); n++)
        {
            Dual scaled = (a - n) * inverse * n;
            inverse = 1 / (first + 2 * n + scaled);
            sum += step *= -scaled * inverse;
        }

        return 1 / sum;
    }

    /// <summary>The integral over s = log(t / x) of the density relative to that at x.</summary>
    private static Dual Quadrature(double shape, double x, bool above)
    {
        double reach = GaussLegendre.Reach(shape - x, 0.7 * x);
        double sum = 0, moment = 0;
        for (int i = 0; i < GaussLegendre.Count; i++)
        {
            double s = (above ? reach : -reach) * GaussLegendre.Nodes[i];
            double term = reach * GaussLegendre.Weights[i] * Math.Exp((shape - x) * s - x * Expm1MinusX(s));
            sum += term;
            moment += term * s;
        }

        return new(sum, moment, 0);
    }
}
