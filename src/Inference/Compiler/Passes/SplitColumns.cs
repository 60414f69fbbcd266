using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>
/// Multiplies a tall matrix of data by each column of a small matrix in turn. A softmax reads the result by columns, which then fuse.
/// </summary>
internal sealed class SplitColumns : Simplify
{
    private const int MostColumns = 8, MostCoefficients = 64;

    protected override Node? Rewrite(Node node) => base.Rewrite(node)
        ?? (node.Operation is MatrixProduct { Columns: > 1 and <= MostColumns, Rows: >= 64 } product && node[0].Values is not null
            && node[1].Length is > 0 and <= MostCoefficients ? Split(node, product) : null);

    private static Node Split(Node node, MatrixProduct product)
    {
        int count = product.Columns;
        Node[] columns = [.. Enumerable.Range(0, count).Select(j =>
            (product with { Columns = 1 }).Of(node[0], Nodes.Gather(node[1], Indices.From(product.Inner, k => (k * count) + j))))];
        return Nodes.Transpose(Nodes.Concat(columns), count, product.Rows);
    }
}
