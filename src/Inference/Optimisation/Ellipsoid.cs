using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>A centre and a triangular map between positions and standard coordinates.</summary>
/// <param name="centre">The position at which all standard coordinates are 0.</param>
/// <param name="axes">Axis i is the move for one unit of standard coordinate i. It has the first i + 1 coordinates; the rest are 0.</param>
/// <param name="whitening">The rows of the inverse map. Row i starts at coordinate i.</param>
internal sealed class Ellipsoid(double[] centre, double[][] axes, double[][] whitening)
{
    public double[] Centre => centre;

    public double LogVolume { get; } = axes.Sum(axis => Math.Log(axis[^1]));

    /// <summary>A coordinate's standard deviation.</summary>
    public double Spread(int i) => Math.Sqrt(axes[i..].Sum(axis => axis[i] * axis[i]));

    /// <summary>The same with the other coordinates held.</summary>
    public double Width(int i) => 1 / Math.Sqrt(Enumerable.Range(0, i + 1).Sum(row => whitening[row][i - row] * whitening[row][i - row]));

    /// <summary>Gives a position's standard coordinates, and returns the sum of their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Standardise(ReadOnlySpan<double> position, Span<double> standard)
    {
        position.CopyTo(standard);
        Vectors.AddScaled(standard, -1, centre);
        for (int i = 0; i < standard.Length; i++)
        {
            standard[i] = Vectors.Dot(whitening[i], standard[i..]);
        }

        return Vectors.Dot(standard, standard);
    }

    /// <summary>Adds a multiple of the gradient of half that sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlope(Span<double> gradient, double multiple, ReadOnlySpan<double> standard)
    {
        for (int i = 0; i < standard.Length; i++)
        {
            Vectors.AddScaled(gradient[i..], multiple * standard[i], whitening[i]);
        }
    }

    /// <summary>A position whose standard coordinates are normal with this standard deviation.</summary>
    public void Draw(Span<double> position, double sd, RandomStream random)
    {
        centre.CopyTo(position);
        foreach (double[] axis in axes)
        {
            Vectors.AddScaled(position[..axis.Length], sd * random.NextNormal(), axis);
        }
    }
}
