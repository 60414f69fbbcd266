using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>
/// Computes a term of a sum once for each distinct row, and weights it. Factors that are data go into the weights, so a sum of
/// y log(rate[group]) needs only the total of y in each group.
/// </summary>
internal sealed class MergeRows : Simplify
{
    /// <summary>A shorter sum is one or two vectors long already.</summary>
    public const int FewestRows = 16;

    protected override Node? Rewrite(Node node)
    {
        if (base.Rewrite(node) is { } simpler)
        {
            return simpler;
        }

        if (node.Operation is not Sum || node[0].Length < FewestRows)
        {
            return null;
        }

        // A group whose weights are all 0 must still have no effect. Its total shows that only if no weight is negative.
        bool skipsZeros =
            node[0].Is(MultiplyUnlessZero) && node[0][0].Values is not null && node[0][0].Length > 1 && node[0][0].Range.IsNonNegative;
        var factors = new Factors(skipsZeros ? node[0][1] : node[0]);
        List<Node> data = skipsZeros ? [node[0][0]] : factors.Vectors.FindAll(factor => factor.Values is not null);
        List<Node> rest = skipsZeros ? [node[0][1]] : factors.Vectors.FindAll(factor => factor.Values is null);
        if (RowGroups.Find(rest, node[0].Length, node[0].Length / 2) is not { } groups)
        {
            return null;
        }

        Node weights =
            Nodes.Constant(groups.Totals(data.Aggregate((double[]?)null, (product, factor) => Columns.Times(product, factor.Values!))));
        Node term = rest.Aggregate((Node)1, (all, factor) => all * groups.Restrict(factor));
        return skipsZeros ? Nodes.Sum(MultiplyUnlessZero.Of(weights, term)) : (factors.Scalar ?? 1) * Nodes.Sum(weights * term);
    }
}
