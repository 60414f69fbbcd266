using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Copies a graph to a trace, opening its short arrays on the way.</summary>
internal static class TraceReader
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Trace Read(Node root, ShortArrays arrays)
    {
        // Each node's entry, plus 1.
        var entries = new NodeNumbers();
        var trace = new Trace();
        List<int> operands = [], next = [0];
        List<Node?> path = [root], standIns = [arrays.Open(root)];
        while (path.Count > 0)
        {
            (Node node, Node? standIn) = (path[^1]!, standIns[^1]);
            if (next[^1] < (standIn is null ? node.Arity : 1))
            {
                Node argument = standIn ?? node[next[^1]];
                next[^1]++;
                if (entries[argument] == 0)
                {
                    path.Add(argument);
                    standIns.Add(arrays.Open(argument));
                    next.Add(0);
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

        trace.Root = entries[root] - 1;
        return trace;
    }

    private static int Add(Trace trace, Node node, ReadOnlySpan<int> operands) => (node.Length == 1 ? node.Operation : null) switch
    {
        Elementwise or Lookup => trace.AddFunction(node.Operation, operands),
        Constant number => trace.AddNumber(number.Values[0]),
        Gather gather => trace.AddElement(operands[0], gather.Positions[0]),
        _ => trace.Add(EntryKind.Whole, node, operands),
    };
}
