using System.Runtime.CompilerServices;

namespace Inference.Compiler.Loops;

/// <summary>Finds long chains of dependent scalars, and puts a scan in the place of each whose steps repeat.</summary>
/// <remarks>
/// It follows the longest path down, and tries each kind of entry that recurs on it as the end of a step. The cheapest cut wins, and
/// other chains with such entries, as of other subjects, join the same scan.
/// </remarks>
internal sealed class ChainFinder(Trace trace)
{
    private const int FewestSteps = 32, FewestJoinedSteps = 6, TrialLength = 4096, MostTrials = 10, MostRounds = 48;

    private int[] _depths = [];
    private bool[] _settled = [];

    /// <summary>The chains that stayed scalar: the last entry of each, its length, and why.</summary>
    public List<(int Top, int Length, string Reason)> Refusals { get; } = [];

    public void Run()
    {
        if (HasLongPath())
        {
            // Each round adds an entry for its scan, and a number.
            int room = trace.Count + (2 * MostRounds);
            (_depths, _settled) = (new int[room], new bool[room]);
            Search(new int[room], new StepCutter(trace, _depths));
            (_depths, _settled) = ([], []);
        }
    }

    // Most loops have no chain, and finding that out takes only a byte an entry.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasLongPath()
    {
        byte[] depths = new byte[trace.Count];
        System.Collections.BitArray needed = new(trace.Count) { [trace.Root] = true };
        for (int entry = trace.Count - 1; entry >= 0; entry--)
        {
            foreach (int operand in needed[entry] ? trace.OperandsOf(entry) : [])
            {
                needed[Trace.Unsigned(operand)] = true;
                int depth = trace.KindOf(entry) is EntryKind.Function or EntryKind.Sum ? depths[entry] + 1 : 0;
                depths[Trace.Unsigned(operand)] = (byte)Math.Max(depths[Trace.Unsigned(operand)], depth);
                if (depth > FewestSteps)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void Search(int[] buffer, StepCutter cutter)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            ReadOnlySpan<int> order = trace.Order(buffer);
            int top = trace.Root;
            foreach (int entry in order)
            {
                top = Measure(entry) > _depths[top] || top == trace.Root ? entry : top;
            }

            if (_depths[top] <= FewestSteps)
            {
                break;
            }

            Replace(PathFrom(top, null), order, cutter);
        }

        // A later scan may have taken in a chain that was refused.
        HashSet<int> tops = [.. Refusals.Select(refusal => refusal.Top)], alive = [];
        foreach (int entry in Refusals.Count > 0 ? trace.Order(buffer) : [])
        {
            _ = tops.Contains(entry) && alive.Add(entry);
        }

        Refusals.RemoveAll(refusal => !alive.Contains(refusal.Top));
    }

    /// <summary>The length of the longest path of scalar operations that ends in an entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Measure(int entry)
    {
        int depth = 0;
        if (!_settled[entry] && trace.KindOf(entry) is EntryKind.Function or EntryKind.Sum)
        {
            foreach (int operand in trace.OperandsOf(entry))
            {
                depth = Math.Max(depth, _depths[Trace.Unsigned(operand)] + 1);
            }
        }

        return _depths[entry] = depth;
    }

    /// <summary>The longest path that ends in an entry, from its start, or from the last entry on it that is taken.</summary>
    private List<int> PathFrom(int top, bool[]? taken)
    {
        List<int> path = [];
        for (int entry = top; _depths[entry] > 0 && taken?[entry] != true;)
        {
            path.Add(entry);
            int depth = _depths[entry];
            foreach (int operand in trace.OperandsOf(entry))
            {
                if (_depths[Trace.Unsigned(operand)] == depth - 1)
                {
                    entry = Trace.Unsigned(operand);
                    break;
                }
            }
        }

        path.Reverse();
        return path;
    }

    /// <summary>A hash of an entry's function and of those below it, so many levels down.</summary>
    private int Label(int entry, int levels)
    {
        int label = trace.KindOf(entry) is EntryKind.Function or EntryKind.Sum ? trace.CodeOf(entry) : 0;
        ReadOnlySpan<int> operands = label == 0 || levels == 0 ? [] : trace.OperandsOf(entry);
        foreach (int operand in operands[..Math.Min(4, operands.Length)])
        {
            label = (label * 486187739) + Label(Trace.Unsigned(operand), levels - 1) + 1;
        }

        return label;
    }

    private void Replace(List<int> path, ReadOnlySpan<int> order, StepCutter cutter)
    {
        List<int> sample = path[..Math.Min(path.Count, TrialLength)];
        var trials = ((int[])[0, 1, 3]).SelectMany(levels => sample.GroupBy(entry => Label(entry, levels))
                .Select(ends => (Levels: levels, Label: ends.Key, Ends: ends.ToList())))
            .Where(trial => trial.Ends.Count * (long)path.Count >= FewestSteps * sample.Count)
            .DistinctBy(trial => (trial.Ends[^1], trial.Ends.Count / 4)).OrderByDescending(trial => trial.Ends.Count).Take(3 * MostTrials)
            .Select(trial => (trial.Levels, trial.Label, Cut: cutter.Cut([trial.Ends]))).ToList();
        string? reason = trials.Count == 0 ? null : trials[0].Cut.Refusal;
        foreach ((int levels, int label, _) in trials.Where(trial => trial.Cut.Refusal is null).OrderBy(trial => trial.Cut.Cost).Take(3))
        {
            List<List<int>> chains = LikeChains(path, order, entry => Label(entry, levels) == label);

            // Many short chains run side by side in vector code, a step at a time, which is faster than one after another.
            if (chains.Count >= 16 && chains[0].Count <= Math.Min(64, 2 * chains.Count))
            {
                chains.ForEach(chain => Settle(chain[^1]));
                return;
            }

            ScanPlan plan = cutter.Cut(chains);
            plan = plan.Refusal is not null && chains.Count > 1 ? cutter.Cut([chains[0]]) : plan;
            if ((reason = plan.Refusal) is null)
            {
                plan.Install(trace);
                return;
            }
        }

        if (reason is not null || path.Count > 8 * FewestSteps)
        {
            Refusals.Add((path[^1], path.Count, reason ?? "its steps differ too much"));
        }

        path.ForEach(entry => _settled[entry] = true);
        if (reason is not null)
        {
            Settle(path[^Math.Min(path.Count, 8)]);
        }
    }

    private void Settle(int top) => trace.Walk(top, entry => _depths[entry] > 0 && !_settled[entry] && (_settled[entry] = true), _ => { });

    /// <summary>The ends of the steps on a path, and on each other path that has such steps and does not feed it.</summary>
    private List<List<int>> LikeChains(List<int> first, ReadOnlySpan<int> order, Predicate<int> isEnd)
    {
        List<List<int>> chains = [];
        List<int> candidates = [];
        bool[] taken = new bool[_depths.Length];
        Take(first.FindAll(isEnd));
        foreach (int entry in order)
        {
            if (_depths[entry] >= FewestJoinedSteps && !taken[entry] && isEnd(entry))
            {
                candidates.Add(entry);
            }
        }

        foreach (int top in candidates.OrderByDescending(entry => _depths[entry]))
        {
            if (!taken[top] && PathFrom(top, taken) is var path && path.FindAll(isEnd) is { Count: >= FewestJoinedSteps } ends
                && _depths[path[0]] <= path.Count)
            {
                Take(ends);
            }
        }

        return chains;

        void Take(List<int> ends)
        {
            chains.Add(ends);
            trace.Walk(ends[^1], entry => !taken[entry] && (taken[entry] = true), _ => { });
        }
    }
}
