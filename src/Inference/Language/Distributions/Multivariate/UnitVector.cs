using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The uniform distribution of a direction: a vector of length 1 with so many elements, at least two.</summary>
    public static Distribution UnitVector(int length) => new UnitVectorDistribution(length);

    private sealed class UnitVectorDistribution(int length)
        : Distribution(nameof(UnitVector), Shape.Vector(length), [], new Argument("length", length, new Support(2)))
    {
        internal override Constraint Constraint => new UnitVectorConstraint();

        internal override Expr LogDensityInSupport(Expr x) => -UnitVectorConstraint.LogArea(length);

        internal override Expr LogDensityAnywhere(Expr x) =>
            Where(Support.About(1).Excludes(Rows.Sums(Square(x))), double.NegativeInfinity, LogDensityInSupport(x));

        internal override void CheckData(string name, Expr values) =>
            Support.About(1).Check($"The squared length of {name}", Name, Rows.Sums(Square(values)), skipNaN: true);

        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
        {
            foreach (ref double element in value)
            {
                element = random.NextNormal();
            }

            double norm = Math.Sqrt(Vectors.Dot(value, value));
            foreach (ref double element in value)
            {
                element /= norm;
            }
        }
    }
}
