using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference;

/// <summary>
/// A reproducible stream of random numbers (xoshiro256++). Streams that differ in seed, number or purpose are independent,
/// so that simulating data and fitting it can share a seed. Not safe to use from two threads at once, and not for secrets.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "A stream is the usual word for one of many independent sequences.")]
public sealed class RandomStream
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974658;
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    // The ziggurat's layers, widest first: layer i spans heights LayerHeights[i] to LayerHeights[i + 1].
    private static readonly double[] LayerWidths = BuildLayerWidths();
    private static readonly double[] LayerHeights = Array.ConvertAll(LayerWidths, Bell);

    private ulong _s0, _s1, _s2, _s3;

    /// <summary>Starts the stream that belongs to a seed, a stream number and a purpose.</summary>
    /// <param name="seed">The seed of the whole computation.</param>
    /// <param name="stream">Which of the seed's streams, such as the number of a chain or a replicate.</param>
    /// <param name="purpose">What the numbers are for, such as "simulation".</param>
    public RandomStream(long seed, long stream = 0, string purpose = "")
    {
        ArgumentNullException.ThrowIfNull(purpose);
        ulong purposeHash = Mix((ulong)purpose.Length);
        foreach (char letter in purpose)
        {
            purposeHash = Mix(purposeHash ^ letter);
        }

        // Each step is invertible, so different inputs give different states, and every word depends on every input.
        ulong a = Mix((ulong)seed), b = Mix(a ^ (ulong)stream), c = Mix(b ^ purposeHash);
        _s0 = Mix(a ^ Mix(c));
        _s1 = Mix(b ^ _s0);
        _s2 = Mix(c ^ _s1);
        _s3 = Mix(_s2);
    }

    /// <summary>Draws uniformly from the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>Draws from the standard normal distribution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextNormal()
    {
        double[] widths = LayerWidths;
        while (true)
        {
            // The layer comes from the low bits and the signed abscissa from the high ones, so the two are independent.
            ulong bits = NextBits();
            int layer = (int)(bits & (Layers - 1));
            double x = (((long)bits >> 11) + 0.5) * (1.0 / (1L << 52)) * widths[layer];
            if (Math.Abs(x) < widths[layer + 1])
            {
                return x;
            }

            if (layer == 0)
            {
                return Math.CopySign(NextNormalTail(), x);
            }

            if (LayerHeights[layer] + (NextDouble() * (LayerHeights[layer + 1] - LayerHeights[layer])) < Bell(x))
            {
                return x;
            }
        }
    }

    /// <summary>Draws uniformly from 0, 1, ..., <paramref name="count"/> - 1.</summary>
    /// <param name="count">The number of possible results, at least 1.</param>
    public int NextInt(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ulong range = (ulong)count;
        while (true)
        {
            // Multiply and shift; the rare rejection removes the bias of a range that does not divide 2^64.
            ulong result = Math.BigMul(NextBits(), range, out ulong remainder);
            if (remainder >= range || remainder >= (0 - range) % range)
            {
                return (int)result;
            }
        }
    }

    /// <summary>Draws an index, with chances in proportion to the weights.</summary>
    /// <param name="weights">Numbers of 0 or more, which need not sum to 1.</param>
    /// <exception cref="InputException">The weights do not sum to a number above 0.</exception>
    public int NextIndex(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        if (!(total > 0))
        {
            throw new InputException(FormattableString.Invariant($"The weights of a draw sum to {total}, but must sum to more than 0."));
        }

        double left = NextDouble() * total;
        int chosen = 0;
        for (int i = 0; i < weights.Length && left >= 0; i++)
        {
            // Rounding may leave a little over, which must not fall to a weight of 0.
            chosen = weights[i] > 0 ? i : chosen;
            left -= weights[i];
        }

        return chosen;
    }

    /// <summary>Draws uniformly from the non-negative 64-bit integers; suitable as the seed of another computation.</summary>
    public long NextInt64() => (long)(NextBits() >> 1);

    /// <summary>The whole state, from which <see cref="Restore"/> continues the stream exactly.</summary>
    internal ulong[] Save() => [_s0, _s1, _s2, _s3];

    internal void Restore(ReadOnlySpan<ulong> state) => (_s0, _s1, _s2, _s3) = (state[0], state[1], state[2], state[3]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong NextBits()
    {
        ulong s0 = _s0, s1 = _s1, s2 = _s2 ^ s0, s3 = _s3 ^ s1;
        ulong result = BitOperations.RotateLeft(s0 + _s3, 23) + s0;
        _s0 = s0 ^ s3;
        _s1 = s1 ^ s2;
        _s2 = s2 ^ (s1 << 17);
        _s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    // Marsaglia's method: an exponential proposal beyond the widest layer.
    private double NextNormalTail()
    {
        while (true)
        {
            double excess = -Math.Log(NextDouble()) / TailStart;
            if (-2 * Math.Log(NextDouble()) > excess * excess)
            {
                return TailStart + excess;
            }
        }
    }

    private static double Bell(double x) => Math.Exp(-0.5 * x * x);

    private static double[] BuildLayerWidths()
    {
        double[] widths = new double[Layers + 1];
        widths[0] = LayerArea / Bell(TailStart);
        widths[1] = TailStart;
        for (int i = 2; i < Layers; i++)
        {
            widths[i] = Math.Sqrt(-2 * Math.Log((LayerArea / widths[i - 1]) + Bell(widths[i - 1])));
        }

        return widths;
    }

    // One step of SplitMix64.
    private static ulong Mix(ulong value)
    {
        value += GoldenGamma;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
