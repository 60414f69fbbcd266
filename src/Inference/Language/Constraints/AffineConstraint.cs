using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>The value is location + scale times the free numbers, which is the non-centred form of a hierarchy.</summary>
/// <param name="location">What is added.</param>
/// <param name="scale">What multiplies each element; or a lower triangular factor that multiplies each row.</param>
/// <param name="isFactor">Whether the scale is such a factor.</param>
internal sealed class AffineConstraint(Expr location, Expr scale, bool isFactor) : Constraint
{
    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape) => isFactor
        ? (Rows.Like(location, free) + MatMul(free, Transpose(scale)), (shape.Length / scale.Rows) * Sum(Log(Diagonal(scale))))
        : (location + scale * free, new(Nodes.Broadcast(Log(scale).Node, shape)));

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        Expr given = new(Nodes.Constant(value, shape));
        return evaluate(isFactor ? Whiten(given, location, scale) : (given - location) / scale);
    }

    /// <summary>The z for which x, or each of its rows, is location + factor z.</summary>
    public static Expr Whiten(Expr x, Expr location, Expr factor)
    {
        Expr residual = Rows.Like(x, location) - Rows.Like(location, x);
        return residual.Rank == 1 ? SolveTriangular(factor, residual) : Transpose(SolveTriangular(factor, Transpose(residual)));
    }
}
