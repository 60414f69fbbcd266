using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>
/// Sums each term of a density by itself, with its scalar factors outside, so that later passes can collapse one term at a time.
/// </summary>
internal sealed class SplitSums : Simplify
{
    private const int MaxDepth = 6;

    // In y - mu, large data cancel exactly. In sum(y) - n mu they would lose digits, and a large factor would magnify the loss.
    private const double LargestSplitData = 1e4;

    private readonly HashSet<Node> _terms = [], _shared = [];

    public override Node Run(Node root)
    {
        // A difference that something else reads is computed anyway, and may be there to cancel against that, as in expm1(d) - d.
        root = new Simplify().Run(root);
        HashSet<Node> read = [];
        _shared.UnionWith(Traversal.Order([root]).SelectMany(node => node.Arguments).Where(argument => !read.Add(argument)));
        return base.Run(root);
    }

    protected override Node? Rewrite(Node node) => base.Rewrite(node)
        ?? (node.Operation is Sum && (node.Dependence & Dependence.Continuous) != 0 && !_terms.Contains(node[0])
            && Split(node[0], MaxDepth) is var split
            && (split.Operation is not Sum || split[0] != node[0]) ? split : null);

    private static bool IsLargeData(Node node) =>
        node.Values is not null && !(Math.Max(-node.Range.Lower, node.Range.Upper) <= LargestSplitData);

    private static Node Counted(Node source, Indices positions)
    {
        double[] counts = new double[source.Length];
        Array.ForEach(positions.AsArray(), position => counts[position]++);
        (Node[] parts, Indices[] places) = source is { Operation: Scatter scatter, Arity: <= 16 } && scatter.Concatenates(source)
            ? (source.Arguments, scatter.Targets)
            : ([source], [Indices.Run(0, source.Length)]);
        return Nodes.Total([.. parts.Zip(places, (part, place) =>
            Nodes.Sum(MultiplyUnlessZero.Of(Nodes.Constant(counts[place.Start..(place.Start + place.Count)]), part)))]);
    }

    private Node Split(Node vector, int depth)
    {
        if (depth > 0 && (vector.Is(Add) || vector.Is(Subtract)) && !_shared.Contains(vector)
            && !Array.Exists(vector.Arguments, IsLargeData))
        {
            return vector.With([.. vector.Arguments.Select(part => part.Length == 1 ? vector.Length * part : Split(part, depth - 1))]);
        }

        if (depth > 0 && vector.Operation is Scatter && vector.Arguments.Length <= 8)
        {
            return Nodes.Total([.. vector.Arguments.Select(part => part.Length == 1 ? part : Split(part, depth - 1))]);
        }

        if (depth > 0 && new Factors(vector) is { Scalar: { } scalar, Rest: { } rest })
        {
            return scalar * Split(Finish(rest), Finish(scalar) is { Values: not null } known && !IsLargeData(known) ? depth - 1 : 0);
        }

        // Counting how often each element is picked saves the gather, and the scatter of its adjoint.
        if (depth > 0 && vector.Operation is Gather { Positions.IsRun: false } picked && !_shared.Contains(vector)
            && vector[0].Length <= 8L * vector.Length)
        {
            return Counted(vector[0], picked.Positions);
        }

        // Counts times a log rate with an offset: the offset's share is a constant.
        if (depth > 0 && (vector.Is(Multiply) || vector.Is(MultiplyUnlessZero)) && vector[0].Values is not null && vector[1].Is(Add)
            && Array.Exists(vector[1].Arguments, part => part.Values is not null)
            && !Array.Exists([vector[0], .. vector[1].Arguments], IsLargeData))
        {
            return Nodes.Total([.. vector[1].Arguments.Select(part => Split(Finish(vector.With([vector[0], part])), depth - 1))]);
        }

        _terms.Add(vector);
        return Nodes.Sum(vector);
    }
}
