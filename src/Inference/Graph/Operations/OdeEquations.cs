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

        Node[] variables = [.. states, .. slots, time];
        bool isPolynomial = IsPolynomial(body, [time, .. states]);
        Node?[][] slopes = Array.ConvertAll(body, SlopesOf);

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

        OdeSwitch[] switches = OdeSwitch.In(body, time, states);
        NeedsStops = switches.Length > 0 || Traversal.Order(body).Contains(time);
        SwitchReadsState = Array.ConvertAll(switches, each => each.ReadsState);
        Flags = Gathered(switches.Select(each => each.Flag));
        Delays = Gathered(switches.SelectMany(each => DelaysOf(SlopesOf(each.Level))));

        Subgraph Gathered(IEnumerable<Node> nodes) => Rates.With(Nodes.Concat(Traversal.Substitute([.. nodes], leaves.GetValueOrDefault)));

        // By the states, then by the elements of the operands, then by time.
        Node?[] SlopesOf(Node scalar) => [.. ReverseMode.Pull([scalar], [1], variables, isPolynomial ? Zeros.Plain : Zeros.Strong)
            .SelectMany((slope, k) => slope is null ? new Node?[variables[k].Length] : Nodes.Elements(slope))];

        Node SensitivityRate(Node?[] row, int by, int first) => Along(row, j => inputs[first + j], by >= States ? row[by] : null);

        // A level g(t, y, p) is fixed at the crossing, so dτ/dθ = -(dg/dθ) / (dg/dt).
        IEnumerable<Node> DelaysOf(Node?[] row)
        {
            Node speed = Along(row, j => body[j], row[^1]);
            return Varying.Select((by, k) => -SensitivityRate(row, by, (k + 1) * States) / speed);
        }

        Node Along(Node?[] row, Func<int, Node> change, Node? direct) => Nodes.Total(
        [
            .. Enumerable.Range(0, States).Where(j => row[j] is not null)
                .Select(j => (isPolynomial ? Functions.Multiply : Functions.ZeroProduct).Of(row[j]!, change(j))),
            .. direct is null ? [] : new[] { direct },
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

    /// <summary>Whether the rates depend on time or have switches, so that a step could stride over a change.</summary>
    public bool NeedsStops { get; }

    /// <summary>For each <see cref="OdeSwitch"/>, whether it depends on the state.</summary>
    public bool[] SwitchReadsState { get; }

    /// <summary>The flag of each switch, over the inputs of <see cref="Rates"/>.</summary>
    public Subgraph Flags { get; }

    /// <summary>For each switch, the derivative of its time by each of <see cref="Varying"/>, over the same inputs.</summary>
    public Subgraph Delays { get; }

    public static bool Varies(Node node) => (node.Dependence & (Dependence.Continuous | Dependence.Placeholder)) != 0;

    // Slopes of a polynomial are finite wherever its value is, so they need no care with zeros.
    private static bool IsPolynomial(Node[] rates, Node[] variables)
    {
        HashSet<Node> inside = Traversal.Dependents(rates, variables);
        Elementwise[] plain = [Functions.Add, Functions.Subtract, Functions.Negate, Functions.Multiply, Functions.Square];
        return inside.All(node =>
            node.Operation is Placeholder || Array.Exists(plain, node.Is) || (node.Is(Functions.Divide) && !inside.Contains(node[1])));
    }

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
