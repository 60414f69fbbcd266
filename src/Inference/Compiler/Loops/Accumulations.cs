using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Makes one sum of a total that was built up by += and -=, where nothing reads it on the way.</summary>
internal static class Accumulations
{
    /// <summary>A sum of fewer terms keeps its order, and its brackets.</summary>
    public const int Long = 16;

    private const int Shortest = 4;

    /// <summary>The trace must be as it was read, with each entry after its operands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Flatten(Trace trace)
    {
        // Both stop counting early. An entry that is no sum or difference, or that a sum has absorbed, has a size of 0.
        byte[] readers = trace.CountReaders(), sizes = new byte[trace.Count];

        for (int entry = 0; entry < trace.Count; entry++)
        {
            if (trace.Is(entry, Functions.Add) || trace.Is(entry, Functions.Subtract))
            {
                sizes[entry] = (byte)Math.Min(Long, Size(trace.OperandsOf(entry)[0]) + Size(trace.OperandsOf(entry)[1]));
            }
        }

        List<int> terms = [], pending = [], absorbed = [];
        for (int entry = trace.Count - 1; entry >= 0; entry--)
        {
            if (sizes[entry] < Shortest)
            {
                continue;
            }

            Collect(entry, sizes[entry] == Long);
            if (terms.Count >= Shortest)
            {
                Absorb();
                trace.ChangeToSum(entry, CollectionsMarshal.AsSpan(terms));
            }
        }

        int Size(int entry) => readers[entry] == 1 ? Math.Max(1, (int)sizes[entry]) : 1;

        void Absorb()
        {
            foreach (int part in absorbed)
            {
                sizes[part] = 0;
            }

            absorbed.Clear();
        }

        // A short difference may be there to cancel, so inside a long sum it stays one term.
        void Collect(int total, bool isLong)
        {
            terms.Clear();
            absorbed.Clear();
            for (pending.Add(total); pending.Count > 0;)
            {
                int term = pending[^1], entry = Trace.Unsigned(term);
                pending.RemoveAt(pending.Count - 1);
                bool isSum = trace.Is(entry, Functions.Add);
                if (entry != total && (Size(entry) == 1 || !(isLong ? isSum || sizes[entry] >= Long / 2 : terms.Count == 0)))
                {
                    terms.Add(term);
                    continue;
                }

                ReadOnlySpan<int> parts = trace.OperandsOf(entry);
                pending.Add(isSum == (term >= 0) ? parts[1] : ~parts[1]);
                pending.Add(term >= 0 ? parts[0] : ~parts[0]);
                absorbed.Add(entry);
                if (absorbed.Count >= Long)
                {
                    Absorb();
                }
            }
        }
    }
}
