using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Writes a tall matrix of data times a vector as a sum of scaled columns, which fuses with what follows and with its gradient.</summary>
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

        double[][] columns = Columns(product, matrix);
        Node Term(int k) => Nodes.Constant(columns[k]) * Nodes.Element(node[1], k);

        // A few chains of multiply-adds run side by side.
        return Nodes.Total([.. Enumerable.Range(0, product.Inner).Chunk(8).Select(chain => chain.Select(Term).Aggregate((sum, term) => sum + term))]);
    }

    /// <summary>The columns of a product's first factor.</summary>
    public static double[][] Columns(MatrixProduct product, double[] matrix)
    {
        double[][] columns = [.. Enumerable.Range(0, product.Inner).Select(_ => new double[product.Rows])];
        for (int row = 0; row < product.Rows; row++)
        {
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k][row] = matrix[product.PositionInA(row, k)];
            }
        }

        return columns;
    }
}
