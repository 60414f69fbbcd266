using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The exponential distribution, by its rate: the mean is 1 / rate.</summary>
    public static Distribution Exponential(Expr rate) => new ExponentialDistribution(rate);

    private sealed class ExponentialDistribution(Expr rate) : Distribution(nameof(Exponential), Argument.Positive("rate", rate))
    {
        internal override Support Support => Support.NonNegative;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Log(rate) - rate * x;

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) => Special.Log1pExp(logit) / inputs[0];

        private protected override Expr LogTail(Expr x, bool upper) => upper ? -rate * x : Terms.LogRisk(Log(rate) + Log(x));
    }
}
