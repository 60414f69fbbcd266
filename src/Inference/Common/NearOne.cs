namespace Inference.Common;

/// <summary>Logarithms and powers that keep their digits near 1, which those of .NET and MathNet do not.</summary>
internal static class NearOne
{
    private const double LogTwo = 0.6931471805599453;

    /// <summary>log(1 + x). The base library's version rounds 1 + x first.</summary>
    public static double Log1p(double x)
    {
        double sum = 1 + x;
        if (sum == 1)
        {
            return x;
        }

        // The second term puts back what rounding the sum lost.
        return sum is > 0 and < 1e16 ? Math.Log(sum) + (x - (sum - 1)) / sum : Math.Log(sum);
    }

    /// <summary>exp(x) - 1, by Kahan's method: the rounding error of exp cancels against that of its logarithm.</summary>
    public static double Expm1(double x)
    {
        double power = Math.Exp(x);
        if (Math.Abs(x) > LogTwo)
        {
            return power - 1;
        }

        return power == 1 ? x : (power - 1) * x / Math.Log(power);
    }
}
