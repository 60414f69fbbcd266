using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>
/// Totals that are built up by += and -= and read on the way, as a risk set or a cumulative hazard is. However unevenly they are read,
/// they run end to end as one running sum.
/// </summary>
internal sealed class RunningTotals(double[] signs, double[] starts) : IScan
{
    private const int FewestReads = 16, MostRounds = 16;

    public int Steps => signs.Length;

    /// <summary>The trace must be as it was read, with each entry after its operands.</summary>
    public static void Find(Trace trace)
    {
        List<List<int>> chains = Chains(trace);
        for (int round = 0; round < MostRounds && chains.Count > 0; round++)
        {
            // A term that depends on a total would have to be known before the sum that it waits for. Those of earlier rounds are known.
            BitArray waits = new(trace.Count);
            chains.ForEach(chain => chain.ForEach(entry => waits[entry] = true));
            Spread(trace, waits);
            ILookup<bool, List<int>> byWait = chains.ToLookup(chain => Terms(trace, chain).Any(term => waits[Trace.Unsigned(term)]));
            if (!byWait.Contains(false))
            {
                break;
            }

            Install(trace, [.. byWait[false]]);
            chains = [.. byWait[true]];
        }
    }

    public Node Build(Node[] columns)
    {
        Node terms = Nodes.Constant(signs) * columns[0];
        if (!starts.AsSpan(1).Contains(1))
        {
            return new Node(new CumulativeSum(), terms.Shape, terms);
        }

        Node[] total = Nodes.Placeholders(1);
        return Recurrence.Create(total, [Functions.Where.Of(Nodes.Constant(starts), 0, total[0]) + terms], [0], Steps);
    }

    private static bool IsStep(Trace trace, int entry) => trace.Is(entry, Functions.Add) || trace.Is(entry, Functions.Subtract);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(Trace trace, BitArray marks)
    {
        for (int entry = 0; entry < trace.Count; entry++)
        {
            foreach (int operand in trace.OperandsOf(entry))
            {
                marks[entry] |= marks[operand];
            }
        }
    }

    /// <summary>The steps of each total that is read often enough, from the first on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<List<int>> Chains(Trace trace)
    {
        byte[] readers = trace.CountReaders();
        int read = 0;
        for (int entry = 0; entry < trace.Count && read < FewestReads; entry++)
        {
            read += readers[entry] > 1 && IsStep(trace, entry) ? 1 : 0;
        }

        // For a step, 1 plus the number of the steps before it that something else reads too.
        int[] scores = new int[read < FewestReads ? 0 : trace.Count];
        List<int> tops = [];
        for (int entry = 0; entry < scores.Length; entry++)
        {
            if (IsStep(trace, entry))
            {
                int before = Before(entry);
                scores[entry] = scores[before] == 0 ? 1 : scores[before] + readers[before] - 1;
                if (scores[entry] > FewestReads)
                {
                    tops.Add(entry);
                }
            }
        }

        List<List<int>> chains = [];
        BitArray taken = new(tops.Count == 0 ? 0 : trace.Count);
        foreach (int top in tops.OrderByDescending(entry => ((long)scores[entry] << 32) + entry))
        {
            List<int> chain = [];
            for (int entry = top; scores[entry] > 0 && !taken[entry]; entry = Before(entry))
            {
                taken[entry] = true;
                chain.Add(entry);
            }

            if (chain.Count > 0 && scores[top] - scores[chain[^1]] >= FewestReads)
            {
                chain.Reverse();
                chains.Add(chain);
            }
        }

        return chains;

        int Before(int step) => trace.OperandsOf(step) is var parts && trace.Is(step, Functions.Add) && scores[parts[1]] > scores[parts[0]]
            ? parts[1]
            : parts[0];
    }

    /// <summary>What a total starts from, and then what each step adds or, as its complement, subtracts.</summary>
    private static IEnumerable<int> Terms(Trace trace, List<int> chain)
    {
        int before = trace.OperandsOf(chain[0])[0];
        yield return before;
        foreach (int step in chain)
        {
            (int first, int second) = (trace.OperandsOf(step)[0], trace.OperandsOf(step)[1]);
            int term = first == before ? second : first;
            yield return trace.Is(step, Functions.Add) ? term : ~term;
            before = step;
        }
    }

    private static void Install(Trace trace, List<List<int>> chains)
    {
        List<int> terms = [.. chains.SelectMany(chain => Terms(trace, chain))];
        double[] starts = new double[terms.Count];
        var totals = new RunningTotals([.. terms.Select(term => term < 0 ? -1.0 : 1)], starts);
        int scan = trace.Add(EntryKind.Scan, totals, CollectionsMarshal.AsSpan(terms.ConvertAll(Trace.Unsigned))), position = 0;
        foreach (List<int> chain in chains)
        {
            starts[position++] = 1;
            chain.ForEach(step => trace.ChangeToElement(step, scan, position++));
        }
    }
}
