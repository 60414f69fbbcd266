namespace Inference.Graph;

/// <summary>What a node computes. Operations that compare equal give equal values from equal arguments.</summary>
internal abstract record Operation
{
    public virtual string Name => GetType().Name;

    public virtual Dependence OwnDependence => Dependence.None;

    /// <summary>The graphs that the operation holds, such as the body of a loop.</summary>
    public virtual IReadOnlyList<Node> Bodies => [];

    /// <summary>Returns the code that fills the context's result from its arguments. Scratch memory is allocated here, once.</summary>
    public abstract Action Bind(KernelContext context);

    /// <summary>The adjoint of each wanted argument, or null where it is 0.</summary>
    public virtual Node?[] Adjoints(Pullback pullback) => throw new ModelException($"{Name} has no derivative.");

    /// <summary>Whether some elements of an argument may have no effect on the result, so that their NaNs must not spread.</summary>
    public virtual bool MayIgnore(Node node, int argument) => true;

    /// <summary>The same result as scalar nodes, from the arguments as scalar nodes; null if there is no such form.</summary>
    public virtual Node[]? Unroll(Node node, Node[][] arguments) => null;

    public virtual Interval RangeOf(Node node) => Interval.Unknown;

    public virtual Shape ShapeWith(Node node, Node[] arguments) => node.Shape;
}

/// <summary>One step of reverse-mode differentiation.</summary>
/// <param name="Node">The node to differentiate.</param>
/// <param name="Adjoint">The derivative of the total by the node, of the node's length.</param>
/// <param name="Wanted">For each argument, whether its adjoint is needed.</param>
/// <param name="Masked">Whether the adjoint may be 0 at elements where the node is NaN or infinitely steep.</param>
internal readonly record struct Pullback(Node Node, Node Adjoint, bool[] Wanted, bool Masked)
{
    /// <summary>Builds the wanted adjoints only.</summary>
    public Node?[] Each(Func<int, Node?> adjoint)
    {
        var adjoints = new Node?[Wanted.Length];
        for (int i = 0; i < adjoints.Length; i++)
        {
            adjoints[i] = Wanted[i] ? adjoint(i) : null;
        }

        return adjoints;
    }
}
