namespace Inference.Graph;

/// <summary>Turns the small arrays in the body of a scan or an ODE into scalars, which can then live in registers.</summary>
internal static class Unroller
{
    /// <summary>The root's elements, as graphs in which all that depends on a placeholder is scalar and element-wise.</summary>
    /// <param name="root">The body's result.</param>
    /// <param name="states">Scalar placeholders.</param>
    /// <param name="stepValues">More of them, which will be replaced by vectors. A lookup by these alone stays a lookup.</param>
    public static Node[] Unroll(Node root, Node[] states, Node[]? stepValues = null)
    {
        HashSet<Node> byState = Traversal.Dependents([root], states), inside =
            Traversal.Dependents([root], [.. states, .. stepValues ?? []]);
        var elements = new Dictionary<Node, Node[]>();
        foreach (Node node in Traversal.Order([root], node => !inside.Contains(node)).Where(inside.Contains))
        {
            elements[node] = node.Operation switch
            {
                Placeholder => [node],
                Lookup when !inside.Contains(node[0]) && !byState.Contains(node) =>
                    [.. elements[node[1]].Select(index => Nodes.Lookup(node[0], index))],
                _ => node.Operation.Unroll(node, [.. node.Arguments.Select(ElementsOf)])
                    ?? throw new ModelException($"{node.Operation.Name} cannot depend on the state inside a scan or an ODE."),
            };
        }

        return ElementsOf(root);

        Node[] ElementsOf(Node node) => elements.TryGetValue(node, out Node[]? known) ? known
            : elements[node] = node.Values is { } values ? [.. values.Select(value => (Node)value)] : Nodes.Elements(node);
    }
}
