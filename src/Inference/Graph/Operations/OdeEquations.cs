using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// The right-hand side of y' = f(t, y, p) together with that of each sensitivity s = dy/dθ, which is s' = (∂f/∂y) s + ∂f/∂θ.
/// Here θ is an element of the initial state or of the operands p: the parts of f that depend on unknowns but not on t or y.
/// </summary>
internal sealed class OdeEquations
{
    /// <param name="rates">f, as a graph over the placeholders.</param>
    /// <param name="time">The placeholder for t.</param>
    /// <param name="states">Those for y.</param>
    /// <param name="initial">The initial state.</param>
    public OdeEquations(Node rates, Node time, Node[] states, Node initial)
    {
        States = states.Length;
        (Node[] body, Node[] operands, Node[] slots) = Separate(Unroller.Unroll(rates, states, [time]), [time, .. states]);
        Inputs = Nodes.Concat([initial, .. operands]);
        bool[] varies = [.. VaryingElements(initial), .. operands.SelectMany(VaryingElements)];
        Varying = [.. Enumerable.Range(0, varies.Length).Where(i => varies[i])];

        // The slopes of each rate by the states, then by the elements of the operands.
        Node[] variables = [.. states, .. slots];
        Node?[][] slopes = Array.ConvertAll(body, rate => ReverseMode.Pull([rate], [1], variables)
            .SelectMany((slope, k) => slope is null ? new Node?[variables[k].Length] : Nodes.Elements(slope)).ToArray());

        int size = States * (1 + Varying.Length), padded = VectorRows.StrideFor(size), offset = 0;
        Node[] inputs = [.. Enumerable.Range(0, padded + 1).Select(i => Nodes.Input(Dependence.Continuous, i, Shape.Scalar))];
        Dictionary<Node, Node> leaves = states.Zip(inputs).Append((time, inputs[padded])).ToDictionary();
        foreach (Node slot in slots)
        {
            leaves[slot] = Nodes.Input(Dependence.Discrete, offset, slot.Shape);
            offset += slot.Length;
        }

        Node[] all = [.. body, .. Varying.SelectMany((by, k) => slopes.Select(row => SensitivityRate(row, by, (k + 1) * States)))];
        Node output = Nodes.Concat([.. Traversal.Substitute(all, leaves.GetValueOrDefault), Nodes.Constant(new double[padded - size])]);
        Rates = new Subgraph(output, padded + 1, offset);

        Node SensitivityRate(Node?[] row, int by, int first) => Nodes.Total(
        [
            .. Enumerable.Range(0, States).Where(j => row[j] is not null).Select(j => row[j]! * inputs[first + j]),
            .. by >= States && row[by] is { } direct ? [direct] : Array.Empty<Node>(),
        ]);
    }

    public int States { get; }

    /// <summary>The initial state and then the operands, as one vector.</summary>
    public Node Inputs { get; }

    /// <summary>The elements of <see cref="Inputs"/> that need a sensitivity, in rising order.</summary>
    public int[] Varying { get; }

    /// <summary>
    /// Its continuous inputs are the states and sensitivities, padded to whole vectors, and then the time. Its output is padded alike.
    /// The operands are its discrete inputs, so what depends on them alone is computed once a solve.
    /// </summary>
    public Subgraph Rates { get; }

    public static bool Varies(Node node) => (node.Dependence & (Dependence.Continuous | Dependence.Placeholder)) != 0;

    // In a vector such as [n - i, i, 0], the known elements need no sensitivity.
    private static bool[] VaryingElements(Node node)
    {
        if (node.Operation is not Scatter scatter)
        {
            return [.. Enumerable.Repeat(Varies(node), node.Length)];
        }

        bool[] varies = new bool[node.Length];
        foreach ((Indices targets, _) in scatter.Targets.Zip(node.Arguments).Where(part => Varies(part.Second)))
        {
            Array.ForEach(targets.AsArray(), target => varies[target] = true);
        }

        return varies;
    }

    /// <summary>Puts a placeholder in place of each operand. Equal operands, such as two reads of theta[0], share one.</summary>
    private static (Node[] Body, Node[] Operands, Node[] Slots) Separate(Node[] rates, Node[] variables)
    {
        HashSet<Node> inside = Traversal.Dependents(rates, variables);
        var firsts = new Dictionary<Node, Node>();
        var alike = new Dictionary<(Operation, Shape, Node?), List<Node>>();
        foreach (Node node in Traversal.Order(rates).Where(node => !inside.Contains(node)))
        {
            Node[] arguments = Traversal.Map(node.Arguments, firsts);
            alike.TryAdd((node.Operation, node.Shape, arguments.FirstOrDefault()), []);
            List<Node> earlier = alike[(node.Operation, node.Shape, arguments.FirstOrDefault())];
            firsts[node] = earlier.Find(other => Traversal.Map(other.Arguments, firsts).SequenceEqual(arguments)) ?? node;
            if (firsts[node] == node)
            {
                earlier.Add(node);
            }
        }

        var slots = new OrderedDictionary<Node, Node>();
        Node[] body = Traversal.Substitute(rates, node =>
        {
            if (inside.Contains(node) || node.Dependence == Dependence.None)
            {
                return inside.Contains(node) ? null : node;
            }

            slots.TryAdd(firsts[node], new Node(new Placeholder(), node.Shape));
            return slots[firsts[node]];
        });
        return (body, [.. slots.Keys], [.. slots.Values]);
    }
}
