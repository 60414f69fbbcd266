using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>Equal chances for the whole numbers from lower to upper, both included.</summary>
    public static Distribution DiscreteUniform(Expr lower, Expr upper) => new DiscreteUniformDistribution(lower, upper);

    private sealed class DiscreteUniformDistribution(Expr lower, Expr upper) : Distribution(
        nameof(DiscreteUniform),
        new Argument("lower", lower, Support.Whole),
        new Argument("upper", upper, Support.Whole),
        Argument.Condition("upper - lower", upper - lower, Support.NonNegative))
    {
        internal override Support Support => field ??= new(lower, upper) { IsDiscrete = true };

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => -Log(upper - lower + 1);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double count = inputs[1] - inputs[0] + 1, reached = count * Special.InvLogit(logit);
            return inputs[0] + Math.Clamp(Math.Ceiling(reached - Math.Min(1e-13 * reached, 1e-6)) - 1, 0, count - 1);
        }

        private protected override Expr LogTail(Expr x, bool upperTail) =>
            -Log1p(upperTail ? (x - lower + 1) / (upper - x) : (upper - x) / (x - lower + 1));
    }
}
