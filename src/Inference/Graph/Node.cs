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
    // A single number is held as its own bounds, and gets an operation only when that is asked for.
    private readonly Node? _first;
    private readonly double _lower, _upper;
    private readonly long _idAndFlags;
    private Operation? _operation;
    private object? _secondOrDetails;

    public Node(Operation operation, Shape shape, params Node[] arguments)
    {
        _operation = operation;
        _first = arguments.Length > 0 ? arguments[0] : null;
        _secondOrDetails = arguments.Length > 1 ? arguments[1] : null;
        _secondOrDetails = shape.Rank > 0 || arguments.Length > 2 ? new Details(shape, arguments) : _secondOrDetails;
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

    private Node(double number) => (_lower, _upper, _idAndFlags) = (number, number, Interlocked.Increment(ref s_made) << FlagBits);

    public Operation Operation => _operation ??= new Constant([_lower]);

    /// <summary>The value, if this is one number of data other than NaN.</summary>
    public double? Number => _operation is null or Constant { Values: [not double.NaN] } ? _lower : null;

    /// <summary>A number that no other node has. Nodes that were made together have numbers that lie together.</summary>
    public long Id => _idAndFlags >> FlagBits;

    /// <summary>
    /// The arguments. A walk over a graph as it was written uses <see cref="Arity"/> and the indexer, which take no memory.
    /// </summary>
    public Node[] Arguments => _secondOrDetails switch
    {
        Details details => details.Arguments,
        Node second => Keep([_first!, second]),
        _ => _first is null ? [] : Keep([_first]),
    };

    public int Arity => _secondOrDetails switch
    {
        Details details => details.Arguments.Length,
        null => _first is null ? 0 : 1,
        _ => 2,
    };

    public Shape Shape => _secondOrDetails is Details details ? details.Shape : Shape.Scalar;

    public int Length => _secondOrDetails is Details details ? details.Length : 1;

    public Dependence Dependence => (Dependence)(_idAndFlags & (LowerOpen - 1));

    /// <summary>Bounds on every element, as they would hold in exact arithmetic.</summary>
    public Interval Range =>
        new(_lower, _upper, (_idAndFlags & LowerOpen) != 0, (_idAndFlags & UpperOpen) != 0, (_idAndFlags & MayBeNaN) != 0);

    /// <summary>The values, if this is a leaf of data.</summary>
    public double[]? Values => (Operation as Constant)?.Values;

    public Node this[int argument] => argument switch { 0 => _first, 1 => _secondOrDetails as Node, _ => null } ?? Arguments[argument];

    public static implicit operator Node(double value) => double.IsNaN(value) ? new(new Constant([value]), Shape.Scalar) : new(value);

    public static Node operator +(Node a, Node b) => Functions.Add.Of(a, b);

    public static Node operator -(Node a, Node b) => Functions.Subtract.Of(a, b);

    public static Node operator *(Node a, Node b) => Functions.Multiply.Of(a, b);

    public static Node operator /(Node a, Node b) => Functions.Divide.Of(a, b);

    public static Node operator -(Node a) => Functions.Negate.Of(a);

    public bool Is(Elementwise function) => ReferenceEquals(_operation, function);

    public bool IsConstant(double value) => Number == value;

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

    // Cheaper than the runtime's own, and nodes that were made together lie together in a table.
    public override int GetHashCode() => (int)Id;

    public override string ToString() => $"{Operation.Name}[{Length}]";

    private Node[] Keep(Node[] arguments)
    {
        _secondOrDetails = new Details(Shape.Scalar, arguments);
        return arguments;
    }

    private sealed class Details(Shape shape, Node[] arguments)
    {
        public Shape Shape { get; } = shape;

        public int Length { get; } = shape.Length;

        public Node[] Arguments { get; } = arguments;
    }
}
