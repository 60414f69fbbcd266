using Inference.Graph;
using static TorchSharp.torch;

namespace Inference.Torch.BackEnd;

/// <summary>The element-wise functions in Torch's operators.</summary>
internal static class ElementKernels
{
    // Torch's trigamma, the slope of its digamma, keeps nine digits for small arguments. So they are moved up by this much.
    private const int DigammaShift = 16;

    /// <summary>Null for a function that Torch cannot run.</summary>
    public static Func<Tensor[], Tensor>? For(Node node, Constants constants)
    {
        (Tensor zero, int length) = (constants.Of(0), node.Length);
        return node.Operation.Name switch
        {
            nameof(Functions.Broadcast) => x => x[0].expand(length),
            nameof(Functions.StopGradient) => x => x[0].detach(),
            nameof(Functions.Add) => x => x[0] + x[1],
            nameof(Functions.Subtract) => x => x[0].sub(x[1]),
            nameof(Functions.Negate) => x => x[0].neg(),
            nameof(Functions.Multiply) => x => x[0] * x[1],
            nameof(Functions.Divide) => x => x[0] / x[1],
            nameof(Functions.Square) => x => x[0] * x[0],
            nameof(Functions.Sqrt) => x => x[0].sqrt(),
            nameof(Functions.Pow) => x => x[0].pow(x[1]),
            nameof(Functions.Abs) => x => x[0].abs(),
            nameof(Functions.Floor) => x => x[0].detach().floor(),
            nameof(Functions.Exp) => x => x[0].exp(),
            nameof(Functions.Expm1) => x => x[0].expm1(),
            nameof(Functions.Log) => x => x[0].log(),
            nameof(Functions.Log1p) => x => x[0].log1p(),
            nameof(Functions.InvLogit) => x => x[0].sigmoid(),
            nameof(Functions.Log1pExp) => x => x[0].logaddexp(zero),
            nameof(Functions.LogAddExp) => x => x[0].logaddexp(x[1]),
            nameof(Functions.LogGamma) => x => x[0].lgamma(),
            nameof(Functions.Digamma) => Digamma(constants),
            nameof(Functions.Sin) => x => x[0].sin(),
            nameof(Functions.Cos) => x => x[0].cos(),
            nameof(Functions.Atan) => x => x[0].atan(),
            nameof(Functions.Tanh) => x => x[0].tanh(),
            nameof(Functions.Less) => x => x[0].lt(x[1]).to_type(ScalarType.Float64),
            nameof(Functions.LessOrEqual) => x => x[0].le(x[1]).to_type(ScalarType.Float64),
            nameof(Functions.Equal) => x => x[0].eq(x[1]).to_type(ScalarType.Float64),
            nameof(Functions.Where) => x => where(x[0].ne(zero), x[1], x[2]),
            nameof(Functions.Require) when constants.Of(double.NegativeInfinity) is var never => x => where(x[0].ne(zero), zero, never),

            // In a tie the first argument gets the slope, as in the engine; Torch's own maximum would split it.
            nameof(Functions.Max) => x => where(x[0].lt(x[1]).logical_or(x[1].isnan()), x[1], x[0]),
            nameof(Functions.Min) => x => where(x[1].lt(x[0]).logical_or(x[1].isnan()), x[1], x[0]),

            // These two step in only where the plain formula gives NaN, so that they keep their slopes at 0.
            nameof(Functions.MultiplyUnlessZero) => x => x[0] * where(x[0].ne(zero).logical_or(x[1].isfinite()), x[1], zero),
            nameof(Functions.Gap) => x => where(x[0].eq(x[1]).logical_and(x[0].isinf()), zero, x[0].sub(x[1])),
            nameof(Expansion.Erfc) => x => x[0].erfc(),
            _ => null,
        };
    }

    // ψ(x) = ψ(x + n) - Σ 1 / (x + k), for k below n.
    private static Func<Tensor[], Tensor> Digamma(Constants constants)
    {
        Tensor shift = constants.Of(DigammaShift), steps = constants.Of([.. Enumerable.Range(0, DigammaShift).Select(k => (double)k)]);
        return x => (x[0] + shift).digamma().sub((x[0].unsqueeze(1) + steps).reciprocal().sum(1));
    }
}
