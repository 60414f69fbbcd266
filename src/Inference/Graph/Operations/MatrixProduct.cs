using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// A (rows x inner) times B (inner x columns). With <paramref name="Transposed"/>, the first argument holds A's transpose.
/// </summary>
internal sealed record MatrixProduct(int Rows, int Inner, int Columns, bool Transposed = false) : Operation
{
    private const int RowsAtOnce = 8;

    public Node Of(Node a, Node b) => new(this, Shape.Matrix(Rows, Columns), a, b);

    public override Action Bind(KernelContext context) => () => Multiply(context[0], context[1], context.Result.Span);

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(k => (k, Transposed) switch
    {
        (0, false) => new MatrixProduct(Rows, Columns, Inner).Of(pullback.Adjoint, Nodes.Transpose(pullback.Node[1], Inner, Columns)),
        (0, true) => new MatrixProduct(Inner, Columns, Rows).Of(pullback.Node[1], Nodes.Transpose(pullback.Adjoint, Rows, Columns)),
        _ => new MatrixProduct(Inner, Rows, Columns, !Transposed).Of(pullback.Node[0], pullback.Adjoint),
    });

    public override bool MayIgnore(Node node, int argument) => false;

    public override Node[] Unroll(Node node, Node[][] arguments) => [.. Enumerable.Range(0, node.Length).Select(i =>
        Nodes.Total(
            [.. Enumerable.Range(0, Inner)
                .Select(k => arguments[0][PositionInA(i / Columns, k)] * arguments[1][(k * Columns) + (i % Columns)])]))];

    public override Interval RangeOf(Node node) => (node[0].Range * node[1].Range).Summed(Inner, Inner);

    public int PositionInA(int row, int k) => Transposed ? (k * Rows) + row : (row * Inner) + k;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        DenseKernels kernels = DenseKernels.Widest;
        result.Clear();
        fixed (double* left = a, right = b, cells = result)
        {
            Block first = Transposed ? new(left, 1, Rows) : new(left, Inner);
            if (Inner == 0)
            {
                return;
            }

            if (Columns > 1)
            {
                kernels.AddProduct(new(cells, Columns), 1, first, new(right, Columns), Rows, Inner, Columns);
            }
            else if (!Transposed)
            {
                kernels.MultiplyVector(cells, first, right, Rows, Inner);
            }
            else
            {
                // The rows are subtracted, a few at a time, and the sign is put right with the last of them.
                for (int k = 0; k < Inner; k += RowsAtOnce)
                {
                    int count = Math.Min(RowsAtOnce, Inner - k);
                    kernels.Eliminate(cells, right + k, 1, first.Transposed.From(k, 0), count, Rows, k + count == Inner ? -1 : 1);
                }
            }
        }

        if (Transposed && double.IsNaN(Vectors.Dot(result, result)))
        {
            MultiplyUsedRows(a, b, result);
        }
    }

    // The transposed form arises as an adjoint, where a row of data that was masked out must have no effect, even if it is NaN.
    private void MultiplyUsedRows(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        result.Clear();
        for (int k = 0; k < Inner; k++)
        {
            ReadOnlySpan<double> adjoint = b.Slice(k * Columns, Columns);
            bool isUsed = adjoint.ContainsAnyExcept(0.0);
            if (isUsed && Columns == 1)
            {
                Vectors.AddScaled(result, b[k], a.Slice(k * Rows, Rows));
            }

            for (int row = 0; row < Rows && isUsed && Columns > 1; row++)
            {
                Vectors.AddScaled(result.Slice(row * Columns, Columns), a[PositionInA(row, k)], adjoint);
            }
        }
    }
}
