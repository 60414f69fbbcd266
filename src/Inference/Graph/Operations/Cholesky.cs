using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// The lower triangular L with L L' = A. It reads A's lower triangle, and fails if A is not symmetric and positive definite.
/// </summary>
internal sealed record Cholesky(int Size) : Operation
{
    private const double SquaredTolerance = 1e-16;

    public override Action Bind(KernelContext context)
    {
        return () =>
        {
            if (Factor(context[0], context.Result.Span) is { } cause)
            {
                context.Fail(cause);
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback) =>
        [new Node(new CholeskyAdjoint(Size), pullback.Node.Shape, pullback.Node, pullback.Adjoint)];

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] factor = [.. Enumerable.Repeat((Node)0, node.Length)];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Node rest = arguments[0][(i * Size) + j]
                    - Nodes.Total([.. Enumerable.Range(0, j).Select(k => factor[(i * Size) + k] * factor[(j * Size) + k])]);
                rest = i == 0 ? Functions.Where.Of(Asymmetry(arguments[0]), double.NaN, rest) : rest;
                factor[(i * Size) + j] = i == j
                    ? Functions.Sqrt.Of(Functions.Where.Of(Functions.Less.Of(0, rest), rest, double.NaN))
                    : rest / factor[(j * Size) + j];
            }
        }

        return factor;
    }

    /// <summary>How many cells differ from their mirror images by more than the kernel allows.</summary>
    private Node Asymmetry(Node[] a) => Nodes.Total([..
        from i in Enumerable.Range(0, Size)
        from j in Enumerable.Range(0, i)
        where a[(i * Size) + j] != a[(j * Size) + i]
        select Functions.Less.Of(
            SquaredTolerance * Functions.Abs.Of(a[i * (Size + 1)] * a[j * (Size + 1)]),
            Functions.Square.Of(a[(i * Size) + j] - a[(j * Size) + i]))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe string? Factor(ReadOnlySpan<double> a, Span<double> factor)
    {
        int n = Size;
        fixed (double* given = a, cells = factor)
        {
            // The transpose of the factor is made in the upper triangle, where its rows are contiguous.
            var work = new Block(cells, n);
            Triangular.Mirror(new(given, n), work, n, n, belowDiagonal: true);
            if (!IsSymmetric(a, factor))
            {
                return "a matrix that must be symmetric was not";
            }

            if (!Triangular.Widest.TryFactor(work, n))
            {
                return "a matrix was not positive definite";
            }

            Triangular.Mirror(work.Transposed, work.Transposed, n, n, belowDiagonal: true);
        }

        ClearUpper(factor, n);
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsSymmetric(ReadOnlySpan<double> a, ReadOnlySpan<double> mirrored)
    {
        for (int i = 0, n = Size; i < n; i++)
        {
            ReadOnlySpan<double> own = a.Slice(i * (n + 1), n - i), other = mirrored.Slice(i * (n + 1), n - i);
            for (int j = MemoryMarshal.AsBytes(own).SequenceEqual(MemoryMarshal.AsBytes(other)) ? own.Length : 1; j < own.Length; j++)
            {
                if ((own[j] - other[j]) * (own[j] - other[j]) > SquaredTolerance * Math.Abs(own[0] * a[(i + j) * (n + 1)]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void ClearUpper(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            matrix.Slice((i * (size + 1)) + 1, size - 1 - i).Clear();
        }
    }
}

/// <summary>From L and its adjoint, the adjoint of A's lower triangle.</summary>
internal sealed record CholeskyAdjoint(int Size) : Operation
{
    public override Action Bind(KernelContext context) => () => Reverse(context[0], context[1], context.Result.Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Reverse(ReadOnlySpan<double> factor, ReadOnlySpan<double> adjoint, Span<double> result)
    {
        int n = Size;
        fixed (double* lower = factor, given = adjoint, cells = result)
        {
            Triangular.Mirror(new(given, n), new(cells, n), n, n, belowDiagonal: true);
            Triangular.Widest.PullBack(new Block(lower, n).Transposed, new(cells, n), n);
        }

        Cholesky.ClearUpper(result, n);
        for (int i = 0; i < n; i++)
        {
            result[i * (n + 1)] /= 2;
        }
    }
}
