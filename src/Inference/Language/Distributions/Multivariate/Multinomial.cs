using Inference.Numerics;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of counts in classes, given their total, which is taken from the values.</summary>
    /// <param name="p">The classes' probabilities, which sum to 1: a vector, or a matrix with a row for each row of counts.</param>
    public static Distribution Multinomial(Expr p) => new MultinomialDistribution(null, p);

    /// <summary>The distribution of so many trials among classes with probabilities p.</summary>
    public static Distribution Multinomial(Expr trials, Expr p) =>
        new MultinomialDistribution(trials ?? throw new ArgumentNullException(nameof(trials)), p);

    private sealed class MultinomialDistribution(Expr? trials, Expr p)
        : CountsDistribution(nameof(Multinomial), trials, Argument.Simplex(nameof(Multinomial), "p", p))
    {
        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value) =>
            random.NextMultinomial(inputs[0], inputs[1..], value);

        protected override Distribution WithTrials(Expr total) => Multinomial(total, Classes);

        protected override Expr LogMassOf(Expr counts) => Densities.Multinomial(counts, Classes);
    }
}
