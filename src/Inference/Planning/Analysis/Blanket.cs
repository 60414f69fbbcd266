using Inference.Graph;

namespace Inference.Planning;

/// <summary>The part of a log density that involves one unknown, and which of the unknown's elements each bit of it reads.</summary>
internal sealed class Blanket
{
    private readonly Reads _reads;

    /// <param name="terms">Nodes whose elements add up to the log density.</param>
    /// <param name="input">The unknown's input.</param>
    public Blanket(IEnumerable<Node> terms, Node input)
    {
        Input = input;
        Node[] pieces = [.. terms.SelectMany(term => SumSplitter.Split(term, input)).Where(piece => piece.Length > 0)];
        _reads = new Reads(pieces, input);
        foreach (Node piece in pieces)
        {
            int[]? labels = _reads.Of(piece);
            if (labels is null || !labels.Contains(Reads.None))
            {
                (labels is null ? Rest : Pieces).Add(piece);
                continue;
            }

            Rest.Add(Nodes.Gather(piece, Indices.Of([.. Enumerable.Range(0, piece.Length).Where(i => labels[i] == Reads.None)])));
            if (labels.AsSpan().ContainsAnyExcept(Reads.None))
            {
                Pieces.Add(piece);
            }
        }

        IsSeparable = Pieces.TrueForAll(piece => !_reads.Of(piece).AsSpan().ContainsAnyExceptInRange(Reads.None, input.Length - 1));
    }

    public Node Input { get; }

    /// <summary>The nodes with elements that read the unknown.</summary>
    public List<Node> Pieces { get; } = [];

    /// <summary>What is left of the terms, which does not depend on the unknown's values.</summary>
    public List<Node> Rest { get; } = [];

    /// <summary>Whether the unknown's elements are independent given everything else.</summary>
    public bool IsSeparable { get; }

    /// <summary>
    /// A graph with values in place of a discrete unknown. It does not walk what earlier sums have freed of discrete unknowns.
    /// </summary>
    public Node At(Node graph, Node values) =>
        Traversal.Substitute([graph], node => node == Input ? values : node.Dependence.HasFlag(Dependence.Discrete) ? null : node)[0];

    /// <summary>Whether every element of a piece reads the unknown.</summary>
    public bool IsWhollyRead(Node piece) => !_reads.Of(piece)!.Contains(Reads.None);

    /// <summary>For a separable blanket, what some pieces add to each element's conditional log density.</summary>
    public Node ByElement(IEnumerable<Node> pieces) => AddUp(pieces, Input.Length, label => label);

    /// <summary>Adds up the pieces by what they read. An element's conditional log density is the total of its slots.</summary>
    public SlotLayout Slots()
    {
        int length = Input.Length;
        int[] shared = [.. Pieces.SelectMany(piece => _reads.Of(piece)!).Where(label => label >= length || label == Reads.Many).Distinct()];
        Dictionary<int, int> slotOf = shared.Index().ToDictionary(pair => pair.Item, pair => length + pair.Index);
        int[][] members = Array.ConvertAll(shared, label => label == Reads.Many ? [.. Enumerable.Range(0, length)] : _reads.Members(label));
        return new SlotLayout(AddUp(Pieces, length + shared.Length, label => slotOf.GetValueOrDefault(label, label)), length, members);
    }

    private Node AddUp(IEnumerable<Node> pieces, int count, Func<int, int> slotOf)
    {
        List<Node> aligned = [], scattered = [];
        List<Indices> targets = [];
        foreach (Node piece in pieces)
        {
            int[] labels = _reads.Of(piece)!;
            int[] used = [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] != Reads.None)];
            Node values = used.Length == labels.Length ? piece : Nodes.Gather(piece, Indices.Of(used));
            var slots = Indices.From(used.Length, i => slotOf(labels[used[i]]));
            if (count == 1 || (slots.IsRun && slots.Count == count))
            {
                aligned.Add(count == 1 ? Nodes.Sum(values) : values);
            }
            else
            {
                bool isOneSlot = slots.Count > 1 && !slots.AsArray().AsSpan().ContainsAnyExcept(slots[0]);
                scattered.Add(isOneSlot ? Nodes.Sum(values) : values);
                targets.Add(isOneSlot ? Indices.Run(slots[0], 1) : slots);
            }
        }

        if (scattered.Count > 0)
        {
            aligned.Add(new Node(new Scatter([.. targets]), Shape.Vector(count), [.. scattered]));
        }

        return aligned.Count == 0 ? Nodes.Broadcast(0, Shape.Vector(count)) : Nodes.Total([.. aligned]);
    }
}
