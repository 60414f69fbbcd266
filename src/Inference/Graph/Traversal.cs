namespace Inference.Graph;

/// <summary>Walks over graphs. None recurses, so a chain of any length is safe.</summary>
internal static class Traversal
{
    /// <summary>
    /// Every node under the roots, each after its arguments. The walk does not go below a node where <paramref name="stopAt"/> holds.
    /// </summary>
    public static List<Node> Order(IEnumerable<Node> roots, Func<Node, bool>? stopAt = null)
    {
        var order = new List<Node>();
        var seen = new NodeSet();
        var path = new List<Node>();
        var next = new List<int>();
        foreach (Node root in roots)
        {
            Enter(root);
            while (path.Count > 0)
            {
                Node node = path[^1];
                if (next[^1] < node.Arity)
                {
                    Enter(node[next[^1]++]);
                    continue;
                }

                order.Add(node);
                path.RemoveAt(path.Count - 1);
                next.RemoveAt(next.Count - 1);
            }
        }

        return order;

        void Enter(Node node)
        {
            if (seen.Add(node))
            {
                path.Add(node);
                next.Add(stopAt?.Invoke(node) == true ? int.MaxValue : 0);
            }
        }
    }

    /// <summary>
    /// Visits each node under the root that is not yet in the set, in no order, and goes below those for which the visit says so.
    /// </summary>
    public static void Visit(Node root, NodeSet seen, Func<Node, bool> visit)
    {
        List<Node> pending = seen.Pending;
        pending.Clear();
        if (seen.Add(root))
        {
            pending.Add(root);
        }

        while (pending.Count > 0)
        {
            Node node = pending[^1];
            pending.RemoveAt(pending.Count - 1);
            for (int k = visit(node) ? node.Arity - 1 : -1; k >= 0; k--)
            {
                if (seen.Add(node[k]))
                {
                    pending.Add(node[k]);
                }
            }
        }
    }

    /// <summary>The graphs with each node that <paramref name="replace"/> has an answer for replaced by that answer.</summary>
    public static Node[] Substitute(IReadOnlyList<Node> roots, Func<Node, Node?> replace)
    {
        var result = new Dictionary<Node, Node>();
        foreach (Node node in Order(roots, node => replace(node) is { } replacement && result.TryAdd(node, replacement)))
        {
            if (!result.ContainsKey(node))
            {
                result[node] = node.With(Map(node.Arguments, result));
            }
        }

        return Map(roots, result);
    }

    /// <summary>The variables, and the nodes under the roots that depend on one of them.</summary>
    public static HashSet<Node> Dependents(IEnumerable<Node> roots, IEnumerable<Node> variables)
    {
        HashSet<Node> dependents = [.. variables];
        Dependence kinds = dependents.Aggregate(Dependence.None, (all, variable) => all | variable.Dependence);
        foreach (Node node in Order(roots, node => (node.Dependence & kinds) == 0 || dependents.Contains(node)))
        {
            if (Array.Exists(node.Arguments, dependents.Contains))
            {
                dependents.Add(node);
            }
        }

        return dependents;
    }

    /// <summary>
    /// Cuts out the part of element-wise graphs that depends on the variables. In the body, continuous input k is variable k, and the
    /// inputs after those are the operands: the nodes, other than single numbers, that the part reads and that depend on no variable.
    /// </summary>
    public static (Node[] Body, Node[] Operands) Extract(IReadOnlyList<Node> roots, Node[] variables)
    {
        HashSet<Node> inside = Dependents(roots, variables);
        List<Node> slots = [.. variables];
        Node[] body = Substitute(roots, node =>
        {
            if (node.Values is [_] || (inside.Contains(node) && node.Arguments.Length > 0))
            {
                return null;
            }

            if (!inside.Contains(node))
            {
                slots.Add(node);
            }

            return Nodes.Input(Dependence.Continuous, slots.LastIndexOf(node), Shape.Scalar);
        });
        return (body, [.. slots.Skip(variables.Length)]);
    }

    public static Node[] Map(IReadOnlyList<Node> nodes, Dictionary<Node, Node> map)
    {
        var mapped = new Node[nodes.Count];
        for (int i = 0; i < mapped.Length; i++)
        {
            mapped[i] = map[nodes[i]];
        }

        return mapped;
    }
}
