using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Makes one check for each reason of the rejections that a loop has added to a total, and checks no condition twice.</summary>
internal static class JoinRejections
{
    private const int Fewest = 8;

    /// <summary>The graph must share its equal nodes.</summary>
    public static Node Run(Node root)
    {
        if (root.Length != 1 || Traversal.Order([root]).Count(node => node.Operation is Rejection) < Fewest)
        {
            return root;
        }

        // A sum that is met again stays one term, whose rejections then count twice to the same effect.
        (List<Node> others, List<Node> rejections, var opened) = ([], [], new NodeSet());
        for (Stack<Node> pending = new([root]); pending.TryPop(out Node? term);)
        {
            if (term.Is(Functions.Add) && opened.Add(term))
            {
                pending.Push(term[1]);
                pending.Push(term[0]);
            }
            else
            {
                (term.Operation is Rejection ? rejections : others).Add(term);
            }
        }

        return Nodes.Total([.. others, .. rejections.DistinctBy(rejection => rejection[0])
            .GroupBy(rejection => rejection.Operation, rejection => rejection[0])
            .Select(conditions => new Node(conditions.Key, Shape.Scalar, Joined(conditions)))]);
    }

    private static Node Joined(IEnumerable<Node> conditions) => Nodes.Concat([..
        conditions.GroupBy(condition => condition.Operation is Gather ? condition[0] : condition).Select(parts => parts.Contains(parts.Key)
            ? parts.Key
            : Nodes.Gather(parts.Key, Indices.Of([.. parts.SelectMany(part => ((Gather)part.Operation).Positions.AsArray())])))]);
}
