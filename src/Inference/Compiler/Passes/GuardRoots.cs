using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Keeps the infinite slope of a root at 0 out of the gradient, where data hold its base there, as in (dose / θ)^h.</summary>
/// <remarks>
/// Such a base does not move with θ, so the true slope is 0, but the chain rule gives infinity times 0. A root of unknowns alone is
/// left as it is: its slope at 0 is truly undefined, and the user is told so.
/// </remarks>
internal sealed class GuardRoots : Pass
{
    private readonly HashSet<Node> _fromZeros = [];

    protected override Node? Rewrite(Node node)
    {
        if (node.Values is { Length: > 1 } values ? values.Contains(0) : Array.Exists(node.Arguments, _fromZeros.Contains))
        {
            _fromZeros.Add(node);
        }

        if (!(node.Is(Sqrt) || (node.Is(Pow) && node[1].Range.Lower < 1)) || !MayBeZero(node[0]))
        {
            return null;
        }

        // An unknown exponent marks a curve that is fitted to data, even if those come one number at a time.
        if (!_fromZeros.Contains(node[0]) && (node.Is(Sqrt) || node[1].Dependence == Dependence.None))
        {
            return null;
        }

        Node isSteep = node.Is(Sqrt) ? Equal.Of(node[0], 0) : Equal.Of(node[0], 0) * Less.Of(node[1], 1);
        return node.With([Where.Of(StopGradient.Of(isSteep), 0, node[0]), .. node.Arguments[1..]]);
    }

    private static bool MayBeZero(Node x) => x.Dependence.HasFlag(Dependence.Continuous) && !x.Range.ExcludesZero
        && !(x.Is(Where) && x[0].Is(StopGradient) && x[1].IsConstant(0));
}
