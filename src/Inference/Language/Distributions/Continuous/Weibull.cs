using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Weibull distribution, whose survival function is exp(-(x / scale)^shape).</summary>
    public static Distribution Weibull(Expr shape, Expr scale) => new WeibullDistribution(shape, scale);

    private sealed class WeibullDistribution(Expr shape, Expr scale)
        : Distribution(nameof(Weibull), Argument.Positive("shape", shape), Argument.Positive("scale", scale))
    {
        internal override Support Support => Support.Positive;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Log(shape) - Log(x) + LogHazard(x) - Exp(LogHazard(x));

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            inputs[1] * Math.Exp((logit < -40 ? logit : Math.Log(Special.Log1pExp(logit))) / inputs[0]);

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => AboveZero(base.DrawNumber(random, inputs));

        private protected override Expr LogDensityAtBound(bool upper) => Terms.PowerAtZero(shape, -Log(scale));

        private protected override Expr SlopeAtBound(bool upper) => -1 / scale;

        private protected override Expr LogTail(Expr x, bool upper) => upper ? -Exp(LogHazard(x)) : Terms.LogRisk(LogHazard(x));

        /// <summary>The log of the cumulative hazard.</summary>
        private Expr LogHazard(Expr x) => shape * (Log(x) - Log(scale));
    }
}
