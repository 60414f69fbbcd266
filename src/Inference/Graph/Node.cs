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
    private const int LowerOpen = 8, UpperOpen = 16, MayBeNaN = 32, FlagBits = 6;

    private static long s_made;

    // A C# loop makes millions of scalars, so those hold up to two arguments themselves, and no shape.
    private readonly Node? _first, _second;
    private readonly double _lower, _upper;
    private readonly long _idAndFlags;
    private Details? _details;

    public Node(Operation operation, Shape shape, params Node[] arguments)
    {
        Operation = operation;
        _first = arguments.Length > 0 ? arguments[0] : null;
        _second = arguments.Length > 1 ? arguments[1] : null;
        _details = shape.Rank > 0 || arguments.Length > 2 ? new Details(shape, arguments) : null;
        Dependence dependence = operation.OwnDependence;
        foreach (Node argument in arguments)
        {
            dependence |= argument.Dependence;
        }

        _idAndFlags = (Interlocked.Increment(ref s_made) << FlagBits) | (long)dependence;
        Interval range = operation.RangeOf(this);
        (_lower, _upper) = (range.Lower, range.Upper);
        _idAndFlags |= range.LowerOpen ? LowerOpen : 0L;
        _idAndFlags |= range.UpperOpen ? UpperOpen : 0L;
        _idAndFlags |= range.MayBeNaN ? MayBeNaN : 0L;
    }

    public Operation Operation { get; }

    /// <summary>A number that no other node has. Nodes that were made together have numbers that lie together.</summary>
    public long Id => _idAndFlags >> FlagBits;

    /// <summary>The arguments. A walk over a graph as it was written uses <see cref="Arity"/> and the indexer, which take no memory.</summary>
    public Node[] Arguments => (_details ??= new Details(Shape.Scalar, Arity switch
    {
        0 => [],
        1 => [_first!],
        _ => [_first!, _second!],
    })).Arguments;

    public int Arity => _details?.Arguments.Length ?? ((_first is null ? 0 : 1) + (_second is null ? 0 : 1));

    public Shape Shape => _details?.Shape ?? Shape.Scalar;

    public int Length => _details?.Length ?? 1;

    public Dependence Dependence => (Dependence)(_idAndFlags & (LowerOpen - 1));

    /// <summary>Bounds on every element, as they would hold in exact arithmetic.</summary>
    public Interval Range =>
        new(_lower, _upper, (_idAndFlags & LowerOpen) != 0, (_idAndFlags & UpperOpen) != 0, (_idAndFlags & MayBeNaN) != 0);

    /// <summary>The values, if this is a leaf of data.</summary>
    public double[]? Values => (Operation as Constant)?.Values;

    public Node this[int argument] => argument switch { 0 => _first, 1 => _second, _ => null } ?? Arguments[argument];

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
            if (arguments[i] != this[i])
            {
                return new Node(Operation, Operation.ShapeWith(this, arguments), arguments);
            }
        }

        return this;
    }

    public override string ToString() => $"{Operation.Name}[{Length}]";

    private sealed class Details(Shape shape, Node[] arguments)
    {
        public Shape Shape { get; } = shape;

        public int Length { get; } = shape.Length;

        public Node[] Arguments { get; } = arguments;
    }
}
