using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Works with a variance where its square root is only squared, logged or checked, as in Normal(mean, Sqrt(variance)).</summary>
internal sealed class DropRoots : Simplify
{
    protected override Node? Rewrite(Node node) => base.Rewrite(node) ?? node switch
    {
        _ when node.Is(Log) && IsRoot(node[0]) => 0.5 * Log.Of(node[0][0]),
        _ when node.Is(Less) && node[0].IsConstant(0) && IsRoot(node[1]) => Less.Of(0, node[1][0]),

        // The root of a negative variance is NaN, and so must the result be.
        _ when node.Is(Square) && node[0].Is(Divide) && IsRoot(node[0][1]) && node[0][1][0] is var variance =>
            (Square.Of(node[0][0]) / variance) + Where.Of(Less.Of(variance, 0), double.NaN, 0),
        _ => null,
    };

    private static bool IsRoot(Node node) => node.Is(Sqrt) && node.Length > 1 && (node.Dependence & Dependence.Continuous) != 0;
}
