using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Inference.Optimisation;

/// <summary>The top of a log density, and how it curves there.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Value">The log density there.</param>
/// <param name="IsReached">Whether nothing is left to gain.</param>
/// <param name="Curvature">The factor of minus the Hessian; null if that is not positive definite or has too many dimensions.</param>
internal sealed record Peak(double[] Position, double Value, bool IsReached, Cholesky<double>? Curvature)
{
    /// <summary>A Hessian takes two gradients a dimension, and its factor the cube of the dimension.</summary>
    public const int MostDimensions = 2000;

    private const double NegligibleGain = 1e-6;

    /// <summary>Ends a climb with Newton's method, which L-BFGS trails on a badly scaled density.</summary>
    public static Peak Of(ILogDensity density, Ascent ascent, int mostEvaluations = 20_000, int newtonSteps = 20, double tolerance = 1e-14)
    {
        double gain = ascent.Climb(tolerance, mostEvaluations);
        Cholesky<double>? curvature = null;
        for (int step = 0; step < newtonSteps && density.Dimension <= MostDimensions
            && (curvature = Measure(density, ascent.Position)) is not null; step++)
        {
            Vector<double> gradient = Vector<double>.Build.Dense(ascent.Gradient), direction = curvature.Solve(gradient);
            gain = gradient * direction / 2;
            if (gain < tolerance || !ascent.Step(direction.ToArray()))
            {
                break;
            }
        }

        return new Peak([.. ascent.Position], ascent.Value, gain < Math.Max(NegligibleGain, 100 * tolerance), curvature);
    }

    /// <summary>Central differences of exact gradients. A first, rough pass finds each coordinate's scale for the second.</summary>
    private static Cholesky<double>? Measure(ILogDensity density, double[] position)
    {
        Matrix<double> negated = Matrix<double>.Build.DenseOfRowArrays(position.Select((x, i) =>
        {
            double size = Math.Max(1, Math.Abs(x)), rough = Row(i, 1e-6 * size)[i];
            return Row(i, Math.Clamp(rough > 0 ? 1e-3 / Math.Sqrt(rough) : 1e-4, 1e-12 * size, 1e-3 * size));
        }));
        negated = (negated + negated.Transpose()) / 2;
        try
        {
            // A pivot that is all but cancelled belongs to a ridge, which rounding may have tipped either way.
            Cholesky<double> factor = negated.Cholesky();
            return Enumerable.Range(0, position.Length).All(i => Math.Pow(factor.Factor[i, i], 2) > 1e-10 * negated[i, i]) ? factor : null;
        }
        catch (ArgumentException)
        {
            return null;
        }

        double[] Row(int i, double step)
        {
            (Ascent below, Ascent above) = (Moved(i, -step), Moved(i, step));
            return [.. below.Gradient.Zip(above.Gradient, (low, high) => (low - high) / (above.Position[i] - below.Position[i]))];
        }

        Ascent Moved(int i, double step) => new(density, [.. position.Select((x, k) => k == i ? x + step : x)]);
    }
}
