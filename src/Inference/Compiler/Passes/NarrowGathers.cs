using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>Computes only the elements that are read, where gathers take a small part of an element-wise array.</summary>
/// <remarks>What is read of each node is found from the root down, and then the graph is made from the leaves up.</remarks>
internal sealed class NarrowGathers : Simplify
{
    private const int ShortestArray = 32, MostReads = 4;

    public override Node Run(Node root)
    {
        List<Node> order = Traversal.Order([new Simplify().Run(root)]);
        Dictionary<Node, HashSet<Indices>> reads = new() { [order[^1]] = [Whole(order[^1])] };
        HashSet<Node> narrowed = [], ofData = [];

        // A formula of columns of data and scalars needs no gather at all, since its data are picked beforehand.
        foreach (Node node in order.Where(node => node is { Operation: Elementwise, Length: >= ShortestArray }))
        {
            _ = Array.TrueForAll(node.Arguments, part => part.Length == 1 || part.Operation is Constant || ofData.Contains(part))
                && ofData.Add(node);
        }

        for (int i = order.Count - 1; i >= 0; i--)
        {
            Node node = order[i];
            bool isNarrowed = node.Length >= ShortestArray && Gains(node, reads[node], ofData.Contains(node)) && narrowed.Add(node);
            for (int k = 0; k < node.Arity; k++)
            {
                reads.TryAdd(node[k], []);
                reads[node[k]].UnionWith(isNarrowed && Follows(node, k)
                    ? reads[node].Select(read => node.Operation is Gather inner ? inner.Positions.At(read) : read)
                    : [(node.Operation as Gather)?.Positions ?? Whole(node[k])]);
            }
        }

        return base.Run(narrowed.Count == 0 ? order[^1] : Rebuild(order, reads, narrowed));
    }

    private static Indices Whole(Node node) => Indices.Run(0, node.Length);

    /// <summary>Whether the elements that are read of a node decide those that are read of its argument.</summary>
    private static bool Follows(Node node, int argument) => node.Operation is Gather
        || (node[argument].Length == node.Length && (node.Operation is not Lookup || argument == 1));

    private static bool Gains(Node node, HashSet<Indices> reads, bool isOfData)
    {
        if (node.Operation is not (Elementwise or Lookup or Gather) || reads.Count > MostReads)
        {
            return false;
        }

        // A second argument that must be gathered costs more than most functions of a whole vector.
        int gathers = node.Arguments
            .Where((part, k) => Follows(node, k) && part.Operation is not (Constant or Gather { Positions.IsRun: false }))
            .Count();
        int price = gathers > 1 ? 16 : 2;
        return reads.Sum(read => (long)read.Count) * (isOfData && !reads.Any(read => read.IsRun) ? 1 : price) <= node.Length;
    }

    private static Node Rebuild(List<Node> order, Dictionary<Node, HashSet<Indices>> reads, HashSet<Node> narrowed)
    {
        Dictionary<Node, Node> wholes = [];
        Dictionary<(Node, Indices), Node> parts = [];
        foreach (Node node in order)
        {
            foreach (Indices read in narrowed.Contains(node) ? reads[node] : [])
            {
                Node[] arguments = [.. node.Arguments.Select((part, k) =>
                    Follows(node, k) ? Part(part, (node.Operation as Gather)?.Positions.At(read) ?? read) : wholes[part])];
                parts[(node, read)] = node.Operation is Gather || node.Is(Functions.Broadcast)
                    ? Nodes.Broadcast(arguments[0], Shape.Vector(read.Count))
                    : new Node(node.Operation, Shape.Vector(read.Count), arguments);
            }

            if (!narrowed.Contains(node))
            {
                wholes[node] = node.Operation is Gather gather && narrowed.Contains(node[0])
                    ? Nodes.Reshape(parts[(node[0], gather.Positions)], node.Shape)
                    : node.With(Traversal.Map(node.Arguments, wholes));
            }
        }

        return wholes[order[^1]];

        Node Part(Node node, Indices read) => narrowed.Contains(node) ? parts[(node, read)] : Nodes.Gather(wholes[node], read);
    }
}
