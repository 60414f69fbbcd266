using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Opens up the short arrays inside a loop, such as a row of predictors or the classes of a softmax, into scalars.</summary>
internal sealed class ShortArrays(Repetition repetition)
{
    private const int MostProducts = 16384;

    private readonly Dictionary<Node, Node[]> _elements = [];
    private readonly Dictionary<Node, bool> _concatenates = [];

    /// <summary>Another node with the same values that is nearer to plain scalars; null if there is none.</summary>
    public Node? Open(Node node)
    {
        if (node.Length > 1)
        {
            return IsConcatenation(node) && Array.Exists(node.Arguments, IsSpread)
                ? Nodes.Concat([.. node.Arguments.SelectMany(part => IsSpread(part) ? Nodes.Elements(part) : [part])], node.Shape)
                : null;
        }

        if (node.Length == 0 || node.Arity == 0)
        {
            return null;
        }

        return node.Operation switch
        {
            Elementwise => node.Is(Functions.Broadcast) ? node[0] : null,
            Gather gather => ElementOf(node[0], gather.Positions[0]),
            Lookup when node[1].Values is [var index] && Lookup.Names(index, node[0].Length) => Nodes.Element(node[0], (int)index),
            Lookup => IsSpread(node[0]) && node[0].Length <= 16 ? Unrolled(node)[0] : null,
            Sum when node[0].Length == 1 => node[0],
            Sum when node[0].Length > 1 && (IsOpened(node) || IsSpread(node[0]) || IsListOfScalars(node[0])) =>
                Nodes.Elements(node[0]).Aggregate((sum, term) => sum + term),
            _ => IsOpened(node) ? Unrolled(node)[0] : null,
        };
    }

    private static Node At(Node node, int position) => node.Length == 1 ? node : Nodes.Element(node, position);

    private bool IsListOfScalars(Node node) => node.Arity == node.Length && IsConcatenation(node);

    private bool IsSpread(Node part) => part.Length > 1 && IsOpened(part);

    private bool IsOpened(Node node) => node.Arity > 0 && repetition.IsOneOfMany(node) && node.Operation switch
    {
        Elementwise or Gather or Lookup or Scatter or CumulativeSum or Sum or Maximum => true,
        MatrixProduct product => (long)node.Length * product.Inner <= MostProducts,
        TriangularSolve solve => solve.Size <= 16,
        Cholesky factor => factor.Size <= 6,
        LinearSolve solve => solve.Size <= 4,
        _ => false,
    };

    private bool IsConcatenation(Node node)
    {
        if (node.Operation is not Scatter scatter)
        {
            return false;
        }

        return node.Arity <= 8 ? scatter.Concatenates(node)
            : _concatenates.TryGetValue(node, out bool known) ? known : _concatenates[node] = scatter.Concatenates(node);
    }

    private Node? ElementOf(Node array, int position)
    {
        switch (array.Operation)
        {
            case var _ when array.Length == 1:
                return array;
            case Constant data:
                return data.Values[position];
            case Gather gather:
                return Nodes.Element(array[0], gather.Positions[position]);
            case Elementwise when array.Is(Functions.Broadcast):
                return array[0];
            case Scatter scatter when IsConcatenation(array):
                int part = scatter.PartAt(position);
                return At(array[part], position - scatter.Targets[part].Start);
            default:
                return IsOpened(array) ? Unrolled(array)[position] : null;
        }
    }

    private Node[] Unrolled(Node node)
    {
        if (!_elements.TryGetValue(node, out Node[]? elements))
        {
            _elements[node] = elements = node.Operation is Lookup && node.Length > 1
                ? [.. Enumerable.Range(0, node.Length).Select(i => Nodes.Lookup(node[0], At(node[1], i)))]
                : node.Operation.Unroll(node, Array.ConvertAll(node.Arguments, Nodes.Elements))!;
        }

        return elements;
    }
}
