using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The number of marked items among those drawn, without replacement, from so many marked and so many unmarked ones.</summary>
    public static Distribution Hypergeometric(Expr draws, Expr marked, Expr unmarked) =>
        new HypergeometricDistribution(draws, marked, unmarked);

    private sealed class HypergeometricDistribution(Expr draws, Expr marked, Expr unmarked) : Distribution(
        nameof(Hypergeometric),
        Argument.Count("draws", draws),
        Argument.Count("marked", marked),
        Argument.Count("unmarked", unmarked),
        Argument.Condition("marked + unmarked - draws", marked + unmarked - draws, Support.NonNegative))
    {
        internal override Support Support => field ??= new(Max(0, draws - unmarked), Min(draws, marked)) { IsDiscrete = true };

        // Two binomial counts, given their sum. Any p cancels, and this one keeps the terms small.
        internal override Expr LogDensityInSupport(Expr x)
        {
            Expr p = draws / Max(marked + unmarked, 1);
            return Densities.Binomial(x, marked, p) + Densities.Binomial(draws - x, unmarked, p)
                - Densities.Binomial(draws, marked + unmarked, p);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            random.NextHypergeometric(inputs[0], inputs[1], inputs[2]);

        // More than x marked items are fewer than draws - x unmarked ones.
        private protected override Expr LogTail(Expr x, bool upper) => Expr.Apply(
            Primitives.HypergeometricTail, upper ? draws - x - 1 : x, draws, upper ? unmarked : marked, upper ? marked : unmarked);
    }
}
