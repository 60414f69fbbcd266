using System.Runtime.CompilerServices;

namespace Inference.Sampling.Recentring;

/// <summary>Takes a density's gradient at points near a centre.</summary>
/// <param name="density">The model's density.</param>
/// <param name="centre">A point amid the posterior.</param>
/// <param name="widths">The rough width of each coordinate.</param>
internal sealed class Probe(ILogDensity density, double[] centre, double[] widths)
{
    public int Dimension => centre.Length;

    public double[] Centre => centre;

    public double[] Widths => widths;

    public long Evaluations { get; private set; }

    /// <summary>Takes some measurement with the centre moved along one coordinate.</summary>
    public T Shifted<T>(int coordinate, double shift, Func<T> measure)
    {
        double usual = centre[coordinate];
        centre[coordinate] += shift;
        T result = measure();
        centre[coordinate] = usual;
        return result;
    }

    /// <summary>The gradient with some coordinates shifted. It is NaN throughout where the density is not finite.</summary>
    public double[] Gradient(params ReadOnlySpan<(int Coordinate, double Shift)> shifts)
    {
        double[] position = [.. centre], gradient = new double[Dimension];
        foreach ((int coordinate, double shift) in shifts)
        {
            position[coordinate] += shift;
        }

        Evaluations++;
        try
        {
            if (double.IsFinite(density.Evaluate(position, gradient)))
            {
                return gradient;
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A user's code may refuse a point that no chain would come near.
        }

        Array.Fill(gradient, double.NaN);
        return gradient;
    }

    /// <summary>The size of the difference of two gradients, in units of the widths, without one coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Distance(double[] a, double[] b, int without)
    {
        double squares = 0;
        for (int i = 0; i < a.Length; i++)
        {
            double gap = i == without ? 0 : (a[i] - b[i]) * widths[i];
            squares += gap * gap;
        }

        return Math.Sqrt(squares);
    }
}
