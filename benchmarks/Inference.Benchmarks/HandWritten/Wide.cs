using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>What the hand-written densities share. They work at 512 bits, which a narrower machine does in parts.</summary>
internal static class Wide
{
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    public const double HalfLogTwoPi = 0.9189385332046728;

    /// <summary>The values as vectors, the last one filled with zeros, starting on a cache line.</summary>
    public static Memory<double> Aligned(IEnumerable<double> values)
    {
        double[] source = [.. values];
        int length = (source.Length + V.Count - 1) / V.Count * V.Count;
        double[] store = GC.AllocateArray<double>(length + V.Count, pinned: true);
        int start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(store, 0) & 63) / sizeof(double);
        source.CopyTo(store, start);
        return store.AsMemory(start, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<V> Vectors(this Memory<double> values) => MemoryMarshal.Cast<double, V>(values.Span);

    /// <summary>The values, for a loop that has no code for a remainder.</summary>
    public static double[] WholeVectors(double[] values) =>
        values.Length % V.Count == 0 ? values : throw new ArgumentException($"The length must be a multiple of {V.Count}.", nameof(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Fma(V a, V b, V c) => Vector512.MultiplyAddEstimate(a, b, c);

    /// <summary>exp(-|x|), as 2^k times a Taylor series on |r| ≤ log(2) / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Decay(V x)
    {
        V rounder = Vector512.Create(6755399441055744.0), y = Vector512.MaxNative(-Vector512.Abs(x), Vector512.Create(-700.0));
        V rounded = Fma(y, Vector512.Create(1.4426950408889634), rounder), k = rounded - rounder;
        V r = Fma(k, Vector512.Create(-1.9082149292705877e-10), Fma(k, Vector512.Create(-0.6931471803691238), y)), r2 = r * r, r4 = r2 * r2;
        V low = Fma(Line(r, 1.0 / 2, 1.0 / 6), r2, r + V.One);
        V middle = Fma(Line(r, 1.0 / 720, 1.0 / 5040), r2, Line(r, 1.0 / 24, 1.0 / 120));
        V high =
            Fma(Fma(r2, Vector512.Create(1.0 / 479001600), Line(r, 1.0 / 3628800, 1.0 / 39916800)), r2, Line(r, 1.0 / 40320, 1.0 / 362880));
        return (Fma(Fma(high, r4, middle), r4, low).AsInt64() + (rounded.AsInt64() << 52)).AsDouble();
    }

    /// <summary>Not inlined, since it would use up the budget that the JIT has for inlining in the loop before it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | Hot)]
    public static double SumOfLogs(V x) => Vector512.Sum(Vector512.Log(x));

    public static double InvLogit(double x) => 1 / (1 + Math.Exp(-x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Line(V x, double intercept, double slope) => Fma(x, Vector512.Create(slope), Vector512.Create(intercept));
}
