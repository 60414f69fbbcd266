namespace Inference.Models;

/// <summary>Logarithms and powers that keep their digits near 1, which those of .NET and MathNet do not.</summary>
internal static class NearOne
{
    /// <summary>log(1 + x). The quotient undoes the rounding of the sum.</summary>
    public static double Log1p(double x) => (1 + x) switch
    {
        1 or double.PositiveInfinity => x,
        var sum => Math.Log(sum) * (x / (sum - 1)),
    };

    /// <summary>exp(x) - 1, corrected in the same way.</summary>
    public static double Expm1(double x) => Math.Exp(x) switch
    {
        1 => x,
        var power when Math.Abs(x) > 0.5 => power - 1,
        var power => (power - 1) * (x / Math.Log(power)),
    };
}
