namespace Inference.Models;

/// <summary>Logarithms that keep their digits near 1, which those of .NET and MathNet do not.</summary>
internal static class NearOne
{
    /// <summary>log(1 + x). The quotient undoes the rounding of the sum.</summary>
    public static double Log1p(double x) => (1 + x) switch
    {
        1 or double.PositiveInfinity => x,
        var sum => Math.Log(sum) * (x / (sum - 1)),
    };
}
