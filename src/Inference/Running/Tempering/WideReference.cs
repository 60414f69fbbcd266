using System.Runtime.CompilerServices;
using Inference.Numerics;
using Inference.Sampling.Gibbs;

namespace Inference.Running;

/// <summary>
/// Independent values that reach over the prior and every known mode: normal ones, and whole numbers that are uniform or, where there are
/// many, geometric on both sides. It stands in for the prior, which may be improper, and which a user's density does not have.
/// </summary>
/// <param name="centres">For each element of a state.</param>
/// <param name="scales">The same.</param>
/// <param name="range">The bounds of the whole numbers, which end the state.</param>
internal sealed class WideReference(double[] centres, double[] scales, WholeRange range) : IReference
{
    private const int MostUniformValues = 1000;

    private readonly int _dimension = centres.Length - range.Lower.Length;
    private readonly double _logVolume = scales[..^range.Lower.Length].Sum(scale => Math.Log(scale) + Special.LogSqrtTwoPi);

    public ReadOnlySpan<double> Scales => scales.AsSpan(0, _dimension);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> state, Span<double> gradient)
    {
        double total = -_logVolume;
        for (int i = 0; i < _dimension; i++)
        {
            double inverse = 1 / scales[i], z = (state[i] - centres[i]) * inverse;
            total -= 0.5 * z * z;
            if (!gradient.IsEmpty)
            {
                gradient[i] = -z * inverse;
            }
        }

        // Within a trajectory the whole numbers are fixed, and are left off the state.
        for (int i = _dimension; i < state.Length; i++)
        {
            total += LogChance(i - _dimension, state[i]);
        }

        return total;
    }

    /// <summary>The log probability of one whole number's value.</summary>
    public double LogChance(int element, double value)
    {
        (double count, double scale) = (CountOf(element), scales[_dimension + element]);
        return count <= MostUniformValues
            ? -Math.Log(count)
            : Math.Log(Math.Tanh(0.5 / scale)) - (Math.Abs(value - Math.Round(centres[_dimension + element])) / scale);
    }

    public void Draw(Span<double> state, RandomStream random)
    {
        for (int i = 0; i < _dimension; i++)
        {
            state[i] = centres[i] + (scales[i] * random.NextNormal());
        }

        for (int i = _dimension, element = 0; i < state.Length; i++, element++)
        {
            state[i] = CountOf(element) <= MostUniformValues
                ? range.Lower[element] + random.NextInt((int)CountOf(element))
                : Math.Round(centres[i])
                    + Math.Floor(scales[i] * random.NextExponential()) - Math.Floor(scales[i] * random.NextExponential());
        }
    }

    private double CountOf(int element) => range.Upper[element] - range.Lower[element] + 1;
}
