namespace Inference.Graph;

/// <summary>A function of one placeholder, cut out of the graph so that a solver can call it.</summary>
internal sealed class Closure
{
    /// <param name="outputs">The function's values.</param>
    /// <param name="variable">The placeholder.</param>
    /// <param name="withSlopes">
    /// Whether the body also gives the slope of the first output, a scalar, by each element of <see cref="Moving"/>.
    /// </param>
    public Closure(Node[] outputs, Node variable, bool withSlopes = false)
    {
        // Only the outermost nodes that do not depend on the variable are operands.
        HashSet<Node> inside = Traversal.Dependents(outputs, [variable]);
        Node[] operands = [.. Traversal.Order(outputs, node => !inside.Contains(node))
            .Where(node => !inside.Contains(node) && node.Dependence != Dependence.None).OrderBy(node => !Moves(node))];
        Node[] slots = Array.ConvertAll(operands, operand => new Node(new Placeholder(), operand.Shape));
        Node[] body = Traversal.Substitute(outputs, operands.Zip(slots).ToDictionary().GetValueOrDefault);
        Node[] moving = slots[..operands.Count(Moves)];
        if (withSlopes)
        {
            body = [.. body, .. ReverseMode.Pull([body[0]], [1], moving, Zeros.Strong)
                .Select((slope, k) => slope ?? Nodes.Constant(new double[moving[k].Length]))];
        }

        Dictionary<Node, Node> inputs = new() { [variable] = Nodes.Input(Dependence.Continuous, 0, variable.Shape) };
        int offset = 0;
        foreach (Node slot in slots)
        {
            inputs[slot] = Nodes.Input(Dependence.Discrete, offset, slot.Shape);
            offset += slot.Length;
        }

        (Operands, Moving) = (Nodes.Concat(operands), Nodes.Concat(operands[..moving.Length]));
        Body = new Subgraph(Nodes.Concat(Traversal.Substitute(body, inputs.GetValueOrDefault)), variable.Length, offset);
    }

    /// <summary>The outputs end to end. The variable is its continuous input and the operands are its discrete ones.</summary>
    public Subgraph Body { get; }

    /// <summary>What the function reads from the rest of the model, as one vector.</summary>
    public Node Operands { get; }

    /// <summary>The first part of the operands: those by which there may be a gradient.</summary>
    public Node Moving { get; }

    public static bool Moves(Node node) => (node.Dependence & (Dependence.Continuous | Dependence.Placeholder)) != 0;
}

/// <summary>An operation that calls a closure, whose operands are its last argument. The gradient is brought in beside it.</summary>
internal abstract record Solver(Subgraph Body) : Operation
{
    public override IReadOnlyList<Node> Bodies => [Body.Output];

    public override Node?[] Adjoints(Pullback pullback) => new Node?[pullback.Wanted.Length];

    public sealed override Action Bind(KernelContext context)
    {
        Evaluator body = context.Host.Load(Body);
        Func<string?> solve = Prepare(context, body);
        return () =>
        {
            context[context.Arguments.Length - 1].CopyTo(body.Discrete);
            body.Refresh();
            if (solve() is { } cause)
            {
                context.Fail(cause);
            }
        };
    }

    /// <summary>Returns the code that fills the result, or says why it could not.</summary>
    protected abstract Func<string?> Prepare(KernelContext context, Evaluator body);
}
