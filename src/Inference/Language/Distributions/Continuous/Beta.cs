using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The beta distribution of a share, with density in proportion to x^(a - 1) (1 - x)^(b - 1).</summary>
    public static Distribution Beta(Expr a, Expr b) => new BetaDistribution(a, b);

    private sealed class BetaDistribution(Expr a, Expr b) : Distribution(nameof(Beta), Argument.Positive("a", a), Argument.Positive("b", b))
    {
        private static readonly Support s_shares = Support.Probability with { IsOpen = true };

        internal override Support Support => s_shares;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.Beta(x, a, b);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            Special.InvLogit(IncompleteBeta.LogitQuantile(inputs[0], inputs[1], logit));

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            Math.Min(AboveZero(random.NextBeta(inputs[0], inputs[1])), Math.BitDecrement(1));

        private protected override Expr LogDensityAtBound(bool upper) =>
            upper ? Terms.PowerAtZero(b, Log(a)) : Terms.PowerAtZero(a, Log(b));

        private protected override Expr SlopeAtBound(bool upper) => upper ? a - 1 : 1 - b;

        private protected override Expr LogTail(Expr x, bool upper) => Primitives.LogBetaTail(a, b, Logit(x), upper);
    }
}
