using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The number of successes in independent trials, each with probability p.</summary>
    public static Distribution Binomial(Expr trials, Expr p) =>
        new BinomialDistribution(nameof(Binomial), trials, p, Argument.Probability("p", p));

    /// <summary>The binomial distribution, by the logit of its probability.</summary>
    public static Distribution BinomialLogit(Expr trials, Expr logit) =>
        new BinomialDistribution(nameof(BinomialLogit), trials, InvLogit(logit), Argument.Extended("logit", logit));

    private sealed class BinomialDistribution(string name, Expr trials, Expr p, Argument given)
        : Distribution(name, Argument.Count("trials", trials), given)
    {
        internal override Support Support => field ??= new(0, trials) { IsDiscrete = true };

        internal override Argument[] DrawInputs => [Argument.Count("trials", trials), Argument.Probability("p", p)];

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.Binomial(x, trials, p);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double n = inputs[0], chance = inputs[1], logOdds = Math.Log(chance / (1 - chance));
            return CountQuantile(
                (count, upper) => IncompleteBeta.Tail(count + 1, n - count, logOdds, !upper), logit, n * chance, n * chance * (1 - chance),
                n);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => random.NextBinomial(inputs[0], inputs[1]);

        // A tail of one term is written out, which keeps its slope at a p of 0 or 1.
        private protected override Expr LogTail(Expr x, bool upper) => Where(
            Equal(x, upper ? trials - 1 : 0),
            trials * (upper ? Log(p) : Log1m(p)),
            Primitives.LogBetaTail(x + 1, trials - x, Logit(p), !upper));
    }
}
