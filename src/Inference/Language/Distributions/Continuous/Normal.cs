using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The normal distribution, by its mean and standard deviation.</summary>
    public static Distribution Normal(Expr mean, Expr sd) => new NormalDistribution(mean, sd);

    private sealed class NormalDistribution(Expr mean, Expr sd)
        : LocationScaleDistribution(nameof(Normal), Argument.Real("mean", mean), Argument.Positive("sd", sd))
    {
        // In a loop, the rows with one sd share all but the square.
        public override Expr LogDensityFromStandard(Expr z) => z.Rank == 0
            ? (-0.5 * Square(z)) - Scale.Derived(nameof(Normal), static (_, sd) => Log(sd) + Special.LogSqrtTwoPi)!
            : base.LogDensityFromStandard(z);

        protected override Expr StandardLogDensity(Expr z) => -0.5 * Square(z) - Special.LogSqrtTwoPi;

        protected override Expr StandardLogTail(Expr z, bool upper) => Terms.LogNormalCdf(upper ? -z : z);

        protected override double StandardQuantile(double form, double logit) => StandardNormal.Quantile(logit);

        protected override double StandardDraw(RandomStream random, double form) => random.NextNormal();
    }
}
