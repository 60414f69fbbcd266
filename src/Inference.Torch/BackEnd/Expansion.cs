using Inference.Compiler.Passes;
using Inference.Graph;
using Inference.Numerics;
using static Inference.Graph.Functions;

namespace Inference.Torch.BackEnd;

/// <summary>
/// Writes loops, and the special functions that Torch lacks, in operations that it has. Autograd finds their derivatives.
/// </summary>
/// <remarks>Where a function has two formulas, each gets an argument that is clamped to its own range, so that neither gives NaN.</remarks>
internal sealed class Expansion : Pass
{
    // From here on, five terms of Stirling's series are exact to rounding.
    private const double SeriesFrom = 15;
    private const int Branching = 16;

    // Below this z, Φ(z) comes from its asymptotic series, well before it would underflow.
    private const double FarTail = -25;

    /// <summary>The complementary error function, which Torch has and the engine's graphs do not.</summary>
    public static Elementwise Erfc { get; } = new("Erfc", MathNet.Numerics.SpecialFunctions.Erfc);

    protected override Node? Rewrite(Node node) => node.Operation switch
    {
        _ when !node.Dependence.HasFlag(Dependence.Continuous) => null,
        Recurrence or ForwardPass or Convolution or RunningSumsAlong or Rejection =>
            Nodes.Concat(node.Operation.Unroll(node, [.. node.Arguments.Select(Elements)])!, node.Shape),
        _ when node.Is(Log1mExp) => LogOfOneMinusExp(node[0]),
        _ when node.Is(Primitives.StirlingError) => StirlingError(node[0]),
        _ when node.Is(Primitives.LogRisingExcess) => LogRisingExcess(node[0], node[1]),
        _ when node.Is(Primitives.LogBeta) => LogBeta(node[0], node[1]),
        _ when node.Is(Primitives.LogChoose) => LogChoose(node[0], node[1]),
        _ when node.Is(Primitives.NormalTail) => LogNormalCdf(node[0]),
        _ => null,
    };

    // The slope of a slice is as long as its source. Slices of slices bring the cost of n elements down from n² to n log n.
    private static Node[] Elements(Node source)
    {
        int size = (source.Length + Branching - 1) / Branching;
        return size <= 1 ? Nodes.Elements(source) : [.. Enumerable.Range(0, (source.Length + size - 1) / size)
            .SelectMany(part => Elements(Nodes.Slice(source, part * size, Math.Min(size, source.Length - (part * size)))))];
    }

    private static Node LogOfOneMinusExp(Node x)
    {
        Node half = -Math.Log(2), isNear = Less.Of(half, x);
        return Where.Of(isNear, Log.Of(-Expm1.Of(Where.Of(isNear, x, half))), Log1p.Of(-Exp.Of(Where.Of(isNear, half, x))));
    }

    // Far out, Φ(z) = φ(z) (1 - 1/z² + 3/z⁴ - ...) / -z. TorchSharp 0.107.0's erfcx would do, but gives wrong values.
    private static Node LogNormalCdf(Node z)
    {
        Node isFar = Less.Of(z, FarTail), far = Where.Of(isFar, z, FarTail), near = Where.Of(isFar, FarTail, z), isLow = Less.Of(z, 0);
        Node r = 1 / Square.Of(far), series = 1;
        for (int odd = 15; odd > 0; odd -= 2)
        {
            series = 1 - odd * r * series;
        }

        Node lesserTail = 0.5 * Erfc.Of(Where.Of(isLow, -near, near) * Math.Sqrt(0.5));
        Node nearValue = Where.Of(isLow, Log.Of(Where.Of(isLow, lesserTail, 1)), Log1p.Of(-lesserTail));
        return Where.Of(isFar, Log.Of(series / -far) - 0.5 * Square.Of(far) - Special.LogSqrtTwoPi, nearValue);
    }

    private static Node StirlingError(Node x)
    {
        Node isSmall = Less.Of(x, SeriesFrom), small = Where.Of(isSmall, x, SeriesFrom), inverse = 1 / Where.Of(isSmall, SeriesFrom, x);
        Node r = Square.Of(inverse), series = inverse * (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188))));
        return Where.Of(isSmall, LogGamma.Of(small) - (small - 0.5) * Log.Of(small) + small - Special.LogSqrtTwoPi, series);
    }

    // In this and the next, Stirling's formula cancels by algebra what a difference of log-gammas would cancel by rounding.
    private static Node LogRisingExcess(Node x, Node n) => StirlingError(x + n) - StirlingError(x) + ((x + n - 0.5) * Log1p.Of(n / x) - n);

    private static Node LogBeta(Node a, Node b) => Special.LogSqrtTwoPi + StirlingError(a) + StirlingError(b) - StirlingError(a + b)
        + 0.5 * Log.Of(1 / a + 1 / b) - a * Log1p.Of(b / a) - b * Log1p.Of(a / b);

    private static Node LogChoose(Node n, Node k) =>
        Where.Of(Less.Of(k, 0) + Less.Of(n, k), double.NegativeInfinity, -Log1p.Of(n) - LogBeta(n - k + 1, k + 1));
}
