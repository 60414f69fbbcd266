using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>The normal distribution that the last steps of a climb suggest, with the BFGS estimate of the covariance.</summary>
/// <remarks>
/// The covariance is C C', where C is a diagonal and then a factor I + s v' for each step s (Brodlie, Gourlay and Greenstadt 1973). So a
/// draw and a density each cost the dimension times the number of steps.
/// </remarks>
internal sealed class SecantNormal
{
    private readonly double[] _scales, _mean;
    private readonly List<(double[] Move, double[] Row, double Determinant)> _factors = [];
    private readonly double _logVolume;

    /// <param name="position">Where the climb is.</param>
    /// <param name="gradient">The gradient there.</param>
    /// <param name="variances">The diagonal that the steps correct.</param>
    /// <param name="steps">Each move with the fall in the gradient over it, the oldest first. Their products are positive.</param>
    public SecantNormal(double[] position, double[] gradient, double[] variances, IEnumerable<(double[] Move, double[] Fall)> steps)
    {
        _scales = Array.ConvertAll(variances, Math.Sqrt);
        foreach ((double[] move, double[] fall) in steps)
        {
            // v = B s / √(s'y s'B s) - y / s'y, where B is the precision so far.
            double[] row = [.. move];
            Whiten(row);
            double stiffness = Vectors.Dot(row, row), curvature = Vectors.Dot(move, fall), weight = 1 / Math.Sqrt(curvature * stiffness);
            Scale(row, scale => weight / scale);
            _factors.ForEach(factor => Vectors.AddScaled(row, -Vectors.Dot(factor.Move, row) / factor.Determinant, factor.Row));
            Vectors.AddScaled(row, -1 / curvature, fall);
            _factors.Add((move, row, weight * stiffness));
        }

        _logVolume = _scales.Sum(scale => Math.Log(scale) + Special.LogSqrtTwoPi) + _factors.Sum(factor => Math.Log(factor.Determinant));

        // The mean is a Newton step away.
        _mean = [.. gradient];
        for (int k = _factors.Count - 1; k >= 0; k--)
        {
            Vectors.AddScaled(_mean, Vectors.Dot(_factors[k].Move, _mean), _factors[k].Row);
        }

        Scale(_mean, scale => scale);
        Colour(_mean);
        Vectors.AddScaled(_mean, 1, position);
    }

    /// <summary>Draws a point, and returns its log density.</summary>
    public double Draw(RandomStream random, double[] point)
    {
        foreach (ref double coordinate in point.AsSpan())
        {
            coordinate = random.NextNormal();
        }

        double logDensity = (-Vectors.Dot(point, point) / 2) - _logVolume;
        Colour(point);
        Vectors.AddScaled(point, 1, _mean);
        return logDensity;
    }

    public double LogDensity(ReadOnlySpan<double> point, double[] scratch)
    {
        point.CopyTo(scratch);
        Vectors.AddScaled(scratch, -1, _mean);
        Whiten(scratch);
        return (-Vectors.Dot(scratch, scratch) / 2) - _logVolume;
    }

    private void Colour(double[] vector)
    {
        Scale(vector, scale => scale);
        foreach ((double[] move, double[] row, _) in _factors)
        {
            Vectors.AddScaled(vector, Vectors.Dot(row, vector), move);
        }
    }

    private void Whiten(double[] vector)
    {
        for (int k = _factors.Count - 1; k >= 0; k--)
        {
            Vectors.AddScaled(vector, -Vectors.Dot(_factors[k].Row, vector) / _factors[k].Determinant, _factors[k].Move);
        }

        Scale(vector, scale => 1 / scale);
    }

    private void Scale(double[] vector, Func<double, double> factor)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] *= factor(_scales[i]);
        }
    }
}
