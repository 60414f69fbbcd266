using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// A covariance matrix or its Cholesky factor. The free numbers are the factor's lower triangle, row by row, with the logs of its diagonal.
/// </summary>
internal sealed class CovarianceConstraint(int size, bool isFactor) : Constraint
{
    private int[] Diagonal => [.. Enumerable.Range(0, size).Select(row => Place(row, row))];

    /// <summary>The log Jacobian of the map from a factor to the lower triangle of its product with its transpose.</summary>
    public static Expr LogJacobianOfProduct(Expr logDiagonal) =>
        (logDiagonal.Length * Math.Log(2))
            + Dot(Enumerable.Range(0, logDiagonal.Length).Select(i => logDiagonal.Length - i).ToExpr(), logDiagonal);

    public override Shape FreeShape(Shape shape) => Shape.Vector(size * (size + 1) / 2);

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        (Expr factor, Expr logs) = (Factor(free), free[Diagonal]);
        return isFactor ? (factor, Sum(logs)) : (MatMul(factor, Transpose(factor)), Sum(logs) + LogJacobianOfProduct(logs));
    }

    // The diagonal stays a part of its own, so that the compiler finds its logs.
    public Expr Factor(Expr free)
    {
        Expr parts = Concat(Exp(free[Diagonal]), free, 0);
        Indices layout = Indices.From(size * size, i => (i / size, i % size) switch
        {
            var (row, column) when column < row => size + Place(row, column),
            var (row, column) => column == row ? row : parts.Length - 1,
        });
        return new(Nodes.Gather(parts.Node, layout, Shape.Matrix(size, size)));
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        double[] factor = isFactor ? value : Cholesky(new(Nodes.Constant(value, shape))).Evaluate();
        bool isLower = factor.Where((_, i) => i % size > i / size).All(cell => cell == 0);
        return [.. Enumerable.Range(0, size * size).Where(i => i % size <= i / size)
            .Select(i => (isLower ? 0 : double.NaN) + (i % size == i / size ? Math.Log(factor[i]) : factor[i]))];
    }

    private static int Place(int row, int column) => (row * (row + 1) / 2) + column;
}
