using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Inference.Numerics;

/// <summary>The inner loops of small dense algebra. They inline, which matters for rows of a few elements.</summary>
internal static class Vectors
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
            Vector.MultiplyAddEstimate(new Vector<double>(scale), Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i))
                .StoreUnsafe(ref y, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref y, i) = double.MultiplyAddEstimate(scale, Unsafe.Add(ref x, i), Unsafe.Add(ref y, i));
        }
    }

    /// <summary>Turns two vectors through the angle with this cosine and sine: (a, b) becomes (c a - s b, s a + c b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Span<double> a, Span<double> b, double cosine, double sine)
    {
        ref double left = ref MemoryMarshal.GetReference(a);
        ref double right = ref MemoryMarshal.GetReference(b[..a.Length]);
        nuint width = (nuint)Vector<double>.Count, length = (nuint)a.Length, i = 0;
        for (; i + width <= length; i += width)
        {
            Vector<double> x = Vector.LoadUnsafe(ref left, i), y = Vector.LoadUnsafe(ref right, i);
            ((x * cosine) - (y * sine)).StoreUnsafe(ref left, i);
            ((x * sine) + (y * cosine)).StoreUnsafe(ref right, i);
        }

        for (; i < length; i++)
        {
            double x = Unsafe.Add(ref left, i), y = Unsafe.Add(ref right, i);
            Unsafe.Add(ref left, i) = (x * cosine) - (y * sine);
            Unsafe.Add(ref right, i) = (x * sine) + (y * cosine);
        }
    }
}
