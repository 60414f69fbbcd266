using MathNet.Numerics.RootFinding;

namespace Inference.Models;

/// <summary>Roots of continuous functions, to the last digits.</summary>
internal static class Root
{
    /// <summary>The function must change sign between the ends.</summary>
    public static double Between(Func<double, double> function, double lower, double upper) =>
        Brent.FindRoot(function, lower, upper, accuracy: 1e-300, maxIterations: 2000);

    /// <summary>The positive root of a function that falls through 0 once, searched for from a guess at its size.</summary>
    public static double OfFalling(Func<double, double> function, double guess)
    {
        double lower = guess, upper = guess;
        while (function(upper) > 0)
        {
            (lower, upper) = (upper, 4 * upper);
            if (upper > 1e150)
            {
                return double.PositiveInfinity;
            }
        }

        while (function(lower) <= 0)
        {
            (lower, upper) = (lower / 4, lower);
            if (lower < 1e-150)
            {
                return 0;
            }
        }

        return Between(function, lower, upper);
    }
}
