using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of a value whose reciprocal is Gamma(shape, rate: scale).</summary>
    public static Distribution InverseGamma(Expr shape, Expr scale) => new InverseGammaDistribution(shape, scale);

    private sealed class InverseGammaDistribution(Expr shape, Expr scale)
        : Distribution(nameof(InverseGamma), Argument.Positive("shape", shape), Argument.Positive("scale", scale))
    {
        internal override Support Support => Support.Positive;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.Gamma(Exp(-Log(x)), -Log(x), shape, scale) - 2 * Log(x);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            Math.Exp(Math.Log(inputs[1]) - IncompleteGamma.LogQuantile(inputs[0], -logit));

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            AboveZero(Math.Exp(Math.Log(inputs[1]) - random.NextLogGamma(inputs[0])));

        private protected override Expr LogTail(Expr x, bool upper) =>
            Primitives.LogGammaTail(shape, scale / x, Log(scale) - Log(x), !upper);
    }
}
