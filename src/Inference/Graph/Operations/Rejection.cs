namespace Inference.Graph;

/// <summary>
/// 0 if every element of its argument is 0. Otherwise it is minus infinity, and the position is rejected for this reason.
/// </summary>
internal sealed record Rejection(string Reason) : Operation
{
    public override Action Bind(KernelContext context) => () =>
    {
        bool rejects = context[0].ContainsAnyExcept(0.0);
        context.Result.Span[0] = rejects ? double.NegativeInfinity : 0;
        context.Host.Failure ??= rejects ? Reason : null;
    };

    public override Node?[] Adjoints(Pullback pullback) => [null];

    public override Node[] Unroll(Node node, Node[][] arguments) =>
        [Nodes.Total([.. arguments[0].Select(condition => Functions.Require.Of(Functions.Equal.Of(condition, 0)))])];

    public override Interval RangeOf(Node node) => new(double.NegativeInfinity, 0);
}
