using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Poisson distribution of a count with this mean.</summary>
    public static Distribution Poisson(Expr rate) => new PoissonDistribution(nameof(Poisson), rate, new("rate", rate, Support.NonNegative));

    /// <summary>The Poisson distribution, by the logarithm of its mean.</summary>
    public static Distribution PoissonLog(Expr logRate) =>
        new PoissonDistribution(nameof(PoissonLog), Exp(logRate), Argument.Extended("logRate", logRate));

    private sealed class PoissonDistribution(string name, Expr rate, Argument given) : Distribution(name, given)
    {
        internal override Support Support => Support.Count;

        internal override Argument[] DrawInputs => [new("rate", rate, Support.NonNegative)];

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.Poisson(x, rate);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double mean = inputs[0];
            return CountQuantile(
                (count, upper) => IncompleteGamma.Tail(count + 1, mean, Math.Log(mean), !upper), logit, mean, mean,
                double.PositiveInfinity);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => random.NextPoisson(inputs[0]);

        // The tails at 0 are written out: they keep their slope at a rate of 0, and truncation at 1 runs in vector code.
        private protected override Expr LogTail(Expr x, bool upper) =>
            Where(Equal(x, 0), upper ? Terms.LogRisk(Log(rate)) : -rate, Primitives.LogGammaTail(x + 1, rate, Log(rate), !upper));
    }
}
