using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The size of a normal value with mean 0 and this standard deviation.</summary>
    public static Distribution HalfNormal(Expr sd) => new HalfNormalDistribution(sd);

    // Half the square of the standardised value is Gamma(½, 1).
    private sealed class HalfNormalDistribution(Expr sd) : Distribution(nameof(HalfNormal), Argument.Positive("sd", sd))
    {
        internal override Support Support => Support.NonNegative;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => -0.5 * Square(x / sd) - Log(sd) + (Special.LogTwo - Special.LogSqrtTwoPi);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            inputs[0] * Math.Exp(0.5 * (Special.LogTwo + IncompleteGamma.LogQuantile(0.5, logit)));

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => inputs[0] * Math.Abs(random.NextNormal());

        private protected override Expr LogTail(Expr x, bool upper) =>
            Primitives.LogGammaTail(0.5, 0.5 * Square(x / sd), 2 * (Log(x) - Log(sd)) - Special.LogTwo, upper);
    }
}
