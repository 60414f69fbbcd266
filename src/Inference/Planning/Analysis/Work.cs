using Inference.Graph;

namespace Inference.Planning;

/// <summary>Rough counts of the arithmetic in a graph, for choosing between plans.</summary>
internal static class Work
{
    public static double Of(IEnumerable<Node> nodes) => nodes.Sum(node => node.Dependence == Dependence.None ? 0 : node.Operation switch
    {
        Elementwise or Gather or Lookup or Input => node.Length,
        MatrixProduct product => node.Length * (1 + (product.Inner / 2.0)),
        Scatter or Sum or Maximum or CumulativeSum or Tally => node.Arguments.Sum(argument => (double)argument.Length),
        _ => 50 * (node.Length + node.Arguments.Sum(argument => (double)argument.Length)),
    });
}
