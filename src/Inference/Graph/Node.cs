namespace Inference.Graph;

/// <summary>What a node's value varies with. This decides the stage in which it is computed.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Continuous = 1,
    Discrete = 2,
    Placeholder = 4,
}

/// <summary>An immutable array in the graph: an operation applied to other nodes.</summary>
/// <remarks>
/// Shapes are checked by the language. From here on only lengths matter: a node of length 1 broadcasts, and an operation
/// that needs rows and columns holds them itself.
/// </remarks>
internal sealed class Node
{
    public Node(Operation operation, Shape shape, params Node[] arguments)
    {
        Operation = operation;
        Shape = shape;
        Length = shape.Length;
        Arguments = arguments;
        Dependence = operation.OwnDependence;
        foreach (Node argument in arguments)
        {
            Dependence |= argument.Dependence;
        }

        Range = operation.RangeOf(this);
    }

    public Operation Operation { get; }

    public Node[] Arguments { get; }

    public Shape Shape { get; }

    public int Length { get; }

    public Dependence Dependence { get; }

    /// <summary>Bounds on every element, as they would hold in exact arithmetic.</summary>
    public Interval Range { get; }

    /// <summary>The values, if this is a leaf of data.</summary>
    public double[]? Values => (Operation as Constant)?.Values;

    public Node this[int argument] => Arguments[argument];

    public static implicit operator Node(double value) => new(new Constant([value]), Shape.Scalar);

    public static Node operator +(Node a, Node b) => Functions.Add.Of(a, b);

    public static Node operator -(Node a, Node b) => Functions.Subtract.Of(a, b);

    public static Node operator *(Node a, Node b) => Functions.Multiply.Of(a, b);

    public static Node operator /(Node a, Node b) => Functions.Divide.Of(a, b);

    public static Node operator -(Node a) => Functions.Negate.Of(a);

    public bool Is(Elementwise function) => ReferenceEquals(Operation, function);

    public bool IsConstant(double value) => Values is [var only] && only == value;

    /// <summary>The same operation on other arguments.</summary>
    public Node With(Node[] arguments)
    {
        for (int i = 0; i < arguments.Length; i++)
        {
            if (arguments[i] != Arguments[i])
            {
                return new Node(Operation, Operation.ShapeWith(this, arguments), arguments);
            }
        }

        return this;
    }

    public override string ToString() => $"{Operation.Name}[{Length}]";
}
