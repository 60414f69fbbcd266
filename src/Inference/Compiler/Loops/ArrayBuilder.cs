using System.Runtime.CompilerServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Makes a graph from a trace: an array node for each pack, with gathers where its operands do not lie in its own order.</summary>
internal sealed class ArrayBuilder(Trace trace, Packs packs)
{
    private const int Numbers = -1;

    // Where each entry's value is: in which of the nodes, and at which position.
    private readonly int[] _homes = packs.Spare.First, _positions = packs.Spare.Second;
    private readonly List<Node> _nodes = [];
    private int[] _column = [];

    /// <summary>Whether there is a scan, or a sum or a list whose scalars turned out to be an array.</summary>
    public bool HasMadeArrays { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Node Build()
    {
        for (int i = 0, next = 0; i < packs.Order.Length;)
        {
            int entry = packs.Order[i];
            if (next < packs.All.Count && packs.All[next].Start == i)
            {
                ReadOnlySpan<int> members = packs.Order.AsSpan(i, packs.All[next].Count);
                Place(members, packs.All[next++].HasColumns ? FromColumns(members) : RaggedSums(members));
                i += members.Length;
                continue;
            }

            switch (trace.KindOf(entry))
            {
                case EntryKind.Number:
                    _homes[entry] = Numbers;
                    break;
                case EntryKind.Element:
                    _homes[entry] = _homes[trace.OperandsOf(entry)[0]];
                    _positions[entry] = trace.PositionOf(entry);
                    break;
                default:
                    Place([entry], Single(entry));
                    break;
            }

            i++;
        }

        return NodeOf(trace.Root);
    }

    public Node NodeOf(int entry) => trace.KindOf(entry) switch
    {
        EntryKind.Number => trace.NumberOf(entry),
        EntryKind.Whole or EntryKind.Scan => _nodes[_homes[entry]],
        _ => Pick(_nodes[_homes[entry]], [_positions[entry]]),
    };

    /// <summary>The elements at these positions, or a scalar if they are all the same one.</summary>
    private static Node Pick(Node source, int[] positions)
    {
        if (source.Length == 1 || !positions.AsSpan().ContainsAnyExcept(positions[0]))
        {
            return source.Length == 1 ? source : Nodes.Element(source, positions[0]);
        }

        var indices = Indices.Of(positions);
        return indices.IsRun && indices.Count == source.Length ? source : Nodes.Gather(source, indices);
    }

    private static Node Signed(Node? total, Node term, bool subtracts) => (total, subtracts) switch
    {
        (null, _) => subtracts ? -term : term,
        (_, true) => total - term,
        _ => total + term,
    };

    private void Place(ReadOnlySpan<int> entries, Node node)
    {
        for (int i = 0; i < entries.Length; i++)
        {
            (_homes[entries[i]], _positions[entries[i]]) = (_nodes.Count, node.Length == 1 ? 0 : i);
        }

        _nodes.Add(node);
    }

    private Node Single(int entry)
    {
        int[] operands = [.. trace.OperandsOf(entry)];
        switch (trace.KindOf(entry))
        {
            case EntryKind.Sum when operands.Length >= Accumulations.Long:
                return Nodes.Total([.. Parts(operands).Select(part =>
                    Signed(null, part.Values.Length < part.Places.Length
                        ? part.Places.Length * part.Values
                        : Nodes.Sum(part.Values), part.Subtracts))]);
            case EntryKind.Scan:
                var plan = (IScan)trace.SubjectOf(entry);
                HasMadeArrays = true;
                return plan.Build([.. operands.Chunk(plan.Steps).Select(Vector)]);
            case EntryKind.Whole:
                var node = (Node)trace.SubjectOf(entry);
                return node.Arity >= 8 && node.Operation is Scatter scatter && scatter.Concatenates(node)
                    ? Concatenation(node, operands)
                    : node.With(Array.ConvertAll(operands, NodeOf));
            default:
                return FromColumns([entry]);
        }
    }

    private Node Concatenation(Node node, int[] operands)
    {
        List<Node> parts = [];
        for (int start = 0, end; start < operands.Length; start = end)
        {
            for (end = start + 1; end < operands.Length && node[start].Length == 1 && node[end].Length == 1;)
            {
                end++;
            }

            parts.Add(
                end - start == 1 ? NodeOf(operands[start]) : Nodes.Broadcast(Vector(operands[start..end]), Shape.Vector(end - start)));
        }

        return parts is [var only] ? Nodes.Reshape(only, node.Shape) : Nodes.Concat(parts, node.Shape);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Node FromColumns(ReadOnlySpan<int> members)
    {
        int[] first = [.. trace.OperandsOf(members[0])], column = _column = _column.Length == members.Length
            ? _column
            : new int[members.Length];
        Operation? function = trace.KindOf(members[0]) == EntryKind.Sum ? null : (Operation)trace.SubjectOf(members[0]);
        var columns = new Node[first.Length];
        for (int k = 0; k < first.Length; k++)
        {
            for (int i = 0; i < members.Length; i++)
            {
                column[i] = Trace.Unsigned(trace.OperandsOf(members[i])[k]);
            }

            columns[k] = members.Length == 1 || (function is Lookup && k == 0) ? NodeOf(column[0]) : Vector(column);
        }

        if (function is not null)
        {
            return function is Elementwise each ? ArrayForms.Of(each, columns) : Nodes.Lookup(columns[0], columns[1]);
        }

        Node? total = null;
        for (int k = 0; k < first.Length; k++)
        {
            total = Signed(total, columns[k], first[k] < 0);
        }

        return total!;
    }

    private Node RaggedSums(ReadOnlySpan<int> members)
    {
        List<int> terms = [], owners = [];
        for (int i = 0; i < members.Length; i++)
        {
            terms.AddRange(trace.OperandsOf(members[i]));
            owners.AddRange(Enumerable.Repeat(i, terms.Count - owners.Count));
        }

        List<Part> parts = Parts([.. terms]);
        return new Node(
            new Scatter([.. parts.Select(part => Indices.From(part.Places.Length, i => owners[part.Places[i]]))]),
            Shape.Vector(members.Length),
            [.. parts.Select(part => Signed(null, part.Filled, part.Subtracts))]);
    }

    /// <summary>The values of some entries as a vector, or as a scalar if they are all the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Node Vector(int[] entries)
    {
        int home = _homes[entries[0]], same = 0;
        while (same < entries.Length && _homes[entries[same]] == home)
        {
            same++;
        }

        if (same == entries.Length)
        {
            return FromOneHome(entries);
        }

        // A node that is read many times over goes in whole, and only what is read of any other.
        List<Node> sources = [];
        int[] layout = new int[entries.Length];
        int length = 0;
        foreach (Part part in Parts(entries))
        {
            Node? whole = part.Values is { Length: > 1, Operation: Gather } picked && picked[0].Length <= picked.Length
                && picked[0] == _nodes[_homes[entries[part.Places[0]]]] ? picked[0] : null;
            for (int i = 0; i < part.Places.Length; i++)
            {
                layout[part.Places[i]] =
                    length + (whole is null ? Math.Min(i, part.Values.Length - 1) : _positions[entries[part.Places[i]]]);
            }

            sources.Add(whole ?? part.Values);
            length += sources[^1].Length;
        }

        return Pick(Nodes.Concat(sources), layout);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Node FromOneHome(int[] entries)
    {
        if (_homes[entries[0]] != Numbers)
        {
            Node home = _nodes[_homes[entries[0]]];
            int inOrder = 0;
            while (inOrder < entries.Length && _positions[entries[inOrder]] == inOrder)
            {
                inOrder++;
            }

            Node picked = home.Length == 1 || (inOrder == entries.Length && inOrder == home.Length)
                ? home
                : Pick(home, Array.ConvertAll(entries, entry => _positions[entry]));
            HasMadeArrays |= picked.Length >= Accumulations.Long;
            return picked;
        }

        double[] numbers = new double[entries.Length];
        bool differ = false;
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = trace.NumberOf(entries[i]);
            differ |= BitConverter.DoubleToInt64Bits(numbers[i]) != BitConverter.DoubleToInt64Bits(numbers[0]);
        }

        return differ ? Nodes.Constant(numbers) : numbers[0];
    }

    /// <summary>Sorts operands by the node that holds them and by their sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Part> Parts(int[] operands)
    {
        Dictionary<long, int> groups = [];
        List<int> sizes = [];
        foreach (int operand in operands)
        {
            if (groups.TryAdd(Key(operand), sizes.Count))
            {
                sizes.Add(0);
            }

            sizes[groups[Key(operand)]]++;
        }

        List<int[]> places = sizes.ConvertAll(size => new int[size]);
        for (int i = operands.Length - 1; i >= 0; i--)
        {
            int group = groups[Key(operands[i])];
            places[group][--sizes[group]] = i;
        }

        return places.ConvertAll(own =>
            new Part(FromOneHome(Array.ConvertAll(own, place => Trace.Unsigned(operands[place]))), own, operands[own[0]] < 0));

        long Key(int operand) => (2L * _homes[Trace.Unsigned(operand)]) + (operand < 0 ? 1 : 0);
    }

    /// <summary>The values of the operands at some places in a list: a vector, or a scalar that stands for each.</summary>
    private sealed record Part(Node Values, int[] Places, bool Subtracts)
    {
        public Node Filled => Nodes.Broadcast(Values, Shape.Vector(Places.Length));
    }
}
