using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Writes the powers of positive unknowns as exp(y log x), so that value and slope share one exponential in vector code.</summary>
internal sealed class PowersByLogs : Simplify
{
    protected override Node? Rewrite(Node node) => base.Rewrite(node)
        ?? (node.Is(Pow) && node.Length >= 4 && node[0].Range.IsPositive && node[0].Dependence.HasFlag(Dependence.Continuous)
            && node[1].Values is not null && node[1].Range.IsBounded ? Exp.Of(MultiplyUnlessZero.Of(node[1], LogOf(node[0]))) : null);

    // A group's log is taken once.
    private static Node LogOf(Node x) => x.Operation is Gather && x[0].Length < x.Length ? x.With([Log.Of(x[0])]) : Log.Of(x);
}
