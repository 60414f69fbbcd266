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

/// <summary>What the chain rule makes of 0 times a factor that is infinite or NaN. Each is slower than the one before.</summary>
internal enum Zeros
{
    /// <summary>NaN, as in plain arithmetic.</summary>
    Plain,

    /// <summary>0 where the adjoint is 0, as it is in a branch that was not taken.</summary>
    Masked,

    /// <summary>0 where either factor is 0: what has no effect on the total, or is not moved by the inputs, adds no slope.</summary>
    Strong,
}

/// <summary>One step of reverse-mode differentiation.</summary>
/// <param name="Node">The node to differentiate.</param>
/// <param name="Adjoint">The derivative of the total by the node, of the node's length.</param>
/// <param name="Wanted">For each argument, whether its adjoint is needed.</param>
/// <param name="Zeros">How to multiply the adjoint by a slope.</param>
internal readonly record struct Pullback(Node Node, Node Adjoint, bool[] Wanted, Zeros Zeros)
{
    /// <summary>Whether the adjoint may be 0 at elements where the node is NaN or infinitely steep.</summary>
    public bool Masked => Zeros != Zeros.Plain;

    /// <summary>The adjoint times a partial derivative.</summary>
    public Node Times(Node partial) => Zeros switch
    {
        Zeros.Strong => Functions.ZeroProduct.Of(Adjoint, partial),
        Zeros.Masked => Functions.MultiplyUnlessZero.Of(Adjoint, partial),
        _ => Adjoint * partial,
    };

    /// <summary>Differentiates a graph that the operation holds, by the same rule.</summary>
    public Node?[] Pull(Node[] outputs, Node[] seeds, Node[] variables) => ReverseMode.Pull(outputs, seeds, variables, Zeros);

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
