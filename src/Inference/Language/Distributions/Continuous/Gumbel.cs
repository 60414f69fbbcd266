using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Gumbel distribution of maxima, whose CDF is exp(-exp(-(x - location) / scale)).</summary>
    public static Distribution Gumbel(Expr location, Expr scale) => new GumbelDistribution(location, scale);

    private sealed class GumbelDistribution(Expr location, Expr scale)
        : LocationScaleDistribution(nameof(Gumbel), Argument.Real("location", location), Argument.Positive("scale", scale))
    {
        protected override Expr StandardLogDensity(Expr z) => -z - Exp(-z);

        protected override Expr StandardLogTail(Expr z, bool upper) => upper ? Terms.LogRisk(-z) : -Exp(-z);

        protected override double StandardQuantile(double form, double logit) => logit > 40 ? logit : -Math.Log(Special.Log1pExp(-logit));
    }
}
