namespace Inference.Graph;

/// <summary>Reverse-mode differentiation. It turns a graph into a graph, so the passes see value and gradient together.</summary>
internal static class ReverseMode
{
    /// <summary>The derivative of a scalar by every continuous input, as one vector.</summary>
    public static Node Gradient(Node total, int dimension, Zeros zeros = Zeros.Plain)
    {
        Node[] inputs = [.. Traversal.Order([total]).Where(node => node.Operation is Input { Kind: Dependence.Continuous })
            .OrderBy(node => ((Input)node.Operation).Offset)];
        Node?[] slopes = Pull([total], [1], inputs, zeros);
        int[] moved = [.. Enumerable.Range(0, inputs.Length).Where(i => slopes[i] is not null)];
        Indices[] targets = [.. moved.Select(i => Indices.Run(((Input)inputs[i].Operation).Offset, inputs[i].Length))];
        return new Node(new Scatter(targets), Shape.Vector(dimension), [.. moved.Select(i => slopes[i]!)]);
    }

    /// <summary>For each variable, the derivative by it of the sum of seeds[k] · outputs[k]; null where that is 0.</summary>
    /// <param name="outputs">The nodes to differentiate.</param>
    /// <param name="seeds">An adjoint for each, of its length.</param>
    /// <param name="variables">Leaves of the graph.</param>
    /// <param name="zeros">The weakest rule to use. A node that may go unused is always masked.</param>
    public static Node?[] Pull(Node[] outputs, Node[] seeds, Node[] variables, Zeros zeros = Zeros.Plain)
    {
        HashSet<Node> active = Traversal.Dependents(outputs, variables);
        var shares = new Dictionary<Node, List<Node>>();

        // A node all of whose elements surely matter needs no guard against 0 times NaN.
        HashSet<Node> whollyUsed = zeros == Zeros.Plain ? [.. outputs] : [];
        for (int k = 0; k < outputs.Length; k++)
        {
            Credit(outputs[k], seeds[k]);
        }

        List<Node> order = Traversal.Order(outputs, node => !active.Contains(node));
        for (int i = order.Count - 1; i >= 0; i--)
        {
            Node node = order[i];
            if (node.Arguments.Length == 0 || AdjointOf(node) is not { } adjoint)
            {
                continue;
            }

            bool isWhollyUsed = whollyUsed.Contains(node);
            bool[] wanted = Array.ConvertAll(node.Arguments, active.Contains);
            var pullback = new Pullback(node, adjoint, wanted, isWhollyUsed || zeros == Zeros.Strong ? zeros : Zeros.Masked);
            Node?[] adjoints = zeros == Zeros.Strong && IsKernel(node) ? ThroughKernel(pullback) : node.Operation.Adjoints(pullback);
            for (int k = 0; k < adjoints.Length; k++)
            {
                if (adjoints[k] is { } share && Credit(node[k], share) && isWhollyUsed && !node.Operation.MayIgnore(node, k))
                {
                    whollyUsed.Add(node[k]);
                }
            }
        }

        return Array.ConvertAll(variables, AdjointOf);

        bool Credit(Node node, Node share)
        {
            if (!active.Contains(node))
            {
                return false;
            }

            shares.TryAdd(node, []);
            shares[node].Add(share);
            return true;
        }

        Node? AdjointOf(Node node) => shares.TryGetValue(node, out List<Node>? all) ? Combine(all, node.Shape) : null;
    }

    // The others only move adjoints about, or multiply them by the pullback's rule.
    private static bool IsKernel(Node node) =>
        node.Operation is not (Elementwise or Gather or Scatter or Sum or CumulativeSum or Maximum or Lookup or Tally or Recurrence);

    /// <summary>
    /// Strong zeros for an operation that multiplies in plain arithmetic. Its adjoints are linear, so the finite elements go through by
    /// themselves, and marks in place of the others show which results those would reach.
    /// </summary>
    private static Node?[] ThroughKernel(Pullback pullback)
    {
        (Node node, Node adjoint) = (pullback.Node, pullback.Adjoint);
        Node isFinite = Functions.Less.Of(Functions.Abs.Of(adjoint), double.PositiveInfinity);
        Node isUnused = Functions.Equal.Of(Nodes.Sum(Functions.Abs.Of(adjoint)), 0);

        // Marks of unrelated sizes do not cancel.
        Node marks = Nodes.Constant([.. Enumerable.Range(1, adjoint.Length).Select(i => 2 + Math.Sin(i))], adjoint.Shape);
        Node?[] shares = node.Operation.Adjoints(pullback with { Adjoint = Functions.Where.Of(isFinite, adjoint, 0) });
        Node?[] reached = node.Operation.Adjoints(pullback with { Adjoint = Functions.Where.Of(isFinite, 0, marks) });
        return pullback.Each(k => shares[k] is { } share && reached[k] is { } mark
            ? Functions.Where.Of(isUnused, 0, Functions.Where.Of(Functions.Less.Of(0, Functions.Abs.Of(mark)), double.NaN, share))
            : null);
    }

    // Scatters are joined into one, or n reads of single elements would cost n² in the gradient.
    private static Node Combine(List<Node> shares, Shape shape)
    {
        List<Node> scatters = shares.FindAll(share => share.Operation is Scatter);
        if (scatters.Count < 2)
        {
            return Nodes.Total([.. shares]);
        }

        var targets = new Scatter([.. scatters.SelectMany(scatter => ((Scatter)scatter.Operation).Targets)]);
        return Nodes.Total(
            [new Node(targets, shape, [.. scatters.SelectMany(scatter => scatter.Arguments)]),
                .. shares.Where(share => share.Operation is not Scatter)]);
    }
}
