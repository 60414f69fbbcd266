namespace Inference.Graph;

/// <summary>The indices of the elements from the least to the greatest. Equal ones keep their order. If any is NaN, so are all.</summary>
internal sealed record SortOrder : Operation
{
    public override Action Bind(KernelContext context)
    {
        var keys = new (double Value, int Index)[context.Result.Length];
        return () =>
        {
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] = (context[0][i], i);
            }

            Array.Sort(keys);
            for (int i = 0; i < keys.Length; i++)
            {
                context.Result.Span[i] = double.IsNaN(keys[0].Value) ? double.NaN : keys[i].Index;
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback) => [null];

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] x = arguments[0], ranks = [.. x.Select((own, i) =>
            Nodes.Total([.. x.Select((other, j) => (j < i ? Functions.LessOrEqual : Functions.Less).Of(other, own))]))];
        return [.. x.Select((_, place) => Nodes.Total([.. ranks.Select((rank, i) => i * Functions.Equal.Of(rank, place))]))];
    }

    public override Interval RangeOf(Node node) => new(0, Math.Max(0, node.Length - 1), MayBeNaN: node[0].Range.MayBeNaN);
}
