using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>
/// A vector written as a sum of columns of data, each times a coefficient. What is not linear in the data becomes a coefficient whole.
/// </summary>
internal sealed class LinearForm
{
    private int _visitsLeft = 1000;

    public LinearForm(Node vector) => Collect(vector, null, 1);

    /// <summary>The terms. A null column is all ones, and a coefficient is a scalar or has an element a row.</summary>
    public List<(double[]? Column, Node Coefficient)> Terms { get; } = [];

    private static bool IsScale(Node node) => node.Length == 1 || node.Values is not null;

    private void Collect(Node node, double[]? column, Node scale)
    {
        if (node.Length == 1 || --_visitsLeft < 0)
        {
            Terms.Add((column, scale * node));
        }
        else if (node.Values is { } values)
        {
            Terms.Add((Columns.Times(column, values), scale));
        }
        else if (node.Is(Add) || node.Is(Subtract))
        {
            Collect(node[0], column, scale);
            Collect(node[1], column, node.Is(Add) ? scale : -scale);
        }
        else if (node.Is(Negate))
        {
            Collect(node[0], column, -scale);
        }
        else if (node.Is(Multiply) && Array.FindIndex(node.Arguments, IsScale) is >= 0 and var k)
        {
            Collect(node[1 - k], node[k].Length == 1 ? column : Columns.Times(column, node[k].Values!), node[k].Length == 1
                ? scale * node[k]
                : scale);
        }
        else if (node.Is(Divide) && node[1].Length == 1)
        {
            Collect(node[0], column, scale / node[1]);
        }
        else if (node.Operation is MatrixProduct { Columns: 1 } product && node[0].Values is { Length: > 1 } matrix)
        {
            Terms.AddRange(Columns.Of(product, matrix)
                .Select((each, j) => ((double[]?)Columns.Times(column, each), scale * Nodes.Element(node[1], j))));
        }
        else
        {
            Terms.Add((column, scale * node));
        }
    }
}
