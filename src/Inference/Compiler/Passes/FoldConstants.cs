using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Computes what depends on data alone, once.</summary>
internal static class FoldConstants
{
    public static Node? Rewrite(Node node)
    {
        if (node.Values is { } values)
        {
            // A vector of one value costs nothing as a scalar.
            return values.Length > 1 && Array.TrueForAll(values, value => value.Equals(values[0])) ? (Node)values[0] : null;
        }

        if (node.Length == 0)
        {
            return Nodes.Constant([], node.Shape);
        }

        if (node.Dependence != Dependence.None || (node.Is(Functions.Broadcast) && node.Length > 1)
            || !Array.TrueForAll(node.Arguments, IsFolded))
        {
            return null;
        }

        return node.Length == 1 && node.Operation is Elementwise function
            ? function.Evaluate(Scalar(node, 0), Scalar(node, 1), Scalar(node, 2), Scalar(node, 3))
            : Nodes.Constant(Interpreter.At(node, [], []).ValuesOf(node), node.Shape);
    }

    private static bool IsFolded(Node node) => (node.Is(Functions.Broadcast) ? node[0] : node).Values is not null;

    private static double Scalar(Node node, int argument) => argument < node.Arguments.Length ? node[argument].Values![0] : 0;
}
