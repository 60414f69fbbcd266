using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Inference.Numerics;

/// <summary>The inner loops of dense algebra at one vector width. They allocate nothing, and check no bounds.</summary>
internal abstract unsafe class DenseKernels
{
    public static DenseKernels Widest { get; } =
        OfWidth(Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 8 : Avx.IsSupported ? 4 : 2);

    public abstract int Width { get; }

    /// <summary>The kernels for 2, 4 or 8 doubles, which may be no more than <see cref="Widest"/> has.</summary>
    public static DenseKernels OfWidth(int width) => width switch
    {
        8 => new DenseKernels<Lanes512>(),
        4 => new DenseKernels<Lanes256>(),
        _ => new DenseKernels<Lanes128>(),
    };

    /// <summary>C += sign A B, for A of rows x inner and B of inner x columns. C's rows must be contiguous.</summary>
    /// <remarks>With <c>upperOnly</c>, cells below C's diagonal may or may not get their share.</remarks>
    public abstract void AddProduct(Block c, double sign, Block a, Block b, int rows, int inner, int columns, bool upperOnly = false);

    /// <summary>y = A x. A's rows must be contiguous.</summary>
    public abstract void MultiplyVector(double* y, Block a, double* x, int rows, int columns);

    /// <summary>y = scale (y - Σ weights[k step] row k of A). A's rows must be contiguous.</summary>
    public abstract void Eliminate(double* y, double* weights, nint step, Block a, int rows, int columns, double scale);

    /// <summary>For each run, adds the sum of so many values to one target; or, if they rise, each value to the next target.</summary>
    public abstract void AddRuns(double* result, double* values, ReadOnlySpan<(int Target, int Count)> runs, bool rises);
}
