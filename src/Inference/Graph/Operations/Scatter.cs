using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>Starts from 0 and adds argument k's element i at targets[k][i]: a sum by group, or a concatenation.</summary>
internal sealed record Scatter(Indices[] Targets) : Operation
{
    /// <summary>Whether the arguments lie end to end and fill the result.</summary>
    public bool Concatenates(Node node)
    {
        int next = 0;
        foreach (Indices target in Targets)
        {
            if (!target.IsRun || target.Start != next)
            {
                return false;
            }

            next += target.Count;
        }

        return next == node.Length;
    }

    /// <summary>The part of a concatenation that holds a position. The parts are in order, so bisection finds it.</summary>
    public int PartAt(int position)
    {
        (int low, int high) = (0, Targets.Length - 1);
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = Targets[middle].Start <= position ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    public override Action Bind(KernelContext context)
    {
        ScatterPlan?[] plans = [.. Targets.Select(target => target.IsRun ? null : target.Plan)];
        return () => Accumulate(context, plans);
    }

    public override Node?[] Adjoints(Pullback pullback) =>
        pullback.Each(k => Nodes.Gather(pullback.Adjoint, Targets[k], pullback.Node[k].Shape));

    public override bool MayIgnore(Node node, int argument) => false;

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        var sums = new Node?[node.Length];
        for (int k = 0; k < Targets.Length; k++)
        {
            for (int i = 0; i < Targets[k].Count; i++)
            {
                ref Node? sum = ref sums[Targets[k][i]];
                sum = sum is null ? arguments[k][i] : sum + arguments[k][i];
            }
        }

        return [.. sums.Select(sum => sum ?? 0)];
    }

    public override Interval RangeOf(Node node)
    {
        Interval parts = node.Arguments.Length == 0 ? new(0, 0) : node[0].Range;
        int count = 0;
        foreach (Node argument in node.Arguments)
        {
            (parts, count) = (parts.Union(argument.Range), count + argument.Length);
        }

        return Concatenates(node) ? parts : parts.Summed(0, count);
    }

    public bool Equals(Scatter? other) => other is not null && Targets.AsSpan().SequenceEqual(other.Targets);

    public override int GetHashCode() => Targets.Length == 0 ? 0 : Targets.Length ^ Targets[^1].GetHashCode();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(KernelContext context, ScatterPlan?[] plans)
    {
        Span<double> result = context.Result.Span;
        result.Clear();
        for (int k = 0; k < plans.Length; k++)
        {
            ReadOnlySpan<double> source = context[k];
            if (plans[k] is { } plan)
            {
                plan.Add(source, result);
            }
            else
            {
                Vectors.AddScaled(result.Slice(Targets[k].Start, source.Length), 1, source);
            }
        }
    }
}
