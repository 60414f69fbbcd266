using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Opens up the sums at the top of a term, so that a * Sum(x) + Sum(y) is seen to be the elements of a * x and of y.</summary>
internal static class SumSplitter
{
    /// <summary>Nodes whose elements add up to the term's. Only sums that depend on the input are opened.</summary>
    public static List<Node> Split(Node term, Node input)
    {
        HashSet<Node> dependents = Traversal.Dependents([term], [input]), closed = [];
        foreach (Node node in Traversal.Order([term], node => !dependents.Contains(node)))
        {
            if (dependents.Contains(node) && (node.Operation is Sum || (IsLinear(node) && Array.Exists(node.Arguments, closed.Contains))))
            {
                closed.Add(node);
            }
        }

        List<Node> pieces = [];
        Stack<(Node Node, Node? Factor)> pending = new([(term, null)]);
        while (pending.TryPop(out (Node Node, Node? Factor) next))
        {
            (Node node, Node? factor) = next;

            // A node is opened once, or one that is used over and over would be multiplied out.
            if (!closed.Remove(node))
            {
                pieces.Add(factor is null ? node : factor * node);
            }
            else if (node.Is(Multiply) || node.Is(Divide))
            {
                int inner = dependents.Contains(node[0]) ? 0 : 1;
                pending.Push((node[inner], Times(factor, node.Is(Divide) ? 1 / node[1] : node[1 - inner])));
            }
            else
            {
                for (int k = 0; k < node.Arguments.Length; k++)
                {
                    int sign = node.Is(Negate) || (node.Is(Subtract) && k == 1) ? -1 : 1;
                    int weight = sign * (node.Operation is Sum || node[k].Length == node.Length ? 1 : node.Length);
                    pending.Push((node[k], weight == 1 ? factor : Times(factor, weight)));
                }
            }
        }

        return pieces;

        bool IsLinear(Node node) => node.Length > 0 && (node.Is(Add) || node.Is(Subtract) || node.Is(Negate)
            || (node.Is(Multiply) && Array.Exists(node.Arguments, IsFactor)) || (node.Is(Divide) && IsFactor(node[1])));

        bool IsFactor(Node node) => node.Length == 1 && !dependents.Contains(node);

        static Node Times(Node? factor, Node other) => factor is null ? other : factor * other;
    }
}
