using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>The fastest way to add values at a list of targets, which depends on their pattern. Threads may share it.</summary>
internal sealed unsafe class ScatterPlan
{
    // The values of a block stay in the cache while each target collects its own.
    private const int BlockLength = 4096, ShortestRun = 8, FewestInGroup = 8;

    private readonly int[] _targets;
    private readonly Kind _kind;
    private readonly (int Target, int Count)[] _groups = [];
    private readonly int[] _members = [];

    public ScatterPlan(int[] targets)
    {
        _targets = targets;
        if (RunsOf(targets, 0) is { } level)
        {
            (_kind, _groups) = (Kind.LevelRuns, level);
        }
        else if (RunsOf(targets, 1) is { } rising)
        {
            (_kind, _groups) = (Kind.RisingRuns, rising);
        }
        else if (GroupsOf(targets) is var (groups, members))
        {
            (_kind, _groups, _members) = (Kind.Groups, groups, members);
        }
    }

    private enum Kind
    {
        /// <summary>Targets seldom repeat, so each value is added where it goes.</summary>
        OneByOne,

        /// <summary>Neighbours share a target, as rows sorted by group do.</summary>
        LevelRuns,

        /// <summary>Neighbours have neighbouring targets, as the items that each person answers do.</summary>
        RisingRuns,

        /// <summary>Targets repeat in no order. Each sums its values in registers, where adding to memory would wait for the last sum.</summary>
        Groups,
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, Span<double> result)
    {
        fixed (double* source = values, sums = result)
        {
            if (_kind is Kind.LevelRuns or Kind.RisingRuns)
            {
                DenseKernels.Widest.AddRuns(sums, source, _groups, _kind == Kind.RisingRuns);
            }
            else if (_kind == Kind.Groups)
            {
                AddGroups(source, sums);
            }
            else
            {
                double* next = source;
                foreach (int target in _targets)
                {
                    sums[(uint)target] += *next++;
                }
            }
        }
    }

    private static (int, int)[]? RunsOf(int[] targets, int step)
    {
        List<(int, int)> runs = [];
        for (int start = 0, end; start < targets.Length && runs.Count * ShortestRun <= targets.Length; start = end)
        {
            for (end = start + 1; end < targets.Length && targets[end] == targets[end - 1] + step;)
            {
                end++;
            }

            runs.Add((targets[start], end - start));
        }

        return runs.Count * ShortestRun <= targets.Length ? [.. runs] : null;
    }

    private static ((int, int)[] Groups, int[] Members)? GroupsOf(int[] targets)
    {
        (List<(int, int)> groups, int[] members, long[] keys) = ([], new int[targets.Length], new long[Math.Min(BlockLength, targets.Length)]);
        for (int first = 0; first < targets.Length; first += BlockLength)
        {
            Span<long> block = keys.AsSpan(0, Math.Min(BlockLength, targets.Length - first));
            for (int i = 0; i < block.Length; i++)
            {
                block[i] = ((long)targets[first + i] << 32) | (uint)(first + i);
            }

            block.Sort();
            for (int i = 0, start = 0; i < block.Length; i++)
            {
                members[first + i] = (int)block[i];
                if (i + 1 == block.Length || block[i + 1] >> 32 != block[i] >> 32)
                {
                    groups.Add(((int)(block[i] >> 32), i + 1 - start));
                    start = i + 1;
                }
            }

            if (groups.Count * FewestInGroup > first + block.Length)
            {
                return null;
            }
        }

        return ([.. groups], members);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGroups(double* values, double* sums)
    {
        fixed (int* members = _members)
        {
            uint* next = (uint*)members;
            foreach ((int target, int count) in _groups)
            {
                double a = 0, b = 0, c = 0, d = 0;
                uint* end = next + count;
                for (; next + 4 <= end; next += 4)
                {
                    a += values[next[0]];
                    b += values[next[1]];
                    c += values[next[2]];
                    d += values[next[3]];
                }

                for (; next < end; next++)
                {
                    a += values[*next];
                }

                sums[target] += a + b + (c + d);
            }
        }
    }
}
