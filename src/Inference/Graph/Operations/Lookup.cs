using System.Runtime.CompilerServices;

namespace Inference.Graph;

/// <summary>result[i] = table[index[i]], for an index that is known only at run time. One that names no element gives NaN.</summary>
internal sealed record Lookup : Operation
{
    public static bool Names(double index, int length) => index >= 0 && index < length && index == Math.Floor(index);

    public override Action Bind(KernelContext context) => () => Read(context[0], context[1], context.Result.Span);

    public override Node?[] Adjoints(Pullback pullback) =>
        pullback.Each(k => k == 0 ? new Node(new Tally(), pullback.Node[0].Shape, pullback.Adjoint, pullback.Node[1]) : null);

    public override Node[] Unroll(
        Node node, Node[][] arguments) => [.. arguments[1].Select(index => Enumerable.Range(0, arguments[0].Length)
        .Aggregate((Node)double.NaN, (rest, k) => Functions.Where.Of(Functions.Equal.Of(index, k), arguments[0][k], rest)))];

    public override Interval RangeOf(Node node) => node[0].Range with { MayBeNaN = true };

    public override Shape ShapeWith(Node node, Node[] arguments) => arguments[1].Shape;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Read(ReadOnlySpan<double> table, ReadOnlySpan<double> index, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Names(index[i], table.Length) ? table[(int)index[i]] : double.NaN;
        }
    }
}

/// <summary>Adds values[i] at index[i], for an index that is known only at run time. One that names no element adds nothing.</summary>
internal sealed record Tally : Operation
{
    public override Action Bind(KernelContext context) => () => Add(context[0], context[1], context.Result.Span);

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(k =>
    {
        Node index = pullback.Node[1];
        Node named = Functions.Equal.Of(Nodes.Lookup(Nodes.Broadcast(1, pullback.Node.Shape), index), 1);
        return k == 0 ? Functions.Where.Of(named, Nodes.Lookup(pullback.Adjoint, index), 0) : null;
    });

    public override Interval RangeOf(Node node) => node[0].Range.Summed(0, node[0].Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> index, Span<double> result)
    {
        result.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            if (Lookup.Names(index[i], result.Length))
            {
                result[(int)index[i]] += values[i];
            }
        }
    }
}
