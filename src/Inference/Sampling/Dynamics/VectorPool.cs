using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Sampling.Dynamics;

/// <summary>
/// Zeroed, aligned vectors that never move, each padded to whole SIMD registers so that no loop needs a remainder.
/// They live as long as the pool does, so whoever holds the pointers holds the pool too.
/// </summary>
internal sealed unsafe class VectorPool
{
    private const int CacheLine = 64;

    private readonly double[] _memory;
    private int _next;

    public VectorPool(int dimension, int count)
    {
        Stride = Padded(dimension);

        // A spare line at each end also keeps two chains from sharing one.
        _memory = GC.AllocateArray<double>(checked((Stride * count) + (2 * CacheLine / sizeof(double))), pinned: true);
        _next = (CacheLine - (int)((nuint)Unsafe.AsPointer(ref _memory[0]) % CacheLine)) / sizeof(double);
    }

    /// <summary>The padded length of a vector.</summary>
    public int Stride { get; }

    public static int Padded(int dimension) => (dimension + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    /// <summary>The next vectors, one after another.</summary>
    public double* Take(int count = 1)
    {
        var taken = (double*)Unsafe.AsPointer(ref _memory[_next]);
        _next += count * Stride;
        return _next <= _memory.Length ? taken : throw new InvalidOperationException("The pool is too small.");
    }
}
