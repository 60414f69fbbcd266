using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The gamma distribution, by its shape and rate: the mean is shape / rate.</summary>
    public static Distribution Gamma(Expr shape, Expr rate) =>
        new GammaDistribution(nameof(Gamma), shape, rate, [Argument.Positive("shape", shape), Argument.Positive("rate", rate)]);

    /// <summary>The chi-square distribution, which is Gamma(df / 2, 1 / 2).</summary>
    public static Distribution ChiSquare(Expr df) => new GammaDistribution(nameof(ChiSquare), df / 2, 0.5, [Argument.Positive("df", df)]);

    private sealed class GammaDistribution(string name, Expr shape, Expr rate, Argument[] signature) : Distribution(name, signature)
    {
        internal override Support Support => Support.Positive;

        internal override Argument[] DrawInputs => [Argument.Positive("shape", shape), Argument.Positive("rate", rate)];

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Densities.Gamma(x, Log(x), shape, rate);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            Math.Exp(IncompleteGamma.LogQuantile(inputs[0], logit) - Math.Log(inputs[1]));

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            AboveZero(inputs[0] < 1
                ? Math.Exp(random.NextLogGamma(inputs[0]) - Math.Log(inputs[1]))
                : random.NextGamma(inputs[0]) / inputs[1]);

        private protected override Expr LogDensityAtBound(bool upper) => Terms.PowerAtZero(shape, Log(rate));

        private protected override Expr SlopeAtBound(bool upper) => -rate;

        private protected override Expr LogTail(Expr x, bool upper) => Primitives.LogGammaTail(shape, rate * x, Log(rate) + Log(x), upper);
    }
}
