using MathNet.Numerics.LinearAlgebra;

namespace Inference.Models.Epidemics;

/// <summary>Walks from the highest peak along the posterior's ridge, both ways, and measures its centre and its width on the way.</summary>
internal sealed class RidgeFinder
{
    // Under a millionth of the posterior lies where the density has fallen this far.
    private const double LargestFall = 14;
    private const double LongestStride = 0.3;
    private const int MostKnotsEachWay = 24;

    private readonly CompiledModel _density;
    private readonly double[] _peak;
    private readonly int[] _free, _order;

    public RidgeFinder(CompiledModel density, LocalFit peak)
    {
        (_density, _peak) = (density, peak.Position);
        _free = [.. Enumerable.Range(0, _peak.Length).Where(i => i != Ridge.Slow)];

        // The loosest come first, so that the tight ones are taken given them.
        Matrix<double> curvature = Curvature(_peak, [.. Enumerable.Range(0, _peak.Length)]);
        _order = [.. _free[..^1].OrderBy(i => curvature[i, i])];
        Matrix<double>? factor = CovarianceFactor(curvature);
        SlowSpread = factor?.Row(Ridge.Slow).L2Norm() ?? double.NaN;
        LogEvidence = peak.LogDensity + (factor?.Diagonal().Sum(scale => Math.Log(scale * Math.Sqrt(Math.Tau))) ?? 0);
    }

    /// <summary>The log of the density's integral, by Laplace's approximation at the peak.</summary>
    public double LogEvidence { get; }

    private double SlowSpread { get; }

    public Ridge Find(double typicalCount)
    {
        double noise = Math.Exp(_peak[^1]), poisson = 1 / typicalCount, wider = Math.Sqrt((3 * noise * noise) + (2 * poisson));
        if (!(SlowSpread > 0) || Width(_peak, noise) is not { } width)
        {
            return Ridge.None;
        }

        List<(double[] Position, Matrix<double> Width)> knots = [.. Walk(-1, width).Reverse(), (_peak, width), .. Walk(1, width)];
        Matrix<double> widened = Width(_peak, wider) ?? width;
        double[] powers = [.. _order.Select((_, i) => Math.Clamp(Math.Log(widened[i, i] / width[i, i]) / Math.Log(3), 0, 0.5))];
        double[] slow = [.. knots.Select(knot => knot.Position[Ridge.Slow])];
        double[] logMasses = [.. knots.Select(knot => Evaluate(knot.Position, out _) + knot.Width.Diagonal().PointwiseLog().Sum())];
        return knots.Count < 3
            ? Ridge.None
            : new Ridge(_order, slow, [.. knots.Select(Pack)], noise, poisson, powers, Valleys.Of(slow, logMasses));
    }

    private static Matrix<double>? CovarianceFactor(Matrix<double> curvature) =>
        curvature.ForAll(double.IsFinite) && curvature.Evd(Symmetricity.Symmetric).D.Diagonal() is var values
        && values.Minimum() > 1e-12 * values.Maximum() && values.Minimum() > 0
            ? curvature.Inverse().Cholesky().Factor
            : null;

    private double[] Pack((double[] Position, Matrix<double> Width) knot) =>
    [
        .. _order.Select(i => knot.Position[i]),
        .. knot.Width.Diagonal().Select(scale => Math.Log(scale)),
        .. _order.SelectMany((_, i) => Enumerable.Range(0, i).Select(j => knot.Width[i, j] / knot.Width[j, j])),
    ];

    // A stride is halved where the ridge bends or changes its width sharply, and the walk ends where that does not help.
    private IEnumerable<(double[] Position, Matrix<double> Width)> Walk(int side, Matrix<double> width)
    {
        double first = Math.Min(0.7 * SlowSpread, LongestStride), stride = first, top = Evaluate(_peak, out _);
        double[] here = _peak, slope = Tangent();
        for (int knots = 0; knots < MostKnotsEachWay && stride > first / 5;)
        {
            double[] guess = [.. here.Select((value, i) => value + (side * stride * slope[i]))], next = Settle(guess);
            Matrix<double>? nextWidth = Width(next, Math.Exp(_peak[^1]));
            if (nextWidth is null
                || !(width.Solve(CreateVector.DenseOfEnumerable(_order.Select(i => next[i] - guess[i]))).L2Norm() < 4)
                || nextWidth.Diagonal().PointwiseDivide(width.Diagonal()).PointwiseLog().AbsoluteMaximum() > 0.5)
            {
                stride /= 2;
                continue;
            }

            slope = [.. next.Select((value, i) => (value - here[i]) / (side * stride))];
            (here, width, stride) = (next, nextWidth, Math.Min(1.4 * stride, LongestStride));
            knots++;
            yield return (here, width);
            if (Evaluate(here, out _) < top - LargestFall)
            {
                break;
            }
        }
    }

    private double[] Tangent()
    {
        Vector<double> column = Curvature(_peak, [.. Enumerable.Range(0, _peak.Length)]).Inverse().Column(Ridge.Slow);
        return [.. column / column[Ridge.Slow]];
    }

    /// <summary>The highest point with the same slow coordinate, by Newton's method with the curvature made positive.</summary>
    private double[] Settle(double[] position)
    {
        for (int iteration = 0; iteration < 30; iteration++)
        {
            double value = Evaluate(position, out double[] gradient);
            Matrix<double> curvature = Curvature(position, _free);
            if (!double.IsFinite(value) || !curvature.ForAll(double.IsFinite))
            {
                break;
            }

            var parts = curvature.Evd(Symmetricity.Symmetric);
            Vector<double> uphill = CreateVector.DenseOfEnumerable(_free.Select(i => gradient[i]));
            Vector<double> step = parts.EigenVectors
                * parts.EigenVectors.TransposeThisAndMultiply(uphill).PointwiseDivide(parts.D.Diagonal().PointwiseAbs() + 0.01);
            double[]? better = step.DotProduct(uphill) < 1e-6
                ? null
                : Enumerable.Range(0, 10).Select(halvings => Moved(position, step / (1 << halvings)))
                    .FirstOrDefault(trial => Evaluate(trial, out _) > value);
            if (better is null)
            {
                break;
            }

            position = better;
        }

        return position;
    }

    private double[] Moved(double[] position, Vector<double> step) =>
        [.. position.Select((value, i) => i == Ridge.Slow ? value : value + step[Array.IndexOf(_free, i)])];

    private Matrix<double>? Width(double[] position, double noise) =>
        CovarianceFactor(Curvature([.. position[..^1], Math.Log(noise)], _order));

    private double Evaluate(double[] position, out double[] gradient) =>
        _density.Evaluate(position, gradient = new double[position.Length]);

    /// <summary>Minus the second derivatives among some coordinates, by central differences of the gradient.</summary>
    private Matrix<double> Curvature(double[] position, int[] among)
    {
        const double Nudge = 1e-4;
        double[] GradientBeside(int coordinate, double by)
        {
            double[] moved = [.. position];
            moved[coordinate] += by;
            return double.IsFinite(Evaluate(moved, out double[] gradient)) ? gradient : Array.ConvertAll(gradient, _ => double.NaN);
        }

        Matrix<double> rows = CreateMatrix.DenseOfRowArrays(among.Select(i =>
        {
            double[] below = GradientBeside(i, -Nudge), above = GradientBeside(i, Nudge);
            return Array.ConvertAll(among, j => (below[j] - above[j]) / (2 * Nudge));
        }));
        return (rows + rows.Transpose()) / 2;
    }
}
