using static Inference.Numerics.Special;

namespace Inference.Numerics;

/// <summary>Continuous random variates. Those that can underflow are drawn on the log scale.</summary>
internal static partial class Variates
{
    public static double NextExponential(this RandomStream random) => -Math.Log(random.NextDouble());

    /// <summary>A standard logistic variate: the logit of a uniform one.</summary>
    public static double NextLogit(this RandomStream random)
    {
        double uniform = random.NextDouble();
        return Math.Log(uniform / (1 - uniform));
    }

    /// <summary>A Gamma(shape, 1) variate, by Marsaglia and Tsang (2000).</summary>
    public static double NextGamma(this RandomStream random, double shape)
    {
        if (!(shape >= 1))
        {
            return Math.Exp(random.NextLogGamma(shape));
        }

        double centre = shape - 1.0 / 3, spread = 1 / (3 * Math.Sqrt(centre));
        while (true)
        {
            double z = random.NextNormal(), t = spread * z;
            if (t <= -1)
            {
                continue;
            }

            double cubeLessOne = t * (3 + t * (3 + t)), uniform = random.NextDouble();
            if (uniform < 1 - 0.0331 * z * z * z * z || !(Math.Log(uniform) >= 0.5 * z * z + centre * Log1pMinusX(cubeLessOne)))
            {
                return centre * (1 + t) * (1 + t) * (1 + t);
            }
        }
    }

    /// <summary>The logarithm of a Gamma(shape, 1) variate.</summary>
    public static double NextLogGamma(this RandomStream random, double shape) =>
        shape >= 1 ? Math.Log(random.NextGamma(shape))
        : shape > 0 ? Math.Log(random.NextGamma(shape + 1)) - random.NextExponential() / shape
        : double.NaN;

    public static double NextBeta(this RandomStream random, double a, double b)
    {
        if (a < 1 || b < 1)
        {
            return InvLogit(random.NextLogGamma(a) - random.NextLogGamma(b));
        }

        double first = random.NextGamma(a);
        return first / (first + random.NextGamma(b));
    }

    public static void NextDirichlet(this RandomStream random, ReadOnlySpan<double> concentration, Span<double> shares)
    {
        double largest = double.NegativeInfinity, total = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            largest = Math.Max(largest, shares[i] = random.NextLogGamma(concentration[i]));
        }

        foreach (ref double share in shares)
        {
            total += share = Math.Exp(share - largest);
        }

        foreach (ref double share in shares)
        {
            share /= total;
        }
    }

    /// <summary>A von Mises angle from -π to π, by rejection under a uniform or, as 1 - cos t ≥ 2t²/π², under a normal.</summary>
    public static double NextVonMises(this RandomStream random, double concentration)
    {
        while (true)
        {
            double z = concentration < 0.5 ? 0 : random.NextNormal();
            double angle = concentration < 0.5 ? Math.Tau * (random.NextDouble() - 0.5) : z * Math.PI / (2 * Math.Sqrt(concentration));
            double sine = Math.Sin(angle / 2);
            if (!(Math.Abs(angle) > Math.PI || random.NextExponential() < 2 * concentration * sine * sine - 0.5 * z * z))
            {
                return angle;
            }
        }
    }
}
