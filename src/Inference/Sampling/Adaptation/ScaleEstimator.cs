using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Estimates each coordinate's scale from draws and their gradients as (Var x / Var g)^(1/4), which brings the rescaled posterior
/// closest to a standard normal in Fisher divergence (Seyboldt, Carlson and Carpenter). For independent normals any two draws give it
/// exactly.
/// </summary>
internal sealed class ScaleEstimator(int dimension)
{
    private const double Smallest = 1e-10, Largest = 1e10;

    // Those of the position, then those of the gradient.
    private readonly double[] _means = new double[2 * dimension];
    private readonly double[] _squares = new double[2 * dimension];
    private int _count;

    public int Count => _count;

    /// <summary>The first guess, from one gradient: cautious where it is steep.</summary>
    public static void Guess(ReadOnlySpan<double> gradient, Span<double> scales)
    {
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = gradient[i] == 0 ? 1 : Math.Clamp(1 / Math.Sqrt(Math.Abs(gradient[i])), Smallest, Largest);
        }
    }

    public void Clear()
    {
        Array.Clear(_means);
        Array.Clear(_squares);
        _count = 0;
    }

    /// <param name="pair">A position followed by its gradient.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> pair)
    {
        Span<double> means = _means, squares = _squares;
        double share = 1.0 / ++_count;
        int i = 0;
        for (; i <= pair.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> mean = new(means[i..]), deviation = new Vector<double>(pair[i..]) - mean;
            (mean + (deviation * share)).CopyTo(means[i..]);
            (new Vector<double>(squares[i..]) + (deviation * (1 - share) * deviation)).CopyTo(squares[i..]);
        }

        for (; i < pair.Length; i++)
        {
            double deviation = pair[i] - means[i];
            means[i] += deviation * share;
            squares[i] += deviation * (1 - share) * deviation;
        }
    }

    /// <summary>Overwrites the scales, except those of a coordinate whose position or gradient has not varied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(Span<double> scales, double stretch = 1)
    {
        ReadOnlySpan<double> ofPosition = _squares.AsSpan(0, dimension), ofGradient = _squares.AsSpan(dimension);
        int i = 0;
        for (; i <= scales.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> ratio = new Vector<double>(ofPosition[i..]) / new Vector<double>(ofGradient[i..]);
            Vector<long> isUsable = Vector.GreaterThan(ratio, Vector<double>.Zero) & Vector.LessThan(ratio, new(double.MaxValue));
            Vector<double> scale = Vector.ClampNative(Vector.SquareRoot(Vector.SquareRoot(ratio)), new(Smallest), new(Largest));
            Vector.ConditionalSelect(isUsable, scale * stretch, new Vector<double>(scales[i..])).CopyTo(scales[i..]);
        }

        for (; i < scales.Length; i++)
        {
            double ratio = ofPosition[i] / ofGradient[i];
            scales[i] = ratio is > 0 and < double.MaxValue
                ? stretch * Math.Clamp(Math.Sqrt(Math.Sqrt(ratio)), Smallest, Largest)
                : scales[i];
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _count);
        archive.Transfer(_means.AsSpan());
        archive.Transfer(_squares.AsSpan());
    }
}
