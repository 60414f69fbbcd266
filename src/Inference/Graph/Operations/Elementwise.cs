using System.Runtime.CompilerServices;

namespace Inference.Graph;

/// <summary>A function of up to four numbers, applied element by element. Arguments of length 1 broadcast.</summary>
/// <remarks>
/// Define each one once, as a static field. The emitter has vector code for those in <see cref="Functions"/> and calls the rest.
/// </remarks>
internal sealed record Elementwise : Operation
{
    private readonly string _name;

    public Elementwise(string name, Func<double, double> function)
        : this(name, (a, _, _, _) => function(a))
    {
    }

    public Elementwise(string name, Func<double, double, double> function)
        : this(name, (a, b, _, _) => function(a, b))
    {
    }

    public Elementwise(string name, Func<double, double, double, double> function)
        : this(name, (a, b, c, _) => function(a, b, c))
    {
    }

    public Elementwise(string name, Func<double, double, double, double, double> function) => (_name, Evaluate) = (name, function);

    public override string Name => _name;

    /// <summary>The function itself. It ignores the arguments that it does not have.</summary>
    public Func<double, double, double, double, double> Evaluate { get; }

    /// <summary>From a node and an argument's number, the partial derivative. Null, or a null result, means 0.</summary>
    public Func<Node, int, Node?>? Partial { get; init; }

    /// <summary>
    /// For a function that picks among its arguments: from a node, its adjoint and an argument's number, that argument's adjoint.
    /// </summary>
    public Func<Node, Node, int, Node?>? Route { get; init; }

    public Func<Node, Interval>? Bounds { get; init; }

    public Node Of(params Node[] arguments) => new(this, Widest(arguments), arguments);

    public override Action Bind(KernelContext context) => () => Apply(context);

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(argument =>
    {
        (Node node, Node adjoint) = (pullback.Node, pullback.Adjoint);
        Node? share = Route is not null ? Route(node, adjoint, argument) : Partial?.Invoke(node, argument) switch
        {
            null => null,
            var one when one.IsConstant(1) => adjoint,
            var partial => pullback.Times(partial),
        };
        return share is null || node[argument].Length == node.Length ? share : Nodes.Sum(share);
    });

    public override bool MayIgnore(Node node, int argument) =>
        Route is not null || (node.Is(Functions.MultiplyUnlessZero) && argument == 1);

    public override Node[] Unroll(Node node, Node[][] arguments) =>
        [.. Enumerable.Range(0, node.Length).Select(i => Of([.. arguments.Select(argument => argument[argument.Length == 1 ? 0 : i])]))];

    public override Interval RangeOf(Node node) => Bounds?.Invoke(node) ?? Interval.Unknown;

    public override Shape ShapeWith(Node node, Node[] arguments) =>
        node.Is(Functions.Broadcast) && node.Length != 1 ? node.Shape : Widest(arguments);

    public bool Equals(Elementwise? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    private static Shape Widest(Node[] arguments)
    {
        Shape shape = Shape.Scalar;
        foreach (Node argument in arguments)
        {
            if (argument.Length != 1)
            {
                return argument.Shape;
            }

            shape = argument.Shape.Rank > shape.Rank ? argument.Shape : shape;
        }

        return shape;
    }

    private void Apply(KernelContext context)
    {
        int last = context.Arguments.Length - 1;
        ReadOnlySpan<double> a = context[0], b = context[Math.Min(1, last)], c = context[Math.Min(2, last)], d = context[Math.Min(3, last)];
        Span<double> result = context.Result.Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Evaluate(a[a.Length == 1 ? 0 : i], b[b.Length == 1 ? 0 : i], c[c.Length == 1 ? 0 : i], d[d.Length == 1 ? 0 : i]);
        }
    }
}
