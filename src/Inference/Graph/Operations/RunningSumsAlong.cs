using Inference.Numerics;

namespace Inference.Graph;

/// <summary>Running sums along one axis, of so many items that lie a stride apart; from the first item or from the last.</summary>
internal sealed record RunningSumsAlong(int Count, int Stride, bool Reverse = false) : Operation
{
    public override Action Bind(KernelContext context) => () =>
    {
        context[0].CopyTo(context.Result.Span);
        for (int block = 0; block < context.Result.Length; block += Count * Stride)
        {
            Span<double> sums = context.Result.Span.Slice(block, Count * Stride);
            for (int step = 1; step < Count; step++)
            {
                (int item, int before) = Reverse ? (Count - 1 - step, Count - step) : (step, step - 1);
                Vectors.AddScaled(sums.Slice(item * Stride, Stride), 1, sums.Slice(before * Stride, Stride));
            }
        }
    };

    public override Node?[] Adjoints(Pullback pullback) =>
        [new Node(this with { Reverse = !Reverse }, pullback.Node.Shape, pullback.Adjoint)];

    public override bool MayIgnore(Node node, int argument) => false;

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] sums = [.. arguments[0]];
        for (int step = 0; step < sums.Length; step++)
        {
            int i = Reverse ? sums.Length - 1 - step : step;
            sums[i] = step / Stride % Count == 0 ? sums[i] : sums[Reverse ? i + Stride : i - Stride] + sums[i];
        }

        return sums;
    }

    public override Interval RangeOf(Node node) => node[0].Range.Summed(1, Math.Max(1, Count));
}
