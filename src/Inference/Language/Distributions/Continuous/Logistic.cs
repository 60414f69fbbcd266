using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The logistic distribution, whose CDF is InvLogit((x - location) / scale).</summary>
    public static Distribution Logistic(Expr location, Expr scale) => new LogisticDistribution(location, scale);

    private sealed class LogisticDistribution(Expr location, Expr scale)
        : LocationScaleDistribution(nameof(Logistic), Argument.Real("location", location), Argument.Positive("scale", scale))
    {
        protected override Expr StandardLogDensity(Expr z) => -Abs(z) - 2 * Log1pExp(-Abs(z));

        protected override Expr StandardLogTail(Expr z, bool upper) => -Log1pExp(upper ? z : -z);

        protected override double StandardQuantile(double form, double logit) => logit;
    }
}
