using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of counts in classes whose probabilities are Dirichlet. The total is taken from the values.</summary>
    /// <param name="concentration">A vector with an element a class, or a matrix with such a row for each row of counts.</param>
    public static Distribution DirichletMultinomial(Expr concentration) => new DirichletMultinomialDistribution(null, concentration);

    /// <summary>The distribution of so many trials among classes whose probabilities are Dirichlet.</summary>
    public static Distribution DirichletMultinomial(Expr trials, Expr concentration) =>
        new DirichletMultinomialDistribution(trials ?? throw new ArgumentNullException(nameof(trials)), concentration);

    private sealed class DirichletMultinomialDistribution(Expr? trials, Expr concentration) : CountsDistribution(
        nameof(DirichletMultinomial),
        trials,
        [Argument.Vector(nameof(DirichletMultinomial), "concentration", concentration, Support.Positive)])
    {
        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
        {
            double[] shares = new double[value.Length];
            random.NextDirichlet(inputs[1..], shares);
            random.NextMultinomial(inputs[0], shares, value);
        }

        protected override Distribution WithTrials(Expr total) => DirichletMultinomial(total, Classes);

        // Negative binomial counts, given their sum. Any common factor of the means cancels, and this one keeps the terms small.
        protected override Expr LogMassOf(Expr counts)
        {
            Expr total = Rows.Sums(counts), mean = Max(total, 1), sum = Rows.Sums(Classes), each = Rows.Like(Classes, counts);
            Expr means = each * Rows.Along(mean / sum, Event.Length);
            return Rows.Sums(Densities.NegativeBinomial(counts, means, each)) - Densities.NegativeBinomial(total, mean, sum);
        }
    }
}
