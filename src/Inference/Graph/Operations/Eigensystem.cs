using Inference.Numerics;

namespace Inference.Graph;

/// <summary>A row with a symmetric matrix's eigenvalues in rising order, and under each its unit eigenvector.</summary>
internal sealed record Eigensystem(int Size) : Operation
{
    public override Action Bind(KernelContext context)
    {
        double[][] matrix = [.. Enumerable.Range(0, Size).Select(_ => new double[Size])], vectors =
            Array.ConvertAll(matrix, _ => new double[Size]);
        (double[] values, double[] work, int[] order) = (new double[Size], new double[2 * Size], new int[Size]);
        return () =>
        {
            if (!TryRead(context[0], matrix, out double scale) || !SymmetricEigen.TryDecompose(matrix, values, vectors, work))
            {
                context.Fail("a matrix that must be symmetric and finite was not");
                return;
            }

            for (int i = 0; i < Size; i++)
            {
                order[i] = i;
            }

            Array.Sort(values, order);
            for (int column = 0; column < Size; column++)
            {
                Store(values[column] * scale, vectors[order[column]], context.Result.Span[column..]);
            }
        };
    }

    /// <summary>
    /// V (diag(adjoint of λ) + F ∘ (V' adjoint of V)) V', made symmetric, where F(i, j) = 1 / (λj - λi) off the diagonal.
    /// </summary>
    public override Node?[] Adjoints(Pullback pullback)
    {
        (int n, Node node) = (Size, pullback.Node);
        (var product, Node vectors) = (new MatrixProduct(n, n, n), Nodes.Slice(node, n, n * n));
        Indices rows = Indices.From(n * n, i => i / n), columns = Indices.From(n * n, i => i % n);
        Node turned = (product with { Transposed = true }).Of(vectors, Nodes.Slice(pullback.Adjoint, n, n * n));

        // Only the skew part counts. It is exactly 0 for vectors that nothing reads, whose values may then be equal.
        Node skew = 0.5 * (turned - Nodes.Transpose(turned, n, n));
        Node middle = Functions.MultiplyUnlessZero.Of(skew, 1 / (Nodes.Gather(node, columns) - Nodes.Gather(node, rows)))
            + Nodes.Scatter(Nodes.Slice(pullback.Adjoint, 0, n), Indices.From(n, i => i * (n + 1)), turned.Shape);
        return [product.Of(product.Of(vectors, middle), Nodes.Transpose(vectors, n, n))];
    }

    // The matrix is scaled to about 1, so that no square overflows or underflows.
    private bool TryRead(ReadOnlySpan<double> cells, double[][] matrix, out double scale)
    {
        Interval range = Interval.Of(cells).Magnitude();
        scale = range is { IsBounded: true, Upper: > 0 } ? Math.ScaleB(1, Math.ILogB(range.Upper)) : 1;
        for (int i = 0; i < cells.Length; i++)
        {
            double cell = cells[i] / scale, mirror = cells[(i % Size * Size) + (i / Size)] / scale;
            matrix[i / Size][i % Size] = (cell + mirror) / 2;
            if (!(Math.Abs(cell - mirror) <= 1e-8))
            {
                return false;
            }
        }

        return true;
    }

    private void Store(double value, double[] vector, Span<double> column)
    {
        // Of elements that are as large but for rounding, the first decides the sign.
        double largest = 0;
        foreach (double element in vector)
        {
            largest = Math.Abs(element) > Math.Abs(largest) + 1e-10 ? element : largest;
        }

        column[0] = value;
        for (int i = 0; i < Size; i++)
        {
            column[(1 + i) * Size] = largest < 0 ? -vector[i] : vector[i];
        }
    }
}
