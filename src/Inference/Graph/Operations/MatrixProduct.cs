using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// A (rows x inner) times B (inner x columns). With <paramref name="Transposed"/>, the first argument holds A's transpose.
/// </summary>
internal sealed record MatrixProduct(int Rows, int Inner, int Columns, bool Transposed = false) : Operation
{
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
    private void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        if (Columns == 1 && !Transposed)
        {
            for (int row = 0; row < Rows; row++)
            {
                result[row] = Vectors.Dot(a.Slice(row * Inner, Inner), b);
            }

            return;
        }

        result.Clear();
        if (Columns == 1)
        {
            // This form arises as an adjoint, where a row of data that was masked out must have no effect.
            for (int k = 0; k < Inner; k++)
            {
                if (b[k] != 0)
                {
                    Vectors.AddScaled(result, b[k], a.Slice(k * Rows, Rows));
                }
            }

            return;
        }

        for (int row = 0; row < Rows; row++)
        {
            for (int k = 0; k < Inner; k++)
            {
                // Likewise, a row of the adjoint that is 0 hides a NaN in the data.
                double factor = a[PositionInA(row, k)];
                if (double.IsFinite(factor) || !Transposed || b.Slice(k * Columns, Columns).ContainsAnyExcept(0.0))
                {
                    Vectors.AddScaled(result.Slice(row * Columns, Columns), factor, b.Slice(k * Columns, Columns));
                }
            }
        }
    }
}
