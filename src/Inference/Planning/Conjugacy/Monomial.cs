using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>
/// Says of a node that its element i is Scale[i] θ[Index[i]]^Power, for an unknown θ. Where the index is -1, the element does not
/// involve θ. Index and scale are nodes that do not depend on θ, but may on other unknowns, as in a mixture.
/// </summary>
/// <param name="Index">The element of θ. Like the scale, it has the node's length or is a scalar.</param>
/// <param name="Scale">The factor, or null for 1.</param>
/// <param name="Power">The exponent.</param>
/// <param name="HasOffset">Whether something that does not involve θ is added.</param>
internal sealed record Monomial(Node Index, Node? Scale = null, double Power = 1, bool HasOffset = false)
{
    private static readonly Monomial s_absent = new(-1);

    public Node Factor => Scale ?? 1;

    /// <summary>The form of a node in an unknown's value; null if it has none.</summary>
    public static Monomial? Of(Node root, Unknown unknown)
    {
        Node value = unknown.Value.Node;
        HashSet<Node> dependents = Traversal.Dependents([root], [unknown.Input]);
        Dictionary<Node, Monomial> forms =
            new() { [value] = new(Nodes.Constant([.. Enumerable.Range(0, value.Length).Select(i => (double)i)])) };
        foreach (Node node in Traversal.Order([root], node => node == value || !dependents.Contains(node)).Where(node =>
            node != value && dependents.Contains(node)))
        {
            if (Derive(node, Array.ConvertAll(node.Arguments, forms.GetValueOrDefault), value.Length == 1) is not { } form
                || (form.Power != 1 && unknown.Prior.Support.Lower is null))
            {
                // Powers multiply only for a positive θ: the root of a square is not θ itself.
                return null;
            }

            forms[node] = form;
        }

        return forms.GetValueOrDefault(root);
    }

    private static Monomial? Derive(Node node, Monomial?[] of, bool isScalar) => of switch
    {
        [not null] or [not null, null] when node.Operation is Gather or Lookup =>
            Select(node, of, parts => node.With([parts[0], .. node.Arguments[1..]]), 0, 1),
        _ when node.Operation is Scatter scatter && scatter.Concatenates(node) => Select(node, of, node.With, 0, of.Length),
        [null, _, _] when node.Is(Where) => Select(node, of, parts => Where.Of(node[0], parts[0], parts[1]), 1, 2),
        [{ } a] when node.Is(Broadcast) => a,
        [{ } a] when node.Is(Negate) => a.Times(-1),
        [{ } a] when node.Is(Sqrt) || node.Is(Square) => a.Raised(node.Is(Sqrt) ? 0.5 : 2),
        [{ } a, null] when node.Is(Pow) && node[1].Values is [var exponent] => a.Raised(exponent),
        [{ } a, null] when node.Is(Multiply) || node.Is(Divide) => a.Times(node.Is(Multiply) ? node[1] : 1 / node[1]),
        [null, { } b] when node.Is(Multiply) || node.Is(Divide) => (node.Is(Multiply) ? b : b.Raised(-1))?.Times(node[0]),
        [var a, var b] when node.Is(Add) || node.Is(Subtract) => Sum(a, node.Is(Add) ? b : b?.Times(-1), isScalar),
        _ => null,
    };

    /// <summary>
    /// For an operation that only picks among the elements of some arguments: it picks among their indices and scales too.
    /// </summary>
    private static Monomial? Select(Node node, Monomial?[] of, Func<Node[], Node> pick, int first, int count)
    {
        Monomial[] present = [.. of.OfType<Monomial>()];
        return Array.Exists(present, form => form.Power != present[0].Power) ? null : new(
            Pick(form => form.Index),
            Array.Exists(present, form => form.Scale is not null) ? Pick(form => form.Factor) : null,
            present[0].Power,
            Array.Exists(present, form => form.HasOffset));

        Node Pick(Func<Monomial, Node> part) =>
            pick([.. Enumerable.Range(first, count).Select(k => Nodes.Broadcast(part(of[k] ?? s_absent), node[k].Shape))]);
    }

    private static Monomial? Sum(Monomial? a, Monomial? b, bool isScalar)
    {
        if (a is null || b is null)
        {
            return (a ?? b)! with { HasOffset = true };
        }

        return a.Power == b.Power && (isScalar || a.Index == b.Index)
            ? new(Max.Of(a.Index, b.Index), Present(a) + Present(b), a.Power, HasOffset: true) : null;

        static Node Present(Monomial form) => Where.Of(Less.Of(form.Index, 0), 0, form.Factor);
    }

    private Monomial Times(Node factor) => this with { Scale = Scale is null ? factor : Scale * factor };

    private Monomial? Raised(double exponent) => HasOffset || exponent == 0 || !double.IsFinite(exponent) ? null
        : new(Index, Scale is null ? null : Pow.Of(Scale, exponent), Power * exponent);
}
