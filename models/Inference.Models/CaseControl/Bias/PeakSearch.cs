using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Inference.Models.CaseControl;

/// <summary>A peak of a log density over some of its coordinates.</summary>
/// <param name="Position">All coordinates, the held ones included.</param>
/// <param name="Value">The log density there.</param>
/// <param name="Gradient">Its slope along all coordinates.</param>
/// <param name="Curvature">Minus the second derivatives along the free coordinates.</param>
internal sealed record DensityPeak(double[] Position, double Value, double[] Gradient, Cholesky<double> Curvature);

/// <summary>Newton's method on some coordinates of a density. It goes on with its last curvature for as long as that serves.</summary>
internal sealed class PeakSearch(ILogDensity density, int[] free)
{
    private const int MostRounds = 60, StepsInRound = 10;
    private const double LeastGain = 1e-7, Difference = 1e-5, LongestStep = 2;

    private Cholesky<double>? _curvature;

    /// <summary>The peak near a start, or null if none is found.</summary>
    public DensityPeak? From(double[] start)
    {
        Point here = At([.. start]);
        for (int round = 0; round < MostRounds && double.IsFinite(here.Value) && here.Gradient.All(double.IsFinite); round++)
        {
            for (int steps = 0; _curvature is not null && steps < StepsInRound && Gain(here) > LeastGain / 10; steps++)
            {
                here = Step(here);
            }

            (_curvature, bool isPeaked) = CurvatureAt(here);
            if (_curvature is null || (isPeaked && Gain(here) < LeastGain))
            {
                return _curvature is null ? null : new(here.Position, here.Value, here.Gradient, _curvature);
            }
        }

        return null;
    }

    private Point At(double[] position)
    {
        double[] gradient = new double[position.Length];
        return new(position, density.Evaluate(position, gradient), gradient);
    }

    private Vector<double> Slope(Point point) => Vector<double>.Build.Dense(free.Length, i => point.Gradient[free[i]]);

    private double Gain(Point point) => Slope(point) * _curvature!.Solve(Slope(point));

    private Point Step(Point here)
    {
        Vector<double> step = _curvature!.Solve(Slope(here));
        for (double share = Math.Min(1, LongestStep / step.InfinityNorm()); share * step.InfinityNorm() > 1e-9; share /= 3)
        {
            double[] position = [.. here.Position];
            for (int i = 0; i < free.Length; i++)
            {
                position[free[i]] += share * step[i];
            }

            if (At(position) is var next && next.Value > here.Value && next.Gradient.All(double.IsFinite))
            {
                return next;
            }
        }

        return here;
    }

    private (Cholesky<double>? Factor, bool IsPeaked) CurvatureAt(Point here)
    {
        Matrix<double> second = Matrix<double>.Build.DenseOfColumnVectors(free.Select(coordinate =>
        {
            double[] position = [.. here.Position];
            position[coordinate] += Difference;
            return (Slope(here) - Slope(At(position))) / Difference;
        }));
        if (!second.ForAll(double.IsFinite))
        {
            return (null, false);
        }

        second = (second + second.Transpose()) / 2;
        try
        {
            return (second.Cholesky(), true);
        }
        catch (ArgumentException)
        {
            return (Upended(second).Cholesky(), false);
        }
    }

    // Away from a peak the density may curve upward. Taking the size of each curvature still gives a step that climbs.
    private static Matrix<double> Upended(Matrix<double> second)
    {
        Evd<double> axes = second.Evd(Symmetricity.Symmetric);
        Vector<double> curvatures = axes.D.Diagonal();
        double least = 1e-11 * (1 + curvatures.AbsoluteMaximum());
        Matrix<double> sizes = Matrix<double>.Build.DiagonalOfDiagonalVector(curvatures.PointwiseAbs().PointwiseMaximum(least));
        return (axes.EigenVectors * sizes).TransposeAndMultiply(axes.EigenVectors);
    }

    private sealed record Point(double[] Position, double Value, double[] Gradient);
}
