using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Emit;

/// <summary>Turns element-wise nodes into lanes.</summary>
internal static class Lowering
{
    private static readonly Dictionary<Elementwise, LaneOp> s_instructions = new()
    {
        [Add] = LaneOp.Add,
        [Subtract] = LaneOp.Subtract,
        [Multiply] = LaneOp.Multiply,
        [Divide] = LaneOp.Divide,
        [Sqrt] = LaneOp.Sqrt,
        [Floor] = LaneOp.Floor,
        [Min] = LaneOp.Min,
        [Max] = LaneOp.Max,
        [LooseMax] = LaneOp.MaxNative,
    };

    /// <summary>About how many instructions a node takes.</summary>
    public static int Cost(Node node) => node.Operation switch
    {
        Gather => 24,
        not Elementwise => 4,
        Elementwise function when s_instructions.ContainsKey(function) || node.Is(Negate) || node.Is(Square) || node.Is(Broadcast) => 1,
        _ when node.Is(Where) || node.Is(MultiplyUnlessZero) || node.Is(Less) || node.Is(LessOrEqual) || node.Is(Equal)
            || node.Is(Require) || node.Is(ZeroProduct) => 3,
        _ when node.Length == 1 => 12,
        _ when node.Is(LogGamma) || node.Is(Digamma) || node.Is(Log1mExp) => 100,
        _ => 45,
    };

    /// <param name="node">An element-wise node.</param>
    /// <param name="arguments">The lanes of its arguments.</param>
    /// <param name="isUsedOnce">Whether an argument has no other use, so that a product can be fused into a sum.</param>
    public static Lane Lower(Node node, Lane[] arguments, Func<Node, bool> isUsedOnce)
    {
        var function = (Elementwise)node.Operation;
        (Lane a, Lane b) = (arguments[0], arguments[^1]);

        // Arithmetic on discrete values is often compared for equality, so it keeps the interpreter's rounding.
        if ((node.Is(Add) || node.Is(Subtract)) && (node.Dependence & Dependence.Continuous) != 0)
        {
            if (b.Op == LaneOp.Multiply && isUsedOnce(node[1]))
            {
                return (node.Is(Add) ? b.Arguments[0] : -b.Arguments[0]).MultiplyAdd(b.Arguments[1], a);
            }

            if (a.Op == LaneOp.Multiply && isUsedOnce(node[0]))
            {
                return a.Arguments[0].MultiplyAdd(a.Arguments[1], node.Is(Add) ? b : -b);
            }
        }

        bool isVector = a.Graph.Width > 1;
        return function switch
        {
            _ when s_instructions.TryGetValue(function, out LaneOp op) => a.Graph.Make(op, arguments),
            _ when node.Is(Broadcast) || node.Is(StopGradient) => a,
            _ when node.Is(Negate) => -a,
            _ when node.Is(Abs) => a.Abs(),
            _ when node.Is(Square) => a * a,
            _ when node.Is(MultiplyUnlessZero) => a.Is(0).Select(0, a * b),
            _ when node.Is(ZeroProduct) => a.Is(0).Select(0, b.Is(0).Select(0, a * b)),
            _ when node.Is(Less) => AsNumber(a.Apply(LaneOp.Less, b)),
            _ when node.Is(LessOrEqual) => AsNumber(a.Apply(LaneOp.LessOrEqual, b)),
            _ when node.Is(Equal) => AsNumber(a.Apply(LaneOp.Equal, b)),
            _ when node.Is(Where) => Choose(a, arguments[1], b),
            _ when node.Is(Require) => Choose(a, a.Number(0), a.Number(double.NegativeInfinity)),
            _ when node.Is(Gap) => GapBetween(a, b),
            _ when node.Is(Exp) => LaneMath.Exp(a),
            _ when node.Is(Log) => LaneMath.Log(a),
            _ when node.Is(Log1p) => LaneMath.Log1p(a),
            _ when node.Is(Log1pExp) => LaneMath.Log1pExp(a),
            _ when node.Is(InvLogit) => LaneMath.InvLogit(a),
            _ when node.Is(LogAddExp) => a.Apply(LaneOp.MaxNative, b) + LaneMath.Softening(GapBetween(a, b)),
            _ when isVector && node.Is(Expm1) => LaneMath.Expm1(a),
            _ when isVector && node.Is(Log1mExp) => LaneMath.Log1mExp(a),
            _ when isVector && node.Is(Tanh) => LaneMath.Tanh(a),
            _ when isVector && node.Is(LogGamma) => LaneMath.LogGamma(a),
            _ when isVector && node.Is(Digamma) => LaneMath.Digamma(a),
            _ => a.Graph.Make(LaneOp.Call, arguments, payload: function),
        };
    }

    public static Lane GapBetween(Lane a, Lane b) => a.Apply(LaneOp.Equal, b).Select(0, a - b);

    private static Lane AsNumber(Lane mask) => mask.Select(1, mask.Number(0));

    private static Lane Choose(Lane condition, Lane whenTrue, Lane whenFalse) =>
        condition.Op == LaneOp.Select && condition == AsNumber(condition.Arguments[0])
            ? condition.Arguments[0].Select(whenTrue, whenFalse)
            : condition.Is(0).Select(whenFalse, whenTrue);
}
