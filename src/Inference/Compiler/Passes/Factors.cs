using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>A product taken apart into one scalar and its vector factors.</summary>
internal sealed class Factors
{
    private const int MaxDepth = 8;

    public Factors(Node product) => Collect(product, MaxDepth);

    /// <summary>The product of the scalar factors; null if there are none.</summary>
    public Node? Scalar { get; private set; }

    public List<Node> Vectors { get; } = [];

    /// <summary>The vector factors multiplied as they were, with the scalars left out; null if there are none.</summary>
    public Node? Rest { get; private set; }

    private Node? Collect(Node node, int depth)
    {
        if (node.Length == 1)
        {
            Scale(node);
            return Rest = null;
        }

        if (depth > 0 && node.Is(Multiply))
        {
            (Node? a, Node? b) = (Collect(node[0], depth - 1), Collect(node[1], depth - 1));
            return Rest = a is null ? b : b is null ? a : a * b;
        }

        if (depth > 0 && (node.Is(Negate) || (node.Is(Divide) && node[1].Length == 1)))
        {
            Scale(node.Is(Negate) ? -1 : 1 / node[1]);
            return Rest = Collect(node[0], depth - 1);
        }

        Vectors.Add(node);
        return Rest = node;
    }

    private void Scale(Node factor) => Scalar = Scalar is null ? factor : Scalar * factor;
}
