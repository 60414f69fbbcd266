using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The LKJ distribution of a correlation matrix, with density in proportion to its determinant to the power eta - 1.</summary>
    /// <param name="size">The number of rows and of columns.</param>
    /// <param name="eta">1 is uniform over correlation matrices, and more favours weak correlations.</param>
    public static Distribution Lkj(int size, Expr eta) => new LkjDistribution(nameof(Lkj), size, eta, isFactor: false);

    /// <summary>The distribution of the lower triangular Cholesky factor of an LKJ correlation matrix.</summary>
    /// <inheritdoc cref="Lkj" path="/param"/>
    public static Distribution LkjCholesky(int size, Expr eta) => new LkjDistribution(nameof(LkjCholesky), size, eta, isFactor: true);

    // Lewandowski, Kurowicka and Joe (2009): the partial correlations are independent, and symmetric beta on -1 to 1.
    private sealed class LkjDistribution(string name, int size, Expr eta, bool isFactor) : Distribution(
        name, Shape.Matrix(size, size), [], new("size", size, Support.Positive), Argument.Positive("eta", eta))
    {
        internal override CorrelationConstraint Constraint => new(size, isFactor);

        internal override Expr LogDensityInSupport(Expr x) => FromFactor(isFactor ? x : Cholesky(x));

        internal override Expr LogDensityAnywhere(Expr x) =>
            Where(Terms.Total([.. Conditions("x", x).Select(each => Sum(each.Allowed.Excludes(each.Value)))])!, double.NegativeInfinity,
                LogDensityInSupport(x));

        internal override void CheckData(string name, Expr values)
        {
            foreach (Argument condition in Conditions(name, values))
            {
                condition.Allowed.Check(condition.Name, Name, condition.Value, skipNaN: false);
            }
        }

        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
        {
            Span<double> factor = new double[value.Length];
            for (int row = 0; row < size; row++)
            {
                double left = 1;
                for (int column = 0; column < row; column++)
                {
                    double shape = inputs[1] + (size - 2 - column) / 2.0;
                    double free = (random.NextLogGamma(shape) - random.NextLogGamma(shape)) / 2;
                    factor[row * size + column] = left * Math.Tanh(free);
                    left /= Math.Cosh(free);
                }

                factor[row * (size + 1)] = AboveZero(left);
            }

            for (int i = 0; i < value.Length; i++)
            {
                (int row, int column) = Math.DivRem(i, size);
                value[i] = isFactor ? factor[i]
                    : row == column ? 1
                    : Vectors.Dot(factor.Slice(row * size, size), factor.Slice(column * size, size));
            }
        }

        private protected override Expr LogDensityOfParameter(Expr free, Expr value) =>
            FromFactor(isFactor ? value : Constraint.Factor(free).Factor);

        private Expr FromFactor(Expr factor)
        {
            double[] order = [.. Enumerable.Range(1, size - 1).Select(m => (double)m)];
            Expr powers = 2 * eta - 2 + (isFactor ? size - 1 - (Expr)order : 0);
            return Sum(powers * Log(Diagonal(factor)[1..])) - Dot(order, LogBeta(eta + ((Expr)order - 1) / 2, 0.5));
        }

        private Argument[] Conditions(string name, Expr x) => isFactor
            ? [.. EllipticalDistribution.FactorConditions(name, x),
                Argument.Condition($"The squared length of row {name}", RowSums(Square(x)), Support.About(1))]
            :
            [
                Argument.Condition($"The diagonal of {name}", Diagonal(x), Support.About(1)),
                EllipticalDistribution.CovarianceCondition(name, x),
            ];
    }
}
