using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of a positive value whose logarithm is Normal(mu, sigma).</summary>
    public static Distribution LogNormal(Expr mu, Expr sigma) => new LogNormalDistribution(mu, sigma);

    private sealed class LogNormalDistribution(Expr mu, Expr sigma)
        : Distribution(nameof(LogNormal), Argument.Real("mu", mu), Argument.Positive("sigma", sigma))
    {
        internal override Support Support => Support.Positive;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Normal(mu, sigma).LogDensityInSupport(Log(x)) - Log(x);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            Math.Exp(inputs[0] + inputs[1] * StandardNormal.Quantile(logit));

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            AboveZero(Math.Exp(inputs[0] + inputs[1] * random.NextNormal()));

        private protected override Expr LogTail(Expr x, bool upper) => Normal(mu, sigma).LogTailAnywhere(Log(x), upper);
    }
}
