using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Element-wise algebra that holds for every input, NaN and infinity included, and conditions that bounds decide.</summary>
internal static class Identities
{
    public static Node? Rewrite(Node node)
    {
        if (node.Operation is not Elementwise function)
        {
            return null;
        }

        if (node.Is(Broadcast))
        {
            return node.Length == node[0].Length ? node[0] : null;
        }

        if (Array.Exists(node.Arguments, argument => argument.Is(Broadcast)))
        {
            return function.Of(Array.ConvertAll(node.Arguments, argument => argument.Is(Broadcast) ? argument[0] : argument));
        }

        (Node a, Node b) = (node[0], node.Arguments[^1]);
        return function switch
        {
            _ when node.Is(Add) => SumOf(a, b),
            _ when node.Is(Subtract) => Difference(a, b),
            _ when node.Is(Negate) => a.Is(Negate) ? a[0] : null,
            _ when node.Is(Multiply) => Product(a, b),
            _ when node.Is(MultiplyUnlessZero) =>
                a.IsConstant(0) ? a : b.Range.IsBounded || (a.Values is not null && !a.Values.Contains(0)) ? a * b : null,
            _ when node.Is(ZeroProduct) => IsOrdinaryFactor(a) || IsOrdinaryFactor(b) ? a * b : null,
            _ when node.Is(Divide) => b.IsConstant(1) ? a : null,
            _ when node.Is(Pow) => b.Values is [var exponent] ? Power(a, exponent) : null,
            _ when (node.Is(Abs) || node.Is(Square)) && a.Is(Negate) => function.Of(a[0]),
            _ when node.Is(Where) && a.Values is [var condition] => node[condition != 0 ? 1 : 2],
            _ when node.Is(Where) => node[1] == b ? b : null,
            _ when node.Is(Less) || node.Is(LessOrEqual) || node.Is(Equal) => a.Range.MayBeNaN || b.Range.MayBeNaN ? null : Decide(node),
            _ when node.Is(Require) => Requirement(a),
            _ => null,
        };
    }

    /// <summary>Whether 0 times this is surely 0: it is bounded, or is made of free numbers as they are.</summary>
    public static bool IsFiniteUnknown(Node node) => node.Dependence.HasFlag(Dependence.Continuous) && (node.Range.IsBounded
        || ((node.Operation is Gather ? node[0] : node).Operation is Input && node.Range is { MayBeNaN: false, HoldsInfinity: false }));

    private static bool IsOrdinaryFactor(Node node) => node.Values is { } values && Array.TrueForAll(values, double.IsNormal);

    private static Node? SumOf(Node a, Node b) => a switch
    {
        _ when a.IsConstant(0) => b,
        _ when b.IsConstant(0) => a,
        _ when b.Is(Negate) => a - b[0],
        _ => a.Is(Negate) ? b - a[0] : null,
    };

    private static Node? Difference(Node a, Node b) => a switch
    {
        _ when b.IsConstant(0) => a,
        _ when a.IsConstant(0) && b.Dependence.HasFlag(Dependence.Continuous) => -b,
        _ => b.Is(Negate) ? a + b[0] : null,
    };

    private static Node? Product(Node a, Node b) => (a.Values, b.Values) switch
    {
        ([1], _) => b,
        (_, [1]) => a,
        ([0], _) when IsFiniteUnknown(b) => a,
        (_, [0]) when IsFiniteUnknown(a) => b,
        ([-1], _) => -b,
        (_, [-1]) => -a,
        _ => a == b ? Square.Of(a) : null,
    };

    private static Node? Power(Node x, double exponent) => exponent switch
    {
        0 => 1,
        0.5 => Sqrt.Of(x),
        1 => x,
        2 => Square.Of(x),
        3 => Square.Of(x) * x,
        4 => Square.Of(Square.Of(x)),
        -1 => 1 / x,
        -2 => 1 / Square.Of(x),
        _ => null,
    };

    // A NaN argument rejects the position through the density itself, so a requirement need not look for one.
    private static Node? Requirement(Node condition) =>
        condition.Is(Multiply) && condition[0].Range.IsBounded && condition[1].Range.IsBounded
            ? Require.Of(condition[0]) + Require.Of(condition[1])
        : Decide(condition)?.IsConstant(1) == true ? (Node)0 : null;

    // An infinite bound decides nothing: a value that is finite in exact arithmetic may still overflow.
    private static Node? Decide(Node comparison)
    {
        if (!comparison.Is(Less) && !comparison.Is(LessOrEqual) && !comparison.Is(Equal))
        {
            return null;
        }

        (Interval a, Interval b) = (comparison[0].Range, comparison[1].Range);
        bool below = double.IsFinite(a.Upper) && (comparison.Is(LessOrEqual) ? a.IsAtMost(b) : a.IsBelow(b));
        bool above = double.IsFinite(b.Upper) && (comparison.Is(Less) ? b.IsAtMost(a) : b.IsBelow(a));
        return above || (below && comparison.Is(Equal)) ? 0 : below ? (Node)1 : null;
    }
}
