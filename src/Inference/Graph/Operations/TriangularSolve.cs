using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>X with L X = B, or with L' X = B if <paramref name="Transposed"/>. It reads L's lower triangle. B has size x columns.</summary>
internal sealed record TriangularSolve(int Size, int Columns, bool Transposed = false) : Operation
{
    public override Action Bind(KernelContext context) => () => Solve(context[0], context[1], context.Result.Span);

    public override Node?[] Adjoints(Pullback pullback)
    {
        Node x = pullback.Node;
        Node right = new(this with { Transposed = !Transposed }, x.Shape, x[0], pullback.Adjoint);
        return pullback.Each(k =>
        {
            if (k == 1)
            {
                return right;
            }

            (Node first, Node second) = Transposed ? (x, right) : (right, x);
            Node outer = new MatrixProduct(Size, Columns, Size).Of(first, Nodes.Transpose(second, Size, Columns));
            Node isLower = Nodes.Constant([.. Enumerable.Range(0, Size * Size).Select(i => i % Size <= i / Size ? 1.0 : 0)], outer.Shape);
            return Functions.Where.Of(isLower, -outer, 0);
        });
    }

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] x = [.. arguments[1]];
        for (int column = 0; column < Columns; column++)
        {
            for (int step = 0; step < Size; step++)
            {
                int i = Transposed ? Size - 1 - step : step;
                Node known = Nodes.Total([.. Enumerable.Range(Transposed ? i + 1 : 0, step).Select(k =>
                    arguments[0][Transposed ? (k * Size) + i : (i * Size) + k] * x[(k * Columns) + column])]);
                x[(i * Columns) + column] = (x[(i * Columns) + column] - known) / arguments[0][(i * Size) + i];
            }
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Solve(ReadOnlySpan<double> factor, ReadOnlySpan<double> right, Span<double> x)
    {
        int n = Size;
        right.CopyTo(x);
        if (Columns > 1)
        {
            fixed (double* lower = factor, cells = x)
            {
                Triangular.Widest.Solve(Transposed ? new(lower, 1, n) : new(lower, n), !Transposed, new(cells, Columns), n, Columns);
            }

            return;
        }

        for (int step = 0; step < n; step++)
        {
            int i = Transposed ? n - 1 - step : step;
            ReadOnlySpan<double> row = factor.Slice(i * n, i);
            x[i] = (Transposed ? x[i] : x[i] - Vectors.Dot(row, x)) / factor[(i * n) + i];
            Vectors.AddScaled(x[..(Transposed ? i : 0)], -x[i], row);
        }
    }
}
