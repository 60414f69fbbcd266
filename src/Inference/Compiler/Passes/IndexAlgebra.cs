using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Removes gathers, scatters and sums that move data to no purpose.</summary>
internal static class IndexAlgebra
{
    public static Node? Rewrite(Node node) => node.Operation switch
    {
        Gather gather => Gathered(node[0], gather.Positions, node.Shape),
        Scatter scatter => Scattered(node, scatter),
        Rejection when node[0].Range is { Lower: 0, Upper: 0, MayBeNaN: false } => (Node)0,
        Lookup => LookedUp(node),
        MatrixProduct when node[0].Range.IsBounded && (node[1].Is(Functions.Broadcast) ? node[1][0] : node[1]).IsConstant(0) => (Node)0,
        Sum when node[0].Length == 1 => node[0],
        Sum when node[0].Is(Functions.Broadcast) => node[0].Length * node[0][0],
        Maximum or CumulativeSum when node[0].Length == 1 => node[0],
        _ => null,
    };

    private static Node? Gathered(Node source, Indices positions, Shape shape) => source.Operation switch
    {
        _ when source.Length == 1 || (positions.IsRun && positions.Count == source.Length) => source,
        _ when source.Is(Functions.Broadcast) => source[0],
        Gather inner => Nodes.Gather(source[0], inner.Positions.At(positions), shape),
        Input input when positions.IsRun => new Node(input with { Offset = input.Offset + positions.Start }, shape),
        Scatter scatter when PartHolding(scatter, positions) is >= 0 and var k && scatter.Concatenates(source) =>
            Nodes.Gather(source[k], Shifted(positions, -scatter.Targets[k].Start), shape),
        _ when positions.Count > 1 && !positions.IsRun && !positions.AsArray().AsSpan().ContainsAnyExcept(positions[0]) =>
            Nodes.Element(source, positions[0]),
        _ => null,
    };

    private static Indices Shifted(Indices positions, int shift) => Indices.Run(shift, int.MaxValue).At(positions);

    private static int PartHolding(Scatter scatter, Indices positions)
    {
        if (scatter.Targets.Length == 0)
        {
            return -1;
        }

        int low = scatter.PartAt(positions[0]);
        (int first, int last) = (scatter.Targets[low].Start, scatter.Targets[low].Start + scatter.Targets[low].Count - 1);
        bool inside = positions.IsRun ? positions.Start >= first && positions.Start + positions.Count - 1 <= last
            : !positions.AsArray().AsSpan().ContainsAnyExceptInRange(first, last);
        return inside ? low : -1;
    }

    private static Node? Scattered(Node node, Scatter scatter)
    {
        if (node.Arguments is [var only] && scatter.Concatenates(node))
        {
            return only;
        }

        if (node.Length == 1)
        {
            return Nodes.Total(Array.ConvertAll(node.Arguments, Nodes.Sum));
        }

        if (node.Arity >= 8 && scatter.Concatenates(node) && JoinedInputs(node) is { } inputs)
        {
            return inputs;
        }

        if (!Array.Exists(node.Arguments, part => part.Length == 0 || IsConcatenation(part)))
        {
            return null;
        }

        List<(Node Part, Indices Target)> parts = [];
        for (int k = 0; k < scatter.Targets.Length; k++)
        {
            if (IsConcatenation(node[k]))
            {
                parts.AddRange(node[k].Arguments.Zip(((Scatter)node[k].Operation).Targets.Select(scatter.Targets[k].At)));
            }
            else if (node[k].Length > 0)
            {
                parts.Add((node[k], scatter.Targets[k]));
            }
        }

        return new Node(new Scatter([.. parts.Select(part => part.Target)]), node.Shape, [.. parts.Select(part => part.Part)]);

        // Long ones stay nested, or growing a vector an element at a time would cost its length squared.
        static bool IsConcatenation(Node part) =>
            part.Operation is Scatter inner && part.Arguments.Length <= 64 && inner.Concatenates(part);
    }

    // Unknowns that were declared one by one in a loop already lie in one stretch of memory.
    private static Node? JoinedInputs(Node node)
    {
        if (!Array.TrueForAll(node.Arguments, part => part.Operation is Input && part.Dependence == node[0].Dependence))
        {
            return null;
        }

        int[] places = [.. node.Arguments.SelectMany(part => Enumerable.Range(((Input)part.Operation).Offset, part.Length))];
        (var first, int start) = ((Input)node[0].Operation, places.Min());
        Origin? origin = first.Origin is { } known ? known with { Range = node.Range } : null;
        Node stretch = Nodes.Input(first.Kind, start, Shape.Vector(places.Max() - start + 1), origin);
        return Nodes.Gather(stretch, Indices.From(places.Length, i => places[i] - start), node.Shape);
    }

    private static Node? LookedUp(Node node)
    {
        double[]? index = (node[1].Is(Functions.Broadcast) ? node[1][0] : node[1]).Values;
        return index is not null && Array.TrueForAll(index, value => Lookup.Names(value, node[0].Length))
            ? Nodes.Gather(node[0], Indices.From(index.Length, i => (int)index[i]), index.Length == 1 ? Shape.Scalar : node.Shape)
            : null;
    }
}
