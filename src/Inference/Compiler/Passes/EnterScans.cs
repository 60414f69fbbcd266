using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>
/// Runs other passes on the body of each scan. They see the operands' bounds and those that are single numbers, and
/// what turns out not to depend on the state leaves the loop.
/// </summary>
internal static class EnterScans
{
    public static Node Run(Node root, Func<Node[], Node[]> passes)
    {
        List<Node> order = Traversal.Order([root]);
        if (!order.Exists(node => node.Operation is Recurrence))
        {
            return root;
        }

        var rewritten = new Dictionary<Node, Node>();
        foreach (Node original in order)
        {
            Node node = original.With(Traversal.Map(original.Arguments, rewritten));
            rewritten[original] = node.Operation is Recurrence ? Rewrite(node, passes) : node;
        }

        return rewritten[root];
    }

    /// <summary>One scan with its body rewritten.</summary>
    public static Node Rewrite(Node node, Func<Node[], Node[]> passes)
    {
        var loop = (Recurrence)node.Operation;

        // An operand is seen as a scalar input with its bounds, unless it is one number. So the work does not grow with the steps.
        int count = loop.Next.Length;
        Node[] states = Nodes.Placeholders(count), inputs = [.. node.Arguments.Select((operand, k) => k >= count && operand.Values is [_]
            ? operand
            : Nodes.Input(KindOf(operand, k < count), k, Shape.Scalar, k < count ? null : new Origin("Operand", loop, operand.Range)))];
        Node[] body = passes(Traversal.Substitute(loop.Next, leaf => leaf.Operation is Input input ? inputs[input.Offset] : null));
        Node[] next = Traversal.Substitute(body, leaf =>
            leaf.Operation is Input { Offset: var k } ? (k < count ? states[k] : node[k]) : null);
        return Nodes.Reshape(Recurrence.Create(states, next, node.Arguments[..count], loop.Steps, loop.Reverse), node.Shape);

        static Dependence KindOf(Node operand, bool isState) =>
            isState || operand.Dependence.HasFlag(Dependence.Continuous) ? Dependence.Continuous : Dependence.Discrete;
    }
}
