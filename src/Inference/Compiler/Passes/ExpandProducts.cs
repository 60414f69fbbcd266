using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>
/// Writes a tall matrix of data times a vector as a sum of scaled columns, which fuses with what follows and with its gradient.
/// </summary>
internal sealed class ExpandProducts : Simplify
{
    private const int MostColumns = 64;

    protected override Node? Rewrite(Node node)
    {
        if (base.Rewrite(node) is { } simpler)
        {
            return simpler;
        }

        if (node.Operation is not MatrixProduct { Columns: 1, Inner: <= MostColumns } product || node[0].Values is not { } matrix
            || matrix.Length == 0 || 2 * product.Rows < product.Inner)
        {
            return null;
        }

        double[][] columns = Columns.Of(product, matrix);
        Node Term(int k) => Nodes.Constant(columns[k]) * Coefficient(k);

        // Data may switch a coefficient off, and then its column drops out.
        Node Coefficient(int k) => node[1].Is(Functions.Multiply) && Array.Exists(node[1].Arguments, factor => factor.Values?.Length > 1)
            ? node[1].With(Array.ConvertAll(node[1].Arguments, factor => factor.Length == 1 ? factor : Nodes.Element(factor, k)))
            : Nodes.Element(node[1], k);

        // A few chains of multiply-adds run side by side.
        return Nodes.Total(
            [.. Enumerable.Range(0, product.Inner).Chunk(8).Select(chain => chain.Select(Term).Aggregate((sum, term) => sum + term))]);
    }
}
