using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Inference.Graph;

/// <summary>The two inner loops of the matrix kernels. They inline, which matters for rows of a few elements.</summary>
internal static class Dense
{
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref MemoryMarshal.GetReference(a), y = ref MemoryMarshal.GetReference(b[..a.Length]);
        (nuint i, nuint width, nuint length) = (0, (nuint)Vector<double>.Count, (nuint)a.Length);
        double sum = 0;
        if (Vector.IsHardwareAccelerated && length >= 2 * width)
        {
            Vector<double> even = default, odd = default;
            for (; i + (2 * width) <= length; i += 2 * width)
            {
                even = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), even);
                odd = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref x, i + width), Vector.LoadUnsafe(ref y, i + width), odd);
            }

            sum = Vector.Sum(even + odd);
        }

        for (; i < length; i++)
        {
            sum = double.MultiplyAddEstimate(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i), sum);
        }

        return sum;
    }

    /// <summary>target += scale source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        ref double x = ref MemoryMarshal.GetReference(source[..target.Length]), y = ref MemoryMarshal.GetReference(target);
        (nuint i, nuint width, nuint length) = (0, (nuint)Vector<double>.Count, (nuint)target.Length);
        for (; Vector.IsHardwareAccelerated && i + width <= length; i += width)
        {
            Vector.MultiplyAddEstimate(new Vector<double>(scale), Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i)).StoreUnsafe(ref y, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref y, i) = double.MultiplyAddEstimate(scale, Unsafe.Add(ref x, i), Unsafe.Add(ref y, i));
        }
    }
}
