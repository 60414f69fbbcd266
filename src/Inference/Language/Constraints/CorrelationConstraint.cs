using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// A correlation matrix or its Cholesky factor. The free numbers, row by row below the diagonal, are the inverse tanh of partial
/// correlations. What is left of each row's unit length is kept as a running log, so it never rounds to 0.
/// </summary>
internal sealed class CorrelationConstraint(int size, bool isFactor) : Constraint
{
    public override Shape FreeShape(Shape shape) => Shape.Vector(size * (size - 1) / 2);

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        (Expr factor, Expr logJacobian) = Factor(free);
        if (isFactor)
        {
            return (factor, logJacobian);
        }

        double[] powers = [.. Enumerable.Range(0, size).Select(i => size - 1.0 - i)];
        Expr product = Where(DiagonalMatrix(Repeat(1, size)), 1, MatMul(factor, Transpose(factor)));
        return (product, logJacobian + Dot(powers, Log(Diagonal(factor))));
    }

    /// <summary>The Cholesky factor, and the log Jacobian of the map to its elements below the diagonal.</summary>
    public (Expr Factor, Expr LogJacobian) Factor(Expr free)
    {
        int[] cells = [.. Enumerable.Range(0, size * size).Where(i => i % size < i / size)];
        Expr logSech = Special.LogTwo - free - Log1pExp(-2 * free);
        Expr spent = Rows.RunningSums(new(Nodes.Scatter(logSech.Node, Indices.Of(cells), Shape.Matrix(size, size))));
        Expr logLeft = Flatten(Rows.Pad(spent[.., ..^1], 0, atEnd: false))[cells];

        // The diagonal stays a part of its own, so that the compiler finds its logs.
        Expr parts = Concat(Exp(Diagonal(spent)), Tanh(free) * Exp(logLeft), 0);
        Indices layout = Indices.From(size * size, i => (i / size, i % size) switch
        {
            var (row, column) when column < row => size + row * (row - 1) / 2 + column,
            var (row, column) => column == row ? row : parts.Length - 1,
        });
        return (new(Nodes.Gather(parts.Node, layout, Shape.Matrix(size, size))), Sum(2 * logSech + logLeft));
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        double[] factor = isFactor
            ? value
            : Cholesky(new(Nodes.Constant(value, shape))).Evaluate(), free = new double[size * (size - 1) / 2];
        bool allowed = true;
        for (int row = 0; row < size; row++)
        {
            // tanh y is an element over the length of the row from there on, so sinh y is that element over the length of the rest.
            double rest = factor[row * (size + 1)];
            allowed &= rest > 0 && !factor.AsSpan(row * (size + 1) + 1, size - 1 - row).ContainsAnyExcept(0.0);
            for (int column = row - 1; column >= 0; rest = double.Hypot(rest, factor[row * size + column--]))
            {
                free[row * (row - 1) / 2 + column] = Math.Asinh(factor[row * size + column] / rest);
            }

            allowed &= IsAbout(rest, 1);
        }

        return allowed ? free : Array.ConvertAll(free, _ => double.NaN);
    }
}
