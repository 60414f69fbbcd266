using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Planning;

/// <summary>A change in the mean and the variance of one coefficient's prior.</summary>
internal readonly record struct PriorChange(int Coefficient, double Mean, double Variance);

/// <summary>
/// The integral of exp(b'w - w'Aw / 2) over independent normal priors for w, as those change one at a time. It keeps the slopes and the
/// curvature of the log integral by the prior means, from which a change's effect follows at once; making one is an update of rank 1.
/// </summary>
internal sealed class MarginalLikelihood(int count)
{
    private readonly double[][] _curvature = [.. Enumerable.Range(0, count).Select(_ => new double[count])];
    private readonly double[] _slopes = new double[count], _column = new double[count];

    /// <summary>Starts with every prior a point at 0.</summary>
    public void Reset(ReadOnlySpan<double> b, double scale, double[][] a)
    {
        b.CopyTo(_slopes);
        for (int i = 0; i < a.Length; i++)
        {
            Array.Clear(_curvature[i]);
            Vectors.AddScaled(_curvature[i], scale, a[i]);
        }
    }

    /// <summary>What a change would add to the log integral.</summary>
    public double Gain(in PriorChange change) =>
        Gain(change, _slopes[change.Coefficient], _curvature[change.Coefficient][change.Coefficient]);

    /// <summary>What two changes would add together.</summary>
    public double Gain(in PriorChange first, in PriorChange second)
    {
        (int i, int j) = (first.Coefficient, second.Coefficient);
        (double shift, double weight) = Effect(first);
        double tie = _curvature[i][j];
        return Gain(first) + Gain(second, _slopes[j] - (tie * shift), _curvature[j][j] - (weight * tie * tie));
    }

    /// <summary>Makes a change. An infinite variance gives a flat prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in PriorChange change)
    {
        int j = change.Coefficient;
        (double shift, double weight) = Effect(change);
        _curvature[j].CopyTo(_column, 0);
        double slope = _slopes[j] - (change.Mean * _column[j]);
        Vectors.AddScaled(_slopes, -shift, _column);
        if (change.Variance == 0)
        {
            return;
        }

        // The coefficient's own row nearly cancels under a wide prior, so it is found by division, and a later removal has its digits.
        double shrinkage = 1 / (1 + (change.Variance * _column[j]));
        _slopes[j] = shrinkage * slope;
        for (int i = 0; i < _column.Length; i++)
        {
            Vectors.AddScaled(_curvature[i], -weight * _column[i], _column);
        }

        for (int i = 0; i < _column.Length; i++)
        {
            _curvature[i][j] = _curvature[j][i] = shrinkage * _column[i];
        }
    }

    private static double Gain(in PriorChange change, double slope, double curvature)
    {
        double moved = slope - (change.Mean * curvature), widening = 1 + (change.Variance * curvature);
        return 0.5 * ((change.Mean * (slope + moved)) + (change.Variance * moved * moved / widening) - Math.Log(widening));
    }

    private (double Shift, double Weight) Effect(in PriorChange change)
    {
        double curvature = _curvature[change.Coefficient][change.Coefficient], weight = 1 / ((1 / change.Variance) + curvature);
        return (change.Mean + (weight * (_slopes[change.Coefficient] - (change.Mean * curvature))), weight);
    }
}
