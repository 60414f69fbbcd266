using Inference.Numerics;

namespace Inference.Graph;

/// <summary>A stretch of the convolution of two vectors: result[i] is the sum over j of a[start + i - j] b[j].</summary>
internal sealed record Convolution(int Start) : Operation
{
    public static Node Of(Node a, Node b, int start, int count) => new(new Convolution(start), Shape.Vector(count), a, b);

    public override Action Bind(KernelContext context)
    {
        // The inner loop runs over the longer of the result and the shorter vector.
        int shorter = context[0].Length < context[1].Length ? 0 : 1;
        double[] reversed = new double[context[shorter].Length];
        return () =>
        {
            ReadOnlySpan<double> a = context[1 - shorter], b = context[shorter];
            Span<double> result = context.Result.Span;
            if (result.Length < b.Length)
            {
                b.CopyTo(reversed);
                Array.Reverse(reversed);
                for (int i = 0; i < result.Length; i++)
                {
                    int lag = Start + i - b.Length + 1, from = Math.Max(0, lag), to = Math.Min(a.Length, lag + b.Length);
                    result[i] = from < to ? Vectors.Dot(a[from..to], reversed.AsSpan(from - lag, to - from)) : 0;
                }

                return;
            }

            result.Clear();
            for (int j = 0; j < b.Length; j++)
            {
                int from = Math.Max(0, j - Start), to = Math.Min(result.Length, a.Length + j - Start);
                if (from < to)
                {
                    Vectors.AddScaled(result[from..to], b[j], a.Slice(Start + from - j, to - from));
                }
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(k =>
    {
        Node other = pullback.Node[1 - k], backwards = Nodes.Gather(other, Indices.From(other.Length, i => other.Length - 1 - i));
        return Of(pullback.Adjoint, backwards, other.Length - 1 - Start, pullback.Node[k].Length);
    });

    public override Node[] Unroll(Node node, Node[][] arguments) => [.. Enumerable.Range(Start, node.Length).Select(t => Nodes.Total(
        [.. Enumerable.Range(0, arguments[1].Length).Where(j => t - j >= 0 && t - j < arguments[0].Length)
            .Select(j => arguments[0][t - j] * arguments[1][j])]))];

    public override Interval RangeOf(Node node) =>
        (node[0].Range * node[1].Range).Summed(0, Math.Min(node[0].Length, node[1].Length));
}
