using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The negative binomial distribution of a count, whose variance is mean + mean² / dispersion.</summary>
    public static Distribution NegativeBinomial(Expr mean, Expr dispersion) => new NegativeBinomialDistribution(mean, dispersion);

    private sealed class NegativeBinomialDistribution(Expr mean, Expr dispersion)
        : Distribution(nameof(NegativeBinomial), new("mean", mean, Support.NonNegative), Argument.Positive("dispersion", dispersion))
    {
        internal override Support Support => Support.Count;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.NegativeBinomial(x, mean, dispersion);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double mu = inputs[0], phi = inputs[1], logOdds = Math.Log(mu) - Math.Log(phi);
            return CountQuantile(
                (count, upper) => IncompleteBeta.Tail(count + 1, phi, logOdds, !upper), logit, mu, mu + mu * mu / phi,
                double.PositiveInfinity);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            random.NextPoisson(inputs[0] * (random.NextGamma(inputs[1]) / inputs[1]));

        private protected override Expr LogTail(Expr x, bool upper)
        {
            Expr tail = Primitives.LogBetaTail(x + 1, dispersion, Log(mean) - Log(dispersion), !upper);
            return upper ? tail : Where(Equal(x, 0), LogDensityInSupport(0), tail);
        }
    }
}
