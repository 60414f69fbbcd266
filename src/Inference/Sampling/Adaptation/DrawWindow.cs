using System.Runtime.CompilerServices;

namespace Inference.Sampling.Adaptation;

/// <summary>Successive draws of warm-up, each a position followed by its gradient, and what they say of each coordinate.</summary>
internal sealed class DrawWindow(int dimension)
{
    public List<double[]> Pairs { get; } = [];

    /// <summary>The means of the position and then of the gradient.</summary>
    public double[] Means()
    {
        double[] means = new double[2 * dimension];
        foreach (double[] pair in Pairs)
        {
            Numerics.Vectors.AddScaled(means, 1.0 / Pairs.Count, pair);
        }

        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CoordinateMoments[] Moments()
    {
        double[] means = Means(), last = Pairs[0];
        var moments = new CoordinateMoments[dimension];
        double share = 1.0 / Pairs.Count;
        foreach (double[] pair in Pairs)
        {
            for (int i = 0; i < moments.Length; i++)
            {
                double x = pair[i] - means[i], g = pair[dimension + i] - means[dimension + i], jump = pair[i] - last[i];
                ref CoordinateMoments each = ref moments[i];
                each.Variance += share * x * x;
                each.GradientVariance += share * g * g;
                each.Covariance += share * x * g;
                each.SquaredJump += share * jump * jump;
            }

            last = pair;
        }

        return moments;
    }

    public void Transfer(StateArchive archive)
    {
        double[] numbers = archive.Array<double>("window", [.. Pairs.SelectMany(pair => pair)]);
        Pairs.Clear();
        Pairs.AddRange(numbers.Chunk(2 * dimension));
    }
}

/// <summary>One coordinate's spread over a window, its gradient's, their covariance, and its mean squared jump from draw to draw.</summary>
internal struct CoordinateMoments
{
    public double Variance, GradientVariance, Covariance, SquaredJump;

    public readonly double Autocorrelation => Variance > 0 ? 1 - (SquaredJump / (2 * Variance)) : 1;

    /// <summary>As <see cref="ScaleEstimator"/> has it.</summary>
    public readonly double Width =>
        Math.Sqrt(Math.Sqrt(Variance / GradientVariance)) is > 0 and < double.MaxValue and var width ? width : 1;

    /// <summary>
    /// Its variance over that given all else, which is 1 for an independent normal. Over the whole posterior the covariance is -1, and
    /// dividing by its square takes out most of a short window's noise.
    /// </summary>
    public readonly double Confinement => Math.Max(1, Variance * GradientVariance / Math.Pow(Math.Max(-Covariance, 0.5), 2));
}
