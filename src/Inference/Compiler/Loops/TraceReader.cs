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
        Dictionary<Call, int> calls = [];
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

            entries[node] = 1 + (standIn is null ? Add(trace, node, CollectionsMarshal.AsSpan(operands), calls) : operands[0]);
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

    private static int Add(Trace trace, Node node, ReadOnlySpan<int> operands, Dictionary<Call, int> calls)
    {
        if (node.Number is { } known)
        {
            return trace.AddNumber(known);
        }

        return (node.Length == 1 ? node.Operation : null) switch
        {
            Elementwise or Lookup => trace.AddFunction(node.Operation, operands),
            Constant number => trace.AddNumber(number.Values[0]),
            Gather gather => trace.AddElement(operands[0], gather.Positions[0]),
            _ => operands.Length is 1 or 2 ? AddOnce(trace, node, operands, calls) : trace.Add(EntryKind.Whole, node, operands),
        };
    }

    // A loop may factor one matrix for each row. What is read from the results must then be seen to be the same.
    private static int AddOnce(Trace trace, Node node, ReadOnlySpan<int> operands, Dictionary<Call, int> calls)
    {
        var call = new Call(node.Operation, node.Shape, operands[0], operands[^1], operands.Length);
        ref int entry = ref CollectionsMarshal.GetValueRefOrAddDefault(calls, call, out bool isKnown);
        return isKnown ? entry : entry = trace.Add(EntryKind.Whole, node, operands);
    }

    private sealed record Call(Operation Operation, Shape Shape, int First, int Last, int Arity);
}
