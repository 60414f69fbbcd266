using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Entries that become one array node: a stretch of <see cref="Packs.Order"/>.</summary>
/// <param name="Start">Where the stretch starts.</param>
/// <param name="Count">Its length.</param>
/// <param name="HasColumns">Whether all have their operands alike in number and sign. Ragged sums do not.</param>
internal sealed record Pack(int Start, int Count, bool HasColumns);

/// <summary>
/// Sorts the entries of a trace into packs of like operations. No member of a pack depends on another, as all have one height.
/// </summary>
/// <remarks>
/// From the leaves up, each entry gets a pattern: its function and its operands' patterns. Rare patterns of one function are pooled,
/// so that what follows a branch or a ragged sum is alike again. Then, from the root down, a pattern is split by who reads it, so that
/// b x and c z in one formula stay two columns. Patterns only guide the choice: whatever a pack's operands are, they can be gathered.
/// </remarks>
internal sealed class Packs
{
    private const int Smallest = 8, SmallestPool = 24, FewestLikeSums = 32, MostColumns = 256, Small = 64, MostSmallPacks = 400;

    // No plain formula is this high, so what lies higher is on a chain that is no scan, or follows from one.
    private const int ChainHeight = 24;

    private readonly Trace _trace;
    private readonly int[] _patterns, _readers;
    private readonly List<int> _levels = [0], _columnLengths = [0];
    private int[] _scratch = [];
    private bool _hasChains;

    public Packs(Trace trace)
    {
        (_trace, _patterns, _readers) = (trace, new int[trace.Count], new int[trace.Count]);
        Order = SortByHeight();
        Array.Clear(_readers);
        for (int level = 1; level < _levels.Count; level++)
        {
            FindPatterns(Order.AsSpan(_levels[level - 1].._levels[level]), _hasChains && level - 1 > ChainHeight);
        }

        SplitAll(Smallest);
        if (All.Count(pack => pack.Count < Small) > MostSmallPacks)
        {
            // Patterns have cut the program into crumbs, each of which would be a loop to compile. Small packs then go by function alone.
            All.Clear();
            Array.Clear(_readers);
            SplitAll(Small);
        }

        All.Sort((a, b) => a.Start.CompareTo(b.Start));
    }

    /// <summary>What the members of a pack have in common, each with all that comes before it here.</summary>
    private enum Likeness
    {
        Function,
        Pattern,
        Reader,
    }

    /// <summary>The entries, each after its operands, with the members of a pack side by side in the order of the program.</summary>
    public int[] Order { get; }

    public List<Pack> All { get; } = [];

    /// <summary>Two arrays with a number for each entry, which are no longer needed here.</summary>
    public (int[] First, int[] Second) Spare => (_patterns, _readers);

    private static int Mix(int hash, int value) =>
        (int)((((ulong)(uint)hash << 32) | (uint)value) * 0x9E3779B97F4A7C15 >> 32) ^ (hash * 31);

    private static int Bump(Dictionary<long, int> counts, long key) => ++CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _);

    private static long Pair(int a, int b) => ((long)a << 32) | (uint)b;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SortByHeight()
    {
        int[] heights = _patterns;
        ReadOnlySpan<int> entries = _trace.Order(_readers);
        foreach (int entry in entries)
        {
            foreach (int operand in _trace.OperandsOf(entry))
            {
                heights[entry] = Math.Max(heights[entry], heights[Trace.Unsigned(operand)] + 1);
            }
        }

        if (_hasChains = heights[_trace.Root] > 2 * ChainHeight)
        {
            Delay(entries, heights);
        }

        CollectionsMarshal.SetCount(_levels, heights[_trace.Root] + 2);
        foreach (int entry in entries)
        {
            _levels[heights[entry] + 1]++;
        }

        for (int level = 1; level < _levels.Count; level++)
        {
            _levels[level] += _levels[level - 1];
        }

        int[] order = new int[entries.Length], next = [.. _levels];
        foreach (int entry in entries)
        {
            order[next[heights[entry]]++] = entry;
        }

        return order;
    }

    /// <summary>
    /// Raises each entry of a chain to just below its lowest reader. What follows from each step, such as its term of the likelihood, then
    /// has one height for all steps, and is packed.
    /// </summary>
    private void Delay(ReadOnlySpan<int> entries, int[] heights)
    {
        int[] limits = new int[heights.Length];
        Array.Fill(limits, heights[_trace.Root]);
        for (int i = entries.Length - 1; i >= 0; i--)
        {
            if (heights[entries[i]] > ChainHeight)
            {
                int height = heights[entries[i]] = limits[entries[i]];
                foreach (int operand in _trace.OperandsOf(entries[i]))
                {
                    limits[Trace.Unsigned(operand)] = Math.Min(limits[Trace.Unsigned(operand)], height - 1);
                }
            }
        }
    }

    private bool CanPack(int entry) => _trace.KindOf(entry) is EntryKind.Function or EntryKind.Sum;

    // What the members of a pack must share: their function, and the table of a lookup.
    private long Function(int entry) => Pair(
        _trace.CodeOf(entry),
        _trace.KindOf(entry) == EntryKind.Function && _trace.SubjectOf(entry) is Lookup ? _trace.OperandsOf(entry)[0] : 0);

    // A log is pooled only with those of the same function, so that it can still be taken by algebra.
    private int Pool(int entry) => Mix(
        Mix(_trace.CodeOf(entry), (int)Function(entry)),
        _trace.Is(entry, Functions.Log) || _trace.Is(entry, Functions.Log1p) ? _trace.CodeOf(_trace.OperandsOf(entry)[0]) : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPatterns(Span<int> level, bool isOnChain)
    {
        foreach (int entry in level)
        {
            // Scalar unknowns are all alike, and each array is its own kind.
            bool isUnknown = _trace.KindOf(entry) == EntryKind.Whole && _trace.SubjectOf(entry) is Node { Length: 1, Operation: Input };
            int pattern = isUnknown ? -1 : _trace.CodeOf(entry);
            foreach (int operand in _trace.OperandsOf(entry))
            {
                // On a chain, no two entries have the same past.
                int below = isOnChain ? (int)_trace.KindOf(Trace.Unsigned(operand)) : _patterns[Trace.Unsigned(operand)];
                pattern = Mix(pattern, operand < 0 ? ~below : below);
            }

            _patterns[entry] = pattern;
        }

        if (level.Length < SmallestPool)
        {
            return;
        }

        Dictionary<long, int> counts = [], pools = [];
        List<int> rare = [];
        foreach (int entry in level)
        {
            _ = CanPack(entry) ? Bump(counts, _patterns[entry]) : 0;
        }

        if (counts.Values.All(count => count >= FewestLikeSums))
        {
            return;
        }

        foreach (int entry in level)
        {
            if (CanPack(entry) && counts[_patterns[entry]] < (_trace.KindOf(entry) == EntryKind.Sum ? FewestLikeSums : Smallest))
            {
                rare.Add(entry);
                Bump(pools, Pool(entry));
            }
        }

        foreach (int entry in rare)
        {
            _patterns[entry] = pools[Pool(entry)] >= SmallestPool ? Pool(entry) : _patterns[entry];
        }
    }

    private void SplitAll(int smallest)
    {
        for (int level = _levels.Count - 1; level > 0; level--)
        {
            Split(_levels[level - 1], _levels[level], smallest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int start, int end, int smallest)
    {
        Span<int> level = Order.AsSpan(start..end);
        if (smallest > Smallest)
        {
            level.Sort();
        }

        int packed = Gather(level, start, Likeness.Reader, smallest);
        packed += Gather(level[packed..], start + packed, Likeness.Pattern, smallest);
        packed += smallest > Smallest ? Gather(level[packed..], start + packed, Likeness.Function, Smallest) : 0;
        foreach (int entry in level[packed..])
        {
            // The operands of a scan come column by column. Any other entry reads all of its own alike.
            ReadOnlySpan<int> operands = _trace.OperandsOf(entry);
            int column = _trace.KindOf(entry) == EntryKind.Scan ? ((IScan)_trace.SubjectOf(entry)).Steps : operands.Length;
            bool isList = operands.Length >= Smallest;
            for (int k = 0; k < operands.Length && isList; k++)
            {
                if (k % column == 0)
                {
                    _columnLengths.Add(column);
                }

                Read(operands[k], _columnLengths.Count - 1);
            }
        }
    }

    // The longest column counts, and of those the nearest. One that picks by data, as an observed class does, must not split the rest.
    private void Read(int operand, int reader)
    {
        ref int chosen = ref _readers[Trace.Unsigned(operand)];
        chosen = _columnLengths[reader] >= _columnLengths[chosen] ? reader : chosen;
    }

    /// <summary>Moves the groups that are large enough to the front as packs, and returns how many entries those have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(Span<int> entries, int offset, Likeness likeness, int smallest)
    {
        if (entries.Length < smallest)
        {
            return 0;
        }

        bool byReader = likeness == Likeness.Reader;
        Dictionary<Key, int> groups = [];
        List<int> sizes = [0];
        _scratch = _scratch.Length < 2 * entries.Length ? new int[3 * entries.Length] : _scratch;
        Span<int> groupOf = _scratch.AsSpan(0, entries.Length), original = _scratch.AsSpan(entries.Length, entries.Length);
        groupOf.Clear();
        entries.CopyTo(original);
        (Key last, int lastGroup) = (default, 0);
        for (int i = 0; i < entries.Length; i++)
        {
            if (CanPack(entries[i]) && (!byReader || _readers[entries[i]] != 0))
            {
                int pattern = likeness == Likeness.Function ? Pool(entries[i]) : _patterns[entries[i]];
                var key = new Key(Function(entries[i]), Pair(pattern, byReader ? _readers[entries[i]] : 0));
                if ((lastGroup == 0 || key != last) && !groups.TryGetValue(last = key, out lastGroup))
                {
                    groups[key] = lastGroup = sizes.Count;
                    sizes.Add(0);
                }

                sizes[groupOf[i] = lastGroup]++;
            }
        }

        int[] next = new int[sizes.Count];
        int packed = 0;
        for (int group = 1; group < sizes.Count; group++)
        {
            next[group] = packed;
            packed += sizes[group] >= smallest ? sizes[group] : 0;
        }

        next[0] = packed;
        for (int i = 0; i < original.Length; i++)
        {
            entries[next[sizes[groupOf[i]] >= smallest ? groupOf[i] : 0]++] = original[i];
        }

        for (int group = 1; group < sizes.Count; group++)
        {
            if (sizes[group] >= smallest)
            {
                Add(offset + next[group] - sizes[group], sizes[group]);
            }
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int start, int count)
    {
        ReadOnlySpan<int> members = Order.AsSpan(start, count), first = _trace.OperandsOf(members[0]);
        bool hasColumns = first.Length <= Math.Min(MostColumns, count);
        for (int i = 1; i < count && hasColumns && _trace.KindOf(members[0]) == EntryKind.Sum; i++)
        {
            ReadOnlySpan<int> terms = _trace.OperandsOf(members[i]);
            hasColumns = terms.Length == first.Length;
            for (int k = 0; k < terms.Length && hasColumns; k++)
            {
                hasColumns = (terms[k] < 0) == (first[k] < 0);
            }
        }

        int reader = _columnLengths.Count;
        _columnLengths.AddRange(Enumerable.Repeat(count, hasColumns ? first.Length : 1));
        foreach (int member in members)
        {
            ReadOnlySpan<int> operands = _trace.OperandsOf(member);
            for (int k = 0; k < operands.Length; k++)
            {
                Read(operands[k], reader + (hasColumns ? k : 0));
            }
        }

        All.Add(new Pack(start, count, hasColumns));
    }

    private readonly record struct Key(long Function, long Pattern);
}
