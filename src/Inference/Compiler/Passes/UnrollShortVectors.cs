using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Turns operations on a few elements into scalars, which pass in registers where vectors would pass through memory.</summary>
internal sealed class UnrollShortVectors : Simplify
{
    private const int Longest = 3;

    protected override Node? Rewrite(Node node)
    {
        if (base.Rewrite(node) is { } simpler)
        {
            return simpler;
        }

        bool isShort = node.Length <= Longest && Array.TrueForAll(node.Arguments, argument => argument.Length <= Longest);
        bool isWorthIt = node.Operation switch
        {
            Elementwise => node.Length > 1 && !node.Is(Functions.Broadcast),
            Gather gather => node.Length > 1 && (!gather.Positions.IsRun || node[0].Operation is Scatter),
            Scatter scatter => !scatter.Concatenates(node),
            Sum or Maximum or CumulativeSum or MatrixProduct => true,
            _ => false,
        };
        return isShort && isWorthIt
            ? Nodes.Concat(node.Operation.Unroll(node, Array.ConvertAll(node.Arguments, Nodes.Elements))!, node.Shape)
            : null;
    }
}
