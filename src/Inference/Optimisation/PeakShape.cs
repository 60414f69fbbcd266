using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>
/// How far a density reaches from its peak. The axes come from the curvature at the top, and each half of each is then stretched until the
/// density has fallen as a normal one would. So a skewed or flat-topped peak is measured by its body.
/// </summary>
internal sealed class PeakShape
{
    // A normal log density has fallen by 2 at two standard deviations.
    private const double Distance = 2, Fall = 2;
    private const int MostTries = 40;

    private readonly Peak _peak;
    private readonly double[][] _axes;
    private readonly double[,] _stretches;
    private readonly double _logVolume;

    private PeakShape(Peak peak, double[][] axes, double[,] stretches) =>
        (_peak, _axes, _stretches, _logVolume) = (peak, axes, stretches, -peak.Curvature!.DeterminantLn / 2);

    /// <summary>Null if the curvature is not known, or if the density never falls along some axis, so that this is no peak.</summary>
    public static PeakShape? Of(ILogDensity density, Peak peak)
    {
        if (peak.Curvature is null)
        {
            return null;
        }

        double[][] axes = InverseRows(peak.Curvature.Factor.ToRowArrays());
        double[,] stretches = new double[axes.Length, 2];
        double[] point = new double[axes.Length], gradient = new double[axes.Length];
        for (int half = 0; half < 2 * axes.Length; half++)
        {
            (int axis, int side) = Math.DivRem(half, 2);
            stretches[axis, side] = Stretch(stretch =>
            {
                peak.Position.CopyTo(point, 0);
                Vectors.AddScaled(point, ((2 * side) - 1) * Distance * stretch, axes[axis]);
                return peak.Value - density.Evaluate(point, gradient);
            });

            // Along a level direction, the small error of its axis makes the density fall in the end, but only absurdly far out.
            if (double.IsNaN(stretches[axis, side]) || (side == 1 && Math.Abs(Math.Log10(stretches[axis, 1] / stretches[axis, 0])) > 4))
            {
                return null;
            }
        }

        return new PeakShape(peak, axes, stretches);
    }

    /// <summary>Draws a point from a normal distribution of this shape, and returns its log density there.</summary>
    public double Draw(RandomStream random, Span<double> point)
    {
        _peak.Position.CopyTo(point);
        double logDensity = -_logVolume;
        for (int axis = 0; axis < _axes.Length; axis++)
        {
            (double down, double up, double z) = (_stretches[axis, 0], _stretches[axis, 1], Math.Abs(random.NextNormal()));
            Vectors.AddScaled(point, z * (random.NextDouble() * (down + up) < up ? up : -down), _axes[axis]);
            logDensity -= (z * z / 2) + Special.LogSqrtTwoPi + Math.Log((down + up) / 2);
        }

        return logDensity;
    }

    /// <summary>The ellipsoid with about this shape's mean and spread.</summary>
    public Ellipsoid ToEllipsoid()
    {
        (double[] centre, double[][] whitening) = ([.. _peak.Position], _peak.Curvature!.Factor.ToColumnArrays());
        double[][] axes = new double[_axes.Length][];
        for (int i = 0; i < axes.Length; i++)
        {
            double stretch = (_stretches[i, 0] + _stretches[i, 1]) / 2;
            Vectors.AddScaled(centre, Math.Sqrt(2 / Math.PI) * (_stretches[i, 1] - _stretches[i, 0]), _axes[i]);
            axes[i] = Array.ConvertAll(_axes[i][..(i + 1)], x => x * stretch);
            whitening[i] = Array.ConvertAll(whitening[i][i..], x => x / stretch);
        }

        return new Ellipsoid(centre, axes, whitening);
    }

    // With minus the Hessian L L', the rows of the inverse of L have the covariance of its inverse.
    private static double[][] InverseRows(double[][] lower)
    {
        double[][] rows = new double[lower.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new double[rows.Length];
            rows[i][i] = 1 / lower[i][i];
            for (int k = 0; k < i; k++)
            {
                Vectors.AddScaled(rows[i].AsSpan(0, k + 1), -lower[i][k] / lower[i][i], rows[k]);
            }
        }

        return rows;
    }

    /// <summary>The stretch at which the fall is about right; NaN if there is none.</summary>
    private static double Stretch(Func<double, double> fallAt)
    {
        (double near, double far, double stretch) = (0, double.PositiveInfinity, 1);
        for (int attempt = 0; attempt < MostTries && far > 1.1 * near; attempt++)
        {
            double fall = fallAt(stretch);
            if (fall is > Fall / 2 and < 2 * Fall)
            {
                return stretch * Math.Sqrt(Fall / fall);
            }

            // Higher ground belongs to another peak, so it is too far, as a wall is.
            (near, far) = fall is > -0.01 and < Fall ? (stretch, far) : (near, stretch);
            stretch = near == 0 ? far / 3 : Math.Min(3 * near, Math.Sqrt(near * far));
        }

        return near > 0 && double.IsFinite(far) ? near : double.NaN;
    }
}
