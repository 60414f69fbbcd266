namespace Inference.Graph;

/// <summary>result[i] = argument[positions[i]]. Elements, slices, transposes and reshapes are all gathers.</summary>
internal sealed record Gather(Indices Positions) : Operation
{
    public override Action Bind(KernelContext context) => () =>
    {
        ReadOnlySpan<double> source = context[0];
        Span<double> result = context.Result.Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = source[Positions[i]];
        }
    };

    public override Node?[] Adjoints(Pullback pullback) => [Nodes.Scatter(pullback.Adjoint, Positions, pullback.Node[0].Shape)];

    public override Node[] Unroll(Node node, Node[][] arguments) => [.. Positions.AsArray().Select(position => arguments[0][position])];

    public override Interval RangeOf(Node node) => node[0].Range;
}
