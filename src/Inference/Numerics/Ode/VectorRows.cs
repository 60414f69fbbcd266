using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>Rows of doubles at a fixed address, each aligned and padded with zeros to whole vectors.</summary>
internal readonly unsafe struct VectorRows
{
    private const int Alignment = 64;

    private readonly double[] _storage;

    public VectorRows(int rows, int length)
    {
        Stride = StrideFor(length);
        _storage = GC.AllocateArray<double>(checked((rows * Stride) + (Alignment / sizeof(double))), pinned: true);
    }

    public int Stride { get; }

    public double* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (double*)(((nint)Unsafe.AsPointer(ref _storage[0]) + Alignment - 1) & -Alignment) + (row * Stride);
    }

    public static int StrideFor(int length) => (length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
}
