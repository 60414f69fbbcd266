using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Tells whether a graph is a polynomial of at most the second degree in some inputs, whatever the others are.</summary>
internal static class Quadratic
{
    private const int Higher = 3;

    public static bool IsIn(Node[] roots, params Node[] inputs)
    {
        HashSet<Node> dependents = Traversal.Dependents(roots, inputs);
        Dictionary<Node, int> degrees = [];
        foreach (Node node in Traversal.Order(roots, node => !dependents.Contains(node)).Where(dependents.Contains))
        {
            degrees[node] = node.Arity == 0 ? 1 : Math.Min(Higher, DegreeOf(node, degrees));
        }

        return Array.TrueForAll(roots, root => degrees.GetValueOrDefault(root) < Higher);
    }

    private static int DegreeOf(Node node, Dictionary<Node, int> known)
    {
        int[] degrees = Array.ConvertAll(node.Arguments, known.GetValueOrDefault);
        return node.Operation switch
        {
            _ when degrees.Max() == 0 => 0,
            Gather or Scatter or Sum or CumulativeSum => degrees.Max(),
            MatrixProduct => degrees.Sum(),
            Lookup or Tally when degrees[1] == 0 => degrees[0],
            _ when node.Is(Add) || node.Is(Subtract) || node.Is(Negate) || node.Is(Broadcast) => degrees.Max(),
            _ when node.Is(Multiply) || node.Is(ZeroProduct) || node.Is(MultiplyUnlessZero) => degrees.Sum(),
            _ when node.Is(Divide) && degrees[1] == 0 => degrees[0],
            _ when node.Is(Square) || (node.Is(Pow) && node[1].IsConstant(2)) => 2 * degrees[0],
            _ when node.Is(Where) && degrees[0] == 0 => degrees.Max(),

            // A density's check that its value is finite, which a polynomial is.
            _ when node.Is(Equal) && node[0].Is(Abs) && node[1].IsConstant(double.PositiveInfinity)
                && known.GetValueOrDefault(node[0][0]) < Higher => 0,
            _ => Higher,
        };
    }
}
