using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// A vector of length 1, or a matrix of such rows: the direction of as many free numbers. Their own length is given the distribution that
/// it has for standard normals, so the sphere has no seam.
/// </summary>
internal sealed class UnitVectorConstraint : Constraint
{
    public static double LogArea(int length) => Math.Log(2) + (length / 2.0 * Math.Log(Math.PI)) - Special.LogGamma(length / 2.0);

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        (int width, Expr squares) = (Rows.Width(shape), Rows.Sums(Square(free)));
        return (free / Rows.Along(Sqrt(squares), width), (-0.5 * squares) + (LogArea(width) - (width * Special.LogSqrtTwoPi)));
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate) =>
        [.. value.Chunk(Rows.Width(shape)).SelectMany(row =>
            row.Select(x => IsAbout(Vectors.Dot(row, row), 1) ? x * Math.Sqrt(row.Length) : double.NaN))];
}
