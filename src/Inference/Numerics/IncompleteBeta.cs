using static Inference.Common.NearOne;
using static Inference.Numerics.Special;

namespace Inference.Numerics;

/// <summary>
/// The tails of Beta(a, b) on the log scale. The point is given as its logit, which resolves both ends of the interval,
/// and <see cref="LogTail.ByPoint"/> is the derivative by that logit.
/// </summary>
internal static class IncompleteBeta
{
    /// <summary>Near the mean the fraction's length grows with the smaller shape, so a fixed quadrature takes over from here up.</summary>
    private const double QuadratureFrom = 1000;

    private const int MostTerms = 1000;

    public static LogTail Tail(double a, double b, double logit, bool upper)
    {
        if (!(a > 0 && b > 0 && double.IsFinite(a + b)) || double.IsNaN(logit))
        {
            return LogTail.Undefined;
        }

        if (double.IsInfinity(logit))
        {
            return (logit < 0) == upper ? LogTail.Everything : LogTail.Nothing;
        }

        bool above = logit > Math.Log((a + 1) / (b + 1));
        LogTail tail = above ? LowerTail(b, a, -logit).Mirror() : LowerTail(a, b, logit);
        return above == upper ? tail : tail.Complement();
    }

    /// <summary>The logit of the point below which lies the probability with the given logit.</summary>
    public static double LogitQuantile(double a, double b, double logit)
    {
        if (!double.IsFinite(logit))
        {
            return logit;
        }

        // The logit is a difference of two log-gammas, so its mean and variance are known; far out, its tails are exponential.
        double logBeta = LogBeta(a, b);
        double least = (Math.Log(a) + logBeta - Log1pExp(-logit)) / a, most = (Log1pExp(logit) - Math.Log(b) - logBeta) / b;
        double start = Digamma(a) - Digamma(b) + StandardNormal.Quantile(logit) * Math.Sqrt(Trigamma(a) + Trigamma(b));
        start = Math.Min(Math.Max(double.IsNaN(start) ? 0 : start, least), most);
        return TailInverse.Solve((point, upper) => Tail(a, b, point, upper), logit, start);
    }

    /// <summary>The lower tail at a point that is not above the bulk, as the density there times a ratio.</summary>
    private static LogTail LowerTail(double a, double b, double logit)
    {
        double x = InvLogit(logit), y = InvLogit(-logit), logX = -Log1pExp(-logit), logY = -Log1pExp(logit);
        if (a < 1)
        {
            return SmallShape(a, b, x, logX, logY);
        }

        double smaller = Math.Min(a, b);
        Dual ratio = smaller >= QuadratureFrom && a * y - b * x < 0.2 * smaller ? Quadrature(a, b, x, y) : ContinuedFraction(a, b, x, y);
        Dual logRatio = ratio.Log();
        return new(
            BetaKernel(a, b, logit) + logRatio.Value,
            1 / ratio.Value,
            logX + DigammaDifference(a, b) + logRatio.ByA,
            logY + DigammaDifference(b, a) + logRatio.ByB);
    }

    /// <summary>x^a / (a B(a, b)) (1 + a Σ (1 - b)ₙ x^n / (n! (a + n))), whose distance from 1 survives a tiny a.</summary>
    private static LogTail SmallShape(double shapeA, double shapeB, double x, double logX, double logY)
    {
        Dual a = new(shapeA, 1, 0), b = new(shapeB, 0, 1), power = 1, sum = 0, term;
        int n = 0;
        do
        {
            n++;
            power *= (n - b) * (x / n);
            sum += term = power / (a + n);
        }
        while (n < MostTerms && !term.IsLostIn(sum));

        Dual series = (a * sum).Log1p();
        return new(
            shapeA * logX + LogRising(shapeB, shapeA) - LogGamma1p(shapeA) + series.Value,
            shapeA * Math.Exp(shapeB * logY - series.Value),
            logX + Digamma(shapeA + shapeB) - Digamma(1 + shapeA) + series.ByA,
            DigammaDifference(shapeB, shapeA) + series.ByB);
    }

    /// <summary>The fraction of DiDonato and Morris (1992), in which x near 1 cancels nothing, by Steed's method.</summary>
    private static Dual ContinuedFraction(double shapeA, double shapeB, double x, double y)
    {
        Dual a = new(shapeA, 1, 0), b = new(shapeB, 0, 1), gap = a * y - b * x + 1;
        Dual sum = a / (a + 1) * gap, inverse = 0, step = 0;
        for (int n = 1; n < MostTerms; n++)
        {
            Dual below = a + (2 * n - 1), shared = (b - n) * (n * x);
            Dual numerator = (a + (n - 1)) / below * ((a + b + (n - 1)) * x / below) * shared;
            Dual denominator = n + shared / below + (a + n) / (below + 2) * (gap + n * (1 + y));
            Dual scaled = numerator * inverse;
            inverse = 1 / (denominator + scaled);
            sum += step = n == 1 ? numerator * inverse : -step * scaled * inverse;
            if (step.IsLostIn(sum))
            {
                break;
            }
        }

        return 1 / sum;
    }

    /// <summary>The integral over the logit of the density relative to that at x.</summary>
    private static Dual Quadrature(double a, double b, double x, double y)
    {
        double slope = a * y - b * x, reach = GaussLegendre.Reach(slope, 0.7 * (a + b) * x * y);
        Dual sum = 0;
        for (int i = 0; i < GaussLegendre.Count; i++)
        {
            // At a distance s, log x changes by -log(1 + towardX) and log y by -log(1 + towardY); the linear parts make the slope.
            double s = -reach * GaussLegendre.Nodes[i];
            double towardX = y * Expm1(-s), towardY = x * Expm1(s);
            double bend = a * (Log1pMinusX(towardX) + y * Expm1MinusX(-s)) + b * (Log1pMinusX(towardY) + x * Expm1MinusX(s));
            sum += new Dual(1, -Log1p(towardX), -Log1p(towardY)) * (reach * GaussLegendre.Weights[i] * Math.Exp(slope * s - bend));
        }

        return sum;
    }
}
