using Inference.Common;
using Inference.Graph;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of a value that is 1 with probability p, and else 0.</summary>
    public static Distribution Bernoulli(Expr p) => new BernoulliDistribution(nameof(Bernoulli), p, Argument.Probability("p", p));

    /// <summary>The Bernoulli distribution, by the logit of its probability.</summary>
    public static Distribution BernoulliLogit(Expr logit) =>
        new BernoulliDistribution(nameof(BernoulliLogit), InvLogit(logit), Argument.Extended("logit", logit));

    private sealed class BernoulliDistribution(string name, Expr p, Argument given) : Distribution(name, given)
    {
        private static readonly Support s_bits = Support.Probability with { IsDiscrete = true };

        internal override Support Support => s_bits;

        internal override Argument[] DrawInputs => [Argument.Probability("p", p)];

        internal override bool HasQuantile => true;

        // Where each element has a logit of its own, one softplus serves both outcomes.
        internal override Expr LogDensityInSupport(Expr x) => (p.Rank > 0 || x is { Rank: 0, IsData: true })
            && p.Node.Is(Functions.InvLogit)
            ? -Log1pExp((1 - 2 * x) * Logit(p))
            : MultiplyUnlessZero(x, Log(p)) + MultiplyUnlessZero(1 - x, Log1m(p));

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            inputs[0] < 1 && Reaches(logit > 0 ? Math.Log(inputs[0]) : NearOne.Log1p(-inputs[0]), logit) ? 0 : 1;

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => random.NextDouble() < inputs[0] ? 1 : 0;

        private protected override Expr LogTail(Expr x, bool upper) => upper ? Log(p) : Log1m(p);
    }
}
