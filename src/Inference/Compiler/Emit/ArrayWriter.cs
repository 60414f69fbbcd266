using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Numerics;

namespace Inference.Compiler.Emit;

/// <summary>Writes the array operations that are worth code of their own: recurrences, and scatters of whole stretches.</summary>
internal static class ArrayWriter
{
    /// <summary>About how many instructions a node's code has; null if it runs as a kernel instead.</summary>
    public static int? Cost(Node node)
    {
        int? cost = node.Operation switch
        {
            Recurrence recurrence => (4 * node.Arguments.Length) + Traversal.Order(recurrence.Next).Sum(Lowering.Cost),
            Scatter scatter when Array.TrueForAll(scatter.Targets, target => target.IsRun) => 4 * scatter.Targets.Length,
            _ => null,
        };
        return cost <= 2 * Schedule.MethodBudget ? cost : null;
    }

    public static void Write(MethodWriter method, Node node)
    {
        if (node.Operation is Recurrence recurrence)
        {
            WriteRecurrence(method, node, recurrence);
        }
        else
        {
            WriteScatter(method, node, ((Scatter)node.Operation).Targets);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void AddInto(double* target, double* source, int count) =>
        Vectors.AddScaled(new(target, count), 1, new(source, count));

    private static void WriteRecurrence(MethodWriter method, Node node, Recurrence recurrence)
    {
        ILGenerator il = method.Il;
        var body = new BodyBuilder(method, 1, recurrence.Steps);
        var states = new LocalBuilder[recurrence.Next.Length];
        for (int k = 0; k < states.Length; k++)
        {
            method.PushScalar(node[k]);
            states[k] = method.Keep(typeof(double));
        }

        foreach (Node inner in Traversal.Order(recurrence.Next).Where(inner => inner.Values is null))
        {
            // Fusing a product into its sum shortens the chain from step to step, even if the product is needed again.
            body[inner] = inner.Operation is not Input { Offset: var k } ? body.Lower(inner, _ => true)
                : k < states.Length ? body.Read(states[k]) : body[node[k]];
        }

        LocalBuilder[] next = Array.ConvertAll(states, _ => il.DeclareLocal(typeof(double)));
        for (int k = 0; k < states.Length; k++)
        {
            body.Assign(next[k], body[recurrence.Next[k]]);
            body.Store(node, body.Read(next[k]), k * recurrence.Steps);
        }

        for (int k = 0; k < states.Length; k++)
        {
            body.Assign(states[k], body.Read(next[k]));
        }

        if (body.Position is not { } position)
        {
            body.Write();
            return;
        }

        (long last, int stride) = ((recurrence.Steps - 1L) * sizeof(double), recurrence.Reverse ? -sizeof(double) : sizeof(double));
        Label top = il.DefineLabel();
        method.PushNative(recurrence.Reverse ? last : 0);
        il.Emit(OpCodes.Stloc, position);
        il.MarkLabel(top);
        body.Write();
        il.Emit(OpCodes.Ldloc, position);
        method.Offset(stride);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, position);
        method.PushNative((recurrence.Reverse ? 0 : last) + stride);
        il.Emit(OpCodes.Bne_Un, top);
    }

    private static void WriteScatter(MethodWriter method, Node node, Indices[] targets)
    {
        // Longest first: a part that meets no earlier one is copied, and the rest are added.
        int[] order = [.. Enumerable.Range(0, targets.Length).OrderByDescending(k => targets[k].Count)];
        bool[] adds = [.. order.Select((k, i) => order.Take(i).Any(earlier => Overlap(targets[earlier], targets[k])))];
        if (order.Where((_, i) => !adds[i]).Sum(k => targets[k].Count) < node.Length)
        {
            method.PushAddress(node);
            method.Il.Emit(OpCodes.Ldc_I4_0);
            WriteBlock(method, OpCodes.Initblk, node.Length);
        }

        for (int i = 0; i < order.Length; i++)
        {
            WritePart(method, node, node[order[i]], targets[order[i]].Start, adds[i]);
        }

        static bool Overlap(Indices a, Indices b) => a.Start < b.Start + b.Count && b.Start < a.Start + a.Count;
    }

    private static void WritePart(MethodWriter method, Node whole, Node part, int start, bool adds)
    {
        ILGenerator il = method.Il;
        method.PushAddress(whole, start);
        if (part.Length == 1)
        {
            method.PushScalar(part);
            if (adds)
            {
                method.PushAddress(whole, start);
                il.Emit(OpCodes.Ldind_R8);
                il.Emit(OpCodes.Add);
            }

            il.Emit(OpCodes.Stind_R8);
            return;
        }

        if (part.Values is { } values)
        {
            method.PushNative(method.Buffers.Pack([values], 1));
        }
        else
        {
            method.PushAddress(part);
        }

        if (adds)
        {
            il.Emit(OpCodes.Ldc_I4, part.Length);
            il.Emit(OpCodes.Call, typeof(ArrayWriter).GetMethod(nameof(AddInto))!);
        }
        else
        {
            WriteBlock(method, OpCodes.Cpblk, part.Length);
        }
    }

    private static void WriteBlock(MethodWriter method, OpCode block, int doubles)
    {
        method.Il.Emit(OpCodes.Ldc_I4, checked(doubles * sizeof(double)));
        method.Il.Emit(block);
    }
}
