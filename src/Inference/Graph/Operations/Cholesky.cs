using System.Runtime.CompilerServices;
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

    // Column by column, so that the entries below a pivot do not wait for each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? Factor(ReadOnlySpan<double> a, Span<double> factor)
    {
        int n = Size;
        factor.Clear();
        for (int j = 0; j < n; j++)
        {
            ReadOnlySpan<double> row = factor.Slice(j * n, j);
            double pivot = a[(j * n) + j] - Vectors.Dot(row, row);
            if (!(pivot > 0))
            {
                return "a matrix was not positive definite";
            }

            factor[(j * n) + j] = Math.Sqrt(pivot);
            double inverse = 1 / Math.Sqrt(pivot);
            for (int i = j + 1; i < n; i++)
            {
                double asymmetry = a[(i * n) + j] - a[(j * n) + i];
                if (asymmetry * asymmetry > SquaredTolerance * Math.Abs(a[(i * n) + i] * a[(j * n) + j]))
                {
                    return "a matrix that must be symmetric was not";
                }

                factor[(i * n) + j] = (a[(i * n) + j] - Vectors.Dot(row, factor.Slice(i * n, j))) * inverse;
            }
        }

        return null;
    }
}

/// <summary>From L and its adjoint, the adjoint of A's lower triangle: the factorisation run backwards (Smith, 1995).</summary>
internal sealed record CholeskyAdjoint(int Size) : Operation
{
    public override Action Bind(KernelContext context) => () => Reverse(context[0], context[1], context.Result.Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reverse(ReadOnlySpan<double> factor, ReadOnlySpan<double> adjoint, Span<double> result)
    {
        int n = Size;
        adjoint.CopyTo(result);
        for (int j = n - 1; j >= 0; j--)
        {
            double inverse = 1 / factor[(j * n) + j], pivot = result[(j * n) + j];
            ReadOnlySpan<double> row = factor.Slice(j * n, j);
            Span<double> rowAdjoint = result.Slice(j * n, j);
            for (int i = j + 1; i < n; i++)
            {
                double share = result[(i * n) + j] *= inverse;
                result[(j * n) + i] = 0;
                pivot -= share * factor[(i * n) + j];
                Vectors.AddScaled(result.Slice(i * n, j), -share, row);
                Vectors.AddScaled(rowAdjoint, -share, factor.Slice(i * n, j));
            }

            result[(j * n) + j] = 0.5 * pivot * inverse;
            Vectors.AddScaled(rowAdjoint, -pivot * inverse, row);
        }
    }
}
