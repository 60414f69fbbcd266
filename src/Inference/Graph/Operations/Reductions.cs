using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Inference.Graph;

/// <summary>The sum of all elements.</summary>
internal sealed record Sum : Operation
{
    public override Action Bind(KernelContext context) => () => context.Result.Span[0] = Pairwise(context[0]);

    public override Node?[] Adjoints(Pullback pullback) => [Nodes.Broadcast(pullback.Adjoint, pullback.Node[0].Shape)];

    public override bool MayIgnore(Node node, int argument) => false;

    public override Node[] Unroll(Node node, Node[][] arguments) => [Nodes.Total(arguments[0])];

    public override Interval RangeOf(Node node) => node[0].Range.Summed(node[0].Length, node[0].Length);

    // Rounding errors grow with the log of the length.
    private static double Pairwise(ReadOnlySpan<double> values)
    {
        if (values.Length > 32)
        {
            return Pairwise(values[..(values.Length / 2)]) + Pairwise(values[(values.Length / 2)..]);
        }

        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }
}

/// <summary>The greatest element. Ties share the derivative.</summary>
internal sealed record Maximum : Operation
{
    public override Action Bind(KernelContext context) => () => context.Result.Span[0] = Greatest(context[0]);

    public override Node?[] Adjoints(Pullback pullback)
    {
        Node isGreatest = Functions.Equal.Of(pullback.Node[0], pullback.Node);
        return [Functions.Where.Of(isGreatest, pullback.Adjoint / Nodes.Sum(isGreatest), 0)];
    }

    public override Node[] Unroll(Node node, Node[][] arguments) =>
        [arguments[0].Length == 0 ? double.NegativeInfinity : arguments[0].Aggregate((a, b) => Functions.Max.Of(a, b))];

    public override Interval RangeOf(Node node) => node[0].Length == 0 ? Interval.Unknown : node[0].Range;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Greatest(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        (Vector<double> lanes, double greatest) = (new(double.NegativeInfinity), double.NegativeInfinity);
        foreach (Vector<double> vector in vectors)
        {
            lanes = Vector.Max(lanes, vector);
        }

        for (int i = 0; i < Vector<double>.Count; i++)
        {
            greatest = Math.Max(greatest, lanes[i]);
        }

        foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
        {
            greatest = Math.Max(greatest, value);
        }

        return greatest;
    }
}

/// <summary>Running sums, from the first element or from the last.</summary>
internal sealed record CumulativeSum(bool Reverse = false) : Operation
{
    public override Action Bind(KernelContext context) => () => Accumulate(context[0], context.Result.Span);

    public override Node?[] Adjoints(Pullback pullback) => [new Node(new CumulativeSum(!Reverse), pullback.Node.Shape, pullback.Adjoint)];

    public override bool MayIgnore(Node node, int argument) => false;

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] sums = [.. arguments[0]];
        for (int step = 1; step < sums.Length; step++)
        {
            int i = Reverse ? sums.Length - 1 - step : step;
            sums[i] = sums[Reverse ? i + 1 : i - 1] + sums[i];
        }

        return sums;
    }

    public override Interval RangeOf(Node node) => node[0].Range.Summed(1, Math.Max(1, node.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(ReadOnlySpan<double> values, Span<double> sums)
    {
        double sum = 0;
        for (int step = 0; step < sums.Length; step++)
        {
            int i = Reverse ? sums.Length - 1 - step : step;
            sums[i] = sum += values[i];
        }
    }
}
