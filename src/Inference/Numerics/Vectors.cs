using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Inference.Numerics;

/// <summary>The few vector loops that warm-up and the diagnostics need, kept here so that a small fit loads no other library.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double left = ref MemoryMarshal.GetReference(a);
        ref double right = ref MemoryMarshal.GetReference(b[..a.Length]);
        nuint width = (nuint)Vector<double>.Count, length = (nuint)a.Length, i = 0;
        Vector<double> first = default, second = default;
        for (; i + (2 * width) <= length; i += 2 * width)
        {
            first += Vector.LoadUnsafe(ref left, i) * Vector.LoadUnsafe(ref right, i);
            second += Vector.LoadUnsafe(ref left, i + width) * Vector.LoadUnsafe(ref right, i + width);
        }

        double sum = Vector.Sum(first + second);
        for (; i < length; i++)
        {
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        }

        return sum;
    }

    /// <summary>target += factor * source</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(source[..target.Length]);
        nuint width = (nuint)Vector<double>.Count, length = (nuint)target.Length, i = 0;
        for (; i + width <= length; i += width)
        {
            (Vector.LoadUnsafe(ref to, i) + (Vector.LoadUnsafe(ref from, i) * factor)).StoreUnsafe(ref to, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref to, i) += factor * Unsafe.Add(ref from, i);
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
