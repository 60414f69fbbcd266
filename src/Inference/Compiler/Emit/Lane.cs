namespace Inference.Compiler.Emit;

/// <summary>The instructions of emitted code. Each is one hardware instruction, or nearly, at every vector width.</summary>
internal enum LaneOp
{
    /// <summary>The double with the lane's bits, in every element.</summary>
    Constant,

    /// <summary>A value that the surrounding code supplies: a load or a local variable.</summary>
    Source,

    /// <summary>A scalar function, called for each element.</summary>
    Call,
    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Min,
    Max,

    /// <summary>The greater of two numbers, and either of them if one is NaN.</summary>
    MaxNative,
    Less,
    LessOrEqual,
    Equal,
    Select,
    And,
    Or,
    AddBits,
    ShiftLeft52,
    ShiftRight52,

    /// <summary>The second number, raised to the first or lowered to it unless it is NaN, on AVX-512.</summary>
    AtLeast,
    AtMost,

    /// <summary>a 2^b, on AVX-512.</summary>
    Scale,
    ScalarExp,
    ScalarLog,
}

/// <summary>
/// A value in a register: one double, or a vector of them. Formulas written on lanes become straight-line code, with no call to inline.
/// </summary>
internal sealed class Lane(LaneGraph graph, LaneOp op, Lane[] arguments, long bits, object? payload)
{
    public LaneGraph Graph { get; } = graph;

    public LaneOp Op { get; } = op;

    public Lane[] Arguments { get; } = arguments;

    public long Bits { get; } = bits;

    /// <summary>The code that pushes a source, or the function of a call.</summary>
    public object? Payload { get; } = payload;

    public bool IsMask => Op is LaneOp.Less or LaneOp.LessOrEqual or LaneOp.Equal;

    public static Lane operator +(Lane a, Lane b) => a.Apply(LaneOp.Add, b);

    public static Lane operator +(Lane a, double b) => a + a.Number(b);

    public static Lane operator -(Lane a, Lane b) => a.Apply(LaneOp.Subtract, b);

    public static Lane operator -(Lane a, double b) => a - a.Number(b);

    public static Lane operator *(Lane a, Lane b) => a.Apply(LaneOp.Multiply, b);

    public static Lane operator *(Lane a, double b) => a * a.Number(b);

    public static Lane operator /(Lane a, Lane b) => a.Apply(LaneOp.Divide, b);

    public static Lane operator /(double a, Lane b) => b.Number(a) / b;

    public static Lane operator -(Lane a) => a.Op == LaneOp.Negate ? a.Arguments[0] : a.Apply(LaneOp.Negate);

    public static Lane operator <(Lane a, double b) => a.Apply(LaneOp.Less, a.Number(b));

    public static Lane operator >(Lane a, double b) => a.Number(b).Apply(LaneOp.Less, a);

    public Lane Apply(LaneOp operation, params Lane[] others) => Graph.Make(operation, [this, .. others]);

    public Lane Number(double value) => Graph.Number(value);

    public Lane Is(double value) => Apply(LaneOp.Equal, Number(value));

    public Lane Abs() => Op == LaneOp.Negate ? Arguments[0].Abs() : Apply(LaneOp.Abs);

    public Lane MultiplyAdd(Lane factor, Lane addend) => Apply(LaneOp.MultiplyAdd, factor, addend);

    public Lane MultiplyAdd(double factor, Lane addend) => MultiplyAdd(Number(factor), addend);

    /// <summary>For a mask: the first value where it holds, else the second.</summary>
    public Lane Select(Lane whenTrue, Lane whenFalse) => Apply(LaneOp.Select, whenTrue, whenFalse);

    public Lane Select(double whenTrue, Lane whenFalse) => Select(Number(whenTrue), whenFalse);

    public Lane Select(Lane whenTrue, double whenFalse) => Select(whenTrue, Number(whenFalse));
}

/// <summary>The lanes of one loop body or scalar block. Equal lanes are made once, so two functions of x share their exp(x).</summary>
internal sealed class LaneGraph(int width)
{
    private readonly Dictionary<Key, Lane> _known = [];

    /// <summary>How many doubles a lane holds.</summary>
    public int Width { get; } = width;

    public Lane Number(double value) => FromBits(BitConverter.DoubleToInt64Bits(value));

    public Lane FromBits(long bits) => Make(LaneOp.Constant, [], bits);

    public Lane Source(Action push) => Make(LaneOp.Source, [], payload: push);

    public Lane Make(LaneOp op, Lane[] arguments, long bits = 0, object? payload = null)
    {
        var key = new Key(op, arguments, bits, payload);
        if (!_known.TryGetValue(key, out Lane? lane))
        {
            _known[key] = lane = new Lane(this, op, arguments, bits, payload);
        }

        return lane;
    }

    private sealed class Key(LaneOp op, Lane[] arguments, long bits, object? payload)
    {
        private readonly (LaneOp Op, Lane[] Arguments, long Bits, object? Payload) _parts = (op, arguments, bits, payload);

        public override bool Equals(object? obj) => obj is Key { _parts: var other } && other.Op == _parts.Op && other.Bits == _parts.Bits
            && other.Payload == _parts.Payload && other.Arguments.AsSpan().SequenceEqual(_parts.Arguments);

        public override int GetHashCode()
        {
            int hash =
                (int)_parts.Op ^ _parts.Bits.GetHashCode() ^ System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(_parts.Payload);
            foreach (Lane argument in _parts.Arguments)
            {
                hash = (hash * 31) + argument.GetHashCode();
            }

            return hash;
        }
    }
}
