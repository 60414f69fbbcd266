using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>Azzalini's skew normal distribution, with density 2 φ(z) Φ(skew z) / scale at z = (x - location) / scale.</summary>
    public static Distribution SkewNormal(Expr location, Expr scale, Expr skew) =>
        new SkewNormalDistribution(Argument.Real("location", location), Argument.Positive("scale", scale), Argument.Real("skew", skew));

    private sealed class SkewNormalDistribution(Argument location, Argument scale, Argument skew)
        : LocationScaleDistribution(nameof(SkewNormal), location, scale, skew, [location, scale, skew])
    {
        protected override Expr StandardLogDensity(Expr z) =>
            Special.LogTwo - Special.LogSqrtTwoPi - 0.5 * Square(z) + Terms.LogNormalCdf(Form * z);

        protected override Expr StandardLogTail(Expr z, bool upper) =>
            Expr.Apply(Primitives.SkewNormalTail, upper ? -z : z, upper ? -Form : Form);

        protected override double StandardQuantile(double form, double logit) => logit > 0
            ? -StandardQuantile(-form, -logit)
            : TailInverse.Solve(
                (z, _) => StandardNormal.SkewLowerTail(z, form), logit,
                StandardNormal.Quantile(logit) / double.Hypot(1, Math.Max(form, 0)));

        protected override double StandardDraw(RandomStream random, double form) =>
            (form * Math.Abs(random.NextNormal()) + random.NextNormal()) / double.Hypot(1, form);
    }
}
