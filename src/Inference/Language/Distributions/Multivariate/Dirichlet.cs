using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Dirichlet distribution of shares that sum to 1. A parameter with this prior is a simplex.</summary>
    /// <param name="concentration">A vector with an element a share, or a matrix with such a row for each row of the value.</param>
    public static Distribution Dirichlet(Expr concentration) =>
        new DirichletDistribution(Argument.Vector(nameof(Dirichlet), "concentration", concentration, Support.Positive));

    private sealed class DirichletDistribution(Argument concentration)
        : Distribution(nameof(Dirichlet), Shape.Vector(concentration.Width), [], concentration)
    {
        internal override Support Support => Support.Positive;

        internal override Constraint Constraint => new SimplexConstraint();

        internal override Expr LogDensityInSupport(Expr x) => Densities.Dirichlet(Rows.Like(x, concentration.Value), concentration.Value);

        internal override Expr LogDensityAnywhere(Expr x) =>
            Where(Support.About(1).Excludes(Rows.Sums(x)), double.NegativeInfinity, base.LogDensityAnywhere(x));

        internal override void CheckData(string name, Expr values)
        {
            base.CheckData(name, values);
            Support.About(1).Check($"The sum of {name}", Name, Rows.Sums(values), skipNaN: true);
        }

        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
        {
            random.NextDirichlet(inputs, value);
            foreach (ref double share in value)
            {
                share = AboveZero(share);
            }
        }
    }
}
