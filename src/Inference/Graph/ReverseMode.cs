namespace Inference.Graph;

/// <summary>Reverse-mode differentiation. It turns a graph into a graph, so the passes see value and gradient together.</summary>
internal static class ReverseMode
{
    /// <summary>The derivative of a scalar by every continuous input, as one vector.</summary>
    public static Node Gradient(Node total, int dimension)
    {
        Node[] inputs = [.. Traversal.Order([total]).Where(node => node.Operation is Input { Kind: Dependence.Continuous })
            .OrderBy(node => ((Input)node.Operation).Offset)];
        Node?[] slopes = Pull([total], [1], inputs);
        int[] moved = [.. Enumerable.Range(0, inputs.Length).Where(i => slopes[i] is not null)];
        Indices[] targets = [.. moved.Select(i => Indices.Run(((Input)inputs[i].Operation).Offset, inputs[i].Length))];
        return new Node(new Scatter(targets), Shape.Vector(dimension), [.. moved.Select(i => slopes[i]!)]);
    }

    /// <summary>For each variable, the derivative by it of the sum of seeds[k] · outputs[k]; null where that is 0.</summary>
    /// <param name="outputs">The nodes to differentiate.</param>
    /// <param name="seeds">An adjoint for each, of its length.</param>
    /// <param name="variables">Leaves of the graph.</param>
    /// <param name="masked">Whether a seed may be 0 where its output is NaN.</param>
    public static Node?[] Pull(Node[] outputs, Node[] seeds, Node[] variables, bool masked = false)
    {
        HashSet<Node> active = Traversal.Dependents(outputs, variables);
        var shares = new Dictionary<Node, List<Node>>();

        // A node all of whose elements surely matter needs no guard against 0 times NaN.
        HashSet<Node> whollyUsed = masked ? [] : [.. outputs];
        for (int k = 0; k < outputs.Length; k++)
        {
            Credit(outputs[k], seeds[k]);
        }

        List<Node> order = Traversal.Order(outputs, node => !active.Contains(node));
        HashSet<Node> singular = Singular(order, active);
        for (int i = order.Count - 1; i >= 0; i--)
        {
            Node node = order[i];
            if (node.Arguments.Length == 0 || AdjointOf(node) is not { } adjoint)
            {
                continue;
            }

            bool isWhollyUsed = whollyUsed.Contains(node);
            bool[] wanted = Array.ConvertAll(node.Arguments, active.Contains);
            Node?[] adjoints = node.Operation.Adjoints(new Pullback(node, adjoint, wanted, !isWhollyUsed || singular.Contains(node)));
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

    /// <summary>The nodes that data may hold at infinity, as a dose of 0 does with log(dose / θ), and those computed from them.</summary>
    /// <remarks>A function such as InvLogit is flat there, so the adjoint is 0 and must not be multiplied by an infinite slope.</remarks>
    private static HashSet<Node> Singular(List<Node> order, HashSet<Node> active)
    {
        HashSet<Node> singular = [];
        foreach (Node node in order.Where(node => node.Operation is Elementwise or Gather && active.Contains(node)))
        {
            if (ReachesPole(node) || Array.Exists(node.Arguments, argument => singular.Contains(argument)
                || (!active.Contains(argument) && !node.Is(Functions.Where) && argument.Range is { HoldsInfinity: true, MayBeNaN: false })))
            {
                singular.Add(node);
            }
        }

        return singular;

        static bool ReachesPole(Node node) => node.Is(Functions.Log1p)
            ? node[0].Range is { Lower: -1, LowerOpen: false }
            : (node.Is(Functions.Log) || node.Is(Functions.Pow) || node.Is(Functions.Divide))
                && MayBeHeldAtZero(node[node.Is(Functions.Divide) ? 1 : 0]);

        static bool MayBeHeldAtZero(Node node) => StartsAtZero(node) || (node.Is(Functions.Where) && node[1].IsConstant(0))
            || ((node.Is(Functions.Multiply) || node.Is(Functions.Divide)) && Array.Exists(node.Arguments, StartsAtZero));

        static bool StartsAtZero(Node node) => node.Range is { Lower: 0, LowerOpen: false };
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
