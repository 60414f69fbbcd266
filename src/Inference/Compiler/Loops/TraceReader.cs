using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Copies a graph to a trace, opening its short arrays on the way.</summary>
internal static class TraceReader
{
    /// <summary>The trace of one node, or of the sum of several scalars.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Trace Read(IReadOnlyList<Node> roots, ShortArrays arrays)
    {
        // Each node's entry, plus 1.
        var entries = new NodeNumbers();
        var trace = new Trace();
        List<int> operands = [], next = [];
        List<Node?> path = [], standIns = [];
        for (int read = 0; read < roots.Count;)
        {
            if (path.Count == 0)
            {
                if (entries[roots[read]] - 1 is >= 0 and var entry)
                {
                    trace.Root = read++ == 0 ? entry : trace.AddFunction(Functions.Add, [trace.Root, entry]);
                    continue;
                }

                Enter(roots[read]);
            }

            (Node node, Node? standIn) = (path[^1]!, standIns[^1]);
            if (next[^1] < (standIn is null ? node.Arity : 1))
            {
                Node argument = standIn ?? node[next[^1]];
                next[^1]++;
                if (entries[argument] == 0)
                {
                    Enter(argument);
                }

                continue;
            }

            operands.Clear();
            for (int k = 0; k < next[^1]; k++)
            {
                operands.Add(entries[standIn ?? node[k]] - 1);
            }

            entries[node] = 1 + (standIn is null ? Add(trace, node, CollectionsMarshal.AsSpan(operands)) : operands[0]);
            path.RemoveAt(path.Count - 1);
            standIns.RemoveAt(path.Count);
            next.RemoveAt(path.Count);
        }

        return trace;

        void Enter(Node node)
        {
            path.Add(node);
            standIns.Add(arrays.Open(node));
            next.Add(0);
        }
    }

    private static int Add(Trace trace, Node node, ReadOnlySpan<int> operands) => node.Number is { } known
        ? trace.AddNumber(known)
        : AddOperation(trace, node, operands);

    private static int AddOperation(Trace trace, Node node, ReadOnlySpan<int> operands) => (node.Length == 1 ? node.Operation : null) switch
    {
        Elementwise or Lookup => trace.AddFunction(node.Operation, operands),
        Constant number => trace.AddNumber(number.Values[0]),
        Gather gather => trace.AddElement(operands[0], gather.Positions[0]),
        _ => trace.Add(EntryKind.Whole, node, operands),
    };
}
