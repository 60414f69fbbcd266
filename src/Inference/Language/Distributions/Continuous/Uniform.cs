using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The uniform distribution between finite bounds, which may depend on other unknowns.</summary>
    public static Distribution Uniform(Expr lower, Expr upper) => new UniformDistribution(lower, upper);

    private sealed class UniformDistribution(Expr lower, Expr upper) : Distribution(
        nameof(Uniform),
        Argument.Real("lower", lower),
        Argument.Real("upper", upper),
        Argument.Condition("upper - lower", upper - lower, Support.Positive))
    {
        internal override Support Support => field ??= new(lower, upper);

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => -Log(upper - lower);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            Math.Clamp(inputs[0] * Special.InvLogit(-logit) + inputs[1] * Special.InvLogit(logit), inputs[0], inputs[1]);

        private protected override Expr LogTail(Expr x, bool upperTail)
        {
            (Expr tail, Expr rest) = upperTail ? (upper - x, x - lower) : (x - lower, upper - x);
            return -Log1pExp(Log(rest) - Log(tail));
        }
    }
}
