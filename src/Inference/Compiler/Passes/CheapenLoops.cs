using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Moves work on scalars out of loops, and swaps slow operations for fast ones, at the price of a rounding or two.</summary>
/// <remarks>Arithmetic on discrete values is left alone, since it is often compared for equality.</remarks>
internal sealed class CheapenLoops : Simplify
{
    private readonly HashSet<Node> _inverted = [];

    public override Node Run(Node root)
    {
        // A vector whose reciprocal the gradient needs is divided by only once.
        root = new Simplify().Run(root);
        foreach (Node node in Traversal.Order([root]).Where(node => node.Is(Divide) && node[0].IsConstant(1) && node.Length > 1))
        {
            _inverted.Add(Finish(node[1]));
        }

        return base.Run(root);
    }

    protected override Node? Rewrite(Node node)
    {
        if (base.Rewrite(node) is { } simpler)
        {
            return simpler;
        }

        // Once the gradient has been taken, there is nothing left to stop.
        if (node.Is(StopGradient))
        {
            return IsShift(node[0]) && Loosened(node[0][1]) is var greatest
                ? Where.Of(Less.Of(Abs.Of(greatest), double.PositiveInfinity), greatest, 0)
                : node[0];
        }

        if (!IsContinuous(node) || (node.Length == 1 && node.Operation is not Sum))
        {
            return null;
        }

        if (node.Operation is Sum)
        {
            // A scalar that is infinite where the rest is 0 gives NaN either way.
            return new Factors(node[0]) is { Scalar: { } scalar, Rest: { } rest } ? scalar * Nodes.Sum(rest) : null;
        }

        if (node.Is(Divide) && (IsSafeToInvert(node[1]) || _inverted.Contains(node[1])) && !node[0].IsConstant(1))
        {
            return node[0] * (1 / node[1]);
        }

        if (node.Is(Multiply) && Scaled(node) is (var outer, var vector) && Scaled(vector) is (var inner, var core)
            && (outer.Values ?? inner.Values) is not null)
        {
            return outer * inner * core;
        }

        return node.Is(Pow) ? Power(node[0], node[1]) : null;
    }

    private static Node? Power(Node x, Node y)
    {
        if (x.Range.IsNonNegative && (IsContinuous(y) || y.Range.IsBounded))
        {
            return Exp.Of(MultiplyUnlessZero.Of(y, Log.Of(x)));
        }

        // The power of -1 is the sign of that of any negative number: 1, -1 or NaN.
        return y.Values is not null && y.Range.IsBounded
            ? Exp.Of(MultiplyUnlessZero.Of(y, Log.Of(Abs.Of(x)))) * Where.Of(Less.Of(x, 0), Pow.Of(-1, y), 1)
            : null;
    }

    // A sum of exponentials with a NaN among them is NaN whatever its shift.
    private static bool IsShift(Node node) => node.Is(Where) && node[1].Is(Max) && node[2].IsConstant(0)
        && node[0].Is(Less) && node[0][0].Is(Abs) && node[0][0][0] == node[1] && node[0][1].IsConstant(double.PositiveInfinity);

    private static Node Loosened(Node node, int depth = 16) =>
        depth > 0 && node.Is(Max) ? LooseMax.Of(Loosened(node[0], depth - 1), node[1]) : node;

    private static bool IsContinuous(Node node) => (node.Dependence & Dependence.Continuous) != 0;

    private static bool IsSafeToInvert(Node divisor) =>
        divisor.Values is { } values ? Array.TrueForAll(values, value => double.IsNormal(1 / value)) : divisor.Length == 1;

    private static (Node Scalar, Node Vector)? Scaled(Node node) => node.Arguments switch
    {
        [var only] when node.Is(Negate) => (-1, only),
        [{ Length: 1 } scalar, var vector] when node.Is(Multiply) => (scalar, vector),
        [var vector, { Length: 1 } scalar] when node.Is(Multiply) => (scalar, vector),
        _ => null,
    };
}
