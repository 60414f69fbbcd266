using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The number of successes in trials that share one probability from Beta(a, b).</summary>
    public static Distribution BetaBinomial(Expr trials, Expr a, Expr b) => new BetaBinomialDistribution(trials, a, b);

    private sealed class BetaBinomialDistribution(Expr trials, Expr a, Expr b)
        : Distribution(nameof(BetaBinomial), Argument.Count("trials", trials), Argument.Positive("a", a), Argument.Positive("b", b))
    {
        internal override Support Support => field ??= new(0, trials) { IsDiscrete = true };

        // Two negative binomial counts, given their sum. Any common factor of the means cancels, and this one keeps the terms small.
        internal override Expr LogDensityInSupport(Expr x)
        {
            Expr mean = Max(trials, 1), factor = mean / (a + b);
            return Densities.NegativeBinomial(x, a * factor, a) + Densities.NegativeBinomial(trials - x, b * factor, b)
                - Densities.NegativeBinomial(trials, mean, a + b);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            random.NextBinomial(inputs[0], random.NextBeta(inputs[1], inputs[2]));

        // More than x successes are fewer than trials - x failures.
        private protected override Expr LogTail(Expr x, bool upper) =>
            Expr.Apply(Primitives.BetaBinomialTail, upper ? trials - x - 1 : x, trials, upper ? b : a, upper ? a : b);
    }
}
