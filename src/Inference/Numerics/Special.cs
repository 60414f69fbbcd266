using static Inference.Common.NearOne;

namespace Inference.Numerics;

/// <summary>Scalar special functions that keep their relative accuracy. An argument outside the domain gives NaN.</summary>
internal static partial class Special
{
    public const double LogTwo = 0.6931471805599453;
    public const double LogPi = 1.1447298858494002;
    public const double LogSqrtTwoPi = 0.9189385332046728;

    /// <summary>From here up, the asymptotic series of the gamma functions reach full precision.</summary>
    private const double AsymptoticFrom = 10;

    /// <summary>Coefficients of log Γ(2 + z) / z: 1 - γ, then (-1)^k (ζ(k) - 1) / k.</summary>
    private static double[] LogGammaSeries { get; } =
    [
        0.42278433509846713, 0.3224670334241132, -0.0673523010531981, 0.020580808427784546, -0.007385551028673986,
        0.0028905103307415234, -0.001192753911703261, 0.0005096695247430425, -0.00022315475845357939, 9.945751278180853e-05,
        -4.492623673813314e-05, 2.050721277567069e-05, -9.439488275268397e-06, 4.374866789907488e-06, -2.039215753801366e-06,
        9.55141213040742e-07, -4.492469198764566e-07, 2.1207184805554665e-07, -1.0043224823968099e-07, 4.7698101693639804e-08,
        -2.2711094608943164e-08, 1.0838659214896955e-08, -5.183475041970047e-09, 2.4836745438024785e-09, -1.1921401405860912e-09,
        5.731367241678862e-10,
    ];

    /// <summary>log(1 + exp(x)).</summary>
    public static double Log1pExp(double x) => x > 0 ? x + Log1p(Math.Exp(-x)) : Log1p(Math.Exp(x));

    /// <summary>log(1 - exp(x)) for x ≤ 0.</summary>
    public static double Log1mExp(double x) => x > -LogTwo ? Math.Log(-Expm1(x)) : Log1p(-Math.Exp(x));

    /// <summary>1 / (1 + exp(-x)).</summary>
    public static double InvLogit(double x)
    {
        double small = Math.Exp(-Math.Abs(x));
        return (x >= 0 ? 1 : small) / (1 + small);
    }

    /// <summary>log(exp(a) + exp(b)).</summary>
    public static double LogAddExp(double a, double b) => a == b ? a + LogTwo : Math.Max(a, b) + Log1p(Math.Exp(-Math.Abs(a - b)));

    /// <summary>log Γ(x) for x ≥ 0.</summary>
    public static double LogGamma(double x)
    {
        if (!(x >= 0))
        {
            return double.NaN;
        }

        if (x >= AsymptoticFrom)
        {
            return (x - 0.5) * (Math.Log(x) - 1) + (LogSqrtTwoPi - 0.5) + StirlingSeries(x);
        }

        if (x < 0.5)
        {
            return LogGammaOfTwoPlus(x) - Log1p(x) - Math.Log(x);
        }

        if (x < 1.5)
        {
            return LogGammaOfTwoPlus(x - 1) - Math.Log(x);
        }

        double product = 1;
        while (x > 2.5)
        {
            product *= --x;
        }

        return LogGammaOfTwoPlus(x - 2) + Math.Log(product);
    }

    /// <summary>ψ(x), the derivative of log Γ, for x ≥ 0.</summary>
    public static double Digamma(double x)
    {
        if (!(x >= 0))
        {
            return double.NaN;
        }

        double steps = 0;
        for (; x < AsymptoticFrom; x++)
        {
            steps += 1 / x;
        }

        return Math.Log(x) - 0.5 / x + StirlingSeriesSlope(x) - steps;
    }

    /// <summary>ψ'(x) for x ≥ 0.</summary>
    public static double Trigamma(double x)
    {
        if (!(x >= 0))
        {
            return double.NaN;
        }

        double steps = 0;
        for (; x < 2 * AsymptoticFrom; x++)
        {
            steps += 1 / (x * x);
        }

        double r = 1 / (x * x);
        double series = 1.0 / 6 - r * (1.0 / 30 - r * (1.0 / 42 - r * (1.0 / 30 - r * (5.0 / 66 - r * (691.0 / 2730)))));
        return steps + (1 + 0.5 / x + r * series) / x;
    }

    /// <summary>The polynomial with the given coefficients, lowest power first.</summary>
    public static double Polynomial(double[] coefficients, double x)
    {
        double sum = coefficients[^1];
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            sum = sum * x + coefficients[i];
        }

        return sum;
    }

    private static double LogGammaOfTwoPlus(double z) => z * Polynomial(LogGammaSeries, z);

    /// <summary>Coefficients of Stirling's series, B(2k) / (2k (2k - 1)).</summary>
    private static double[] StirlingCoefficients { get; } =
        [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156, -3617.0 / 122400];

    private static double[] StirlingSlopeCoefficients { get; } =
        [-1.0 / 12, 1.0 / 120, -1.0 / 252, 1.0 / 240, -1.0 / 132, 691.0 / 32760, -1.0 / 12, 3617.0 / 8160];

    private static double StirlingSeries(double x) => Polynomial(StirlingCoefficients, 1 / (x * x)) / x;

    private static double StirlingSeriesSlope(double x) => Polynomial(StirlingSlopeCoefficients, 1 / (x * x)) / (x * x);
}
