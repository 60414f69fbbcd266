using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Laplace or double exponential distribution, with density exp(-|x - location| / scale) / (2 scale).</summary>
    public static Distribution Laplace(Expr location, Expr scale) => new LaplaceDistribution(location, scale);

    private sealed class LaplaceDistribution(Expr location, Expr scale)
        : LocationScaleDistribution(nameof(Laplace), Argument.Real("location", location), Argument.Positive("scale", scale))
    {
        protected override Expr StandardLogDensity(Expr z) => -Abs(z) - Special.LogTwo;

        protected override Expr StandardLogTail(Expr z, bool upper) =>
            upper ? StandardLogTail(-z, upper: false) : Where(Terms.Seam(z < 0), z - Special.LogTwo, Log1p(-0.5 * Exp(-z)));

        protected override double StandardQuantile(double form, double logit) =>
            Math.CopySign(Special.Log1pExp(Math.Abs(logit)) - Special.LogTwo, logit);
    }
}
