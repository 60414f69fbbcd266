using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Wishart distribution of a covariance or precision matrix, whose mean is df times the scale.</summary>
    /// <param name="df">The degrees of freedom, above the number of rows less 1.</param>
    /// <param name="scale">A symmetric, positive definite matrix.</param>
    public static Distribution Wishart(Expr df, Expr scale) => WishartDistribution.Create(nameof(Wishart), df, scale, false, false);

    /// <summary>
    /// The distribution of a matrix whose inverse is Wishart with the inverse scale. Its mean is scale / (df - rows - 1).
    /// </summary>
    /// <inheritdoc cref="Wishart" path="/param"/>
    public static Distribution InverseWishart(Expr df, Expr scale) =>
        WishartDistribution.Create(nameof(InverseWishart), df, scale, isInverse: true, isFactor: false);

    /// <summary>The distribution of the lower triangular Cholesky factor of a Wishart matrix.</summary>
    /// <param name="df">The degrees of freedom, above the number of rows less 1.</param>
    /// <param name="scale">The Cholesky factor of the scale matrix.</param>
    public static Distribution WishartCholesky(Expr df, Expr scale) =>
        WishartDistribution.Create(nameof(WishartCholesky), df, scale, isInverse: false, isFactor: true);

    /// <summary>The distribution of the lower triangular Cholesky factor of an inverse Wishart matrix.</summary>
    /// <inheritdoc cref="WishartCholesky" path="/param"/>
    public static Distribution InverseWishartCholesky(Expr df, Expr scale) =>
        WishartDistribution.Create(nameof(InverseWishartCholesky), df, scale, isInverse: true, isFactor: true);

    private sealed class WishartDistribution(string name, Expr df, Expr root, bool isInverse, bool isFactor, Argument[] arguments)
        : CovarianceDistribution(name, root.Rows, isFactor, arguments)
    {
        internal override Argument[] DrawInputs => [Argument.Positive("df", df), new("factor", root, Support.Real, 2)];

        public static WishartDistribution Create(string name, Expr df, Expr scale, bool isInverse, bool isFactor)
        {
            var given = new Argument(nameof(scale), scale, Support.Real, 2);
            if (scale.Rank != 2 || scale.Rows != scale.Columns || scale.Length == 0)
            {
                throw new ModelException($"{name} needs a square matrix as its scale, but got {scale.Shape}.");
            }

            Argument[] conditions = isFactor
                ? EllipticalDistribution.FactorConditions(nameof(scale), scale)
                : [EllipticalDistribution.CovarianceCondition(nameof(scale), scale) with { Rank = 1 }];
            var freedom = new Argument(nameof(df), df, new Support(scale.Rows - 1) { IsOpen = true });
            return new(name, df, isFactor ? scale : Cholesky(scale), isInverse, isFactor, [freedom, given, .. conditions]);
        }

        // Bartlett: the factor is the scale's times a triangle A of normals with chi variates on its diagonal. For the inverse it is the
        // scale's times the inverse of A, whose degrees of freedom then rise down the diagonal.
        internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
        {
            int n = Event.Rows;
            double[] triangle = new double[n * n], factor = new double[n * n];
            for (int row = 0; row < n; row++)
            {
                for (int column = 0; column < row; column++)
                {
                    triangle[(column * n) + row] = random.NextNormal();
                }

                double freedom = inputs[0] - (isInverse ? n - 1 - row : row);
                triangle[row * (n + 1)] = AboveZero(Math.Exp((Special.LogTwo + random.NextLogGamma(freedom / 2)) / 2));
            }

            for (int row = 0; row < n; row++)
            {
                ReadOnlySpan<double> scale = inputs.Slice(1 + (row * n), n);
                Span<double> own = factor.AsSpan(row * n, n);
                for (int column = row; column >= 0; column--)
                {
                    ReadOnlySpan<double> down = triangle.AsSpan(column * n, n);
                    own[column] = isInverse ? (scale[column] - Vectors.Dot(own, down)) / down[column] : Vectors.Dot(scale, down);
                }
            }

            for (int i = 0; i < value.Length; i++)
            {
                value[i] = IsFactor ? factor[i] : Vectors.Dot(factor.AsSpan(i / n * n, n), factor.AsSpan(i % n * n, n));
            }
        }

        protected override Expr LogDensityOfProduct(Expr factor)
        {
            int n = Event.Rows;
            Expr logs = Sum(Log(Diagonal(factor))), logRatio = logs - Sum(Log(Diagonal(root)));
            Expr trace = Sum(Square(isInverse ? SolveTriangular(factor, root) : SolveTriangular(root, factor)));
            Expr logGamma = (n * (n - 1) / 4.0 * Math.Log(Math.PI)) + Sum(LogGamma((df - Enumerable.Range(0, n).ToExpr()) / 2));
            return (df * ((isInverse ? -logRatio : logRatio) - (n * Special.LogTwo / 2))) - ((n + 1) * logs) - (trace / 2) - logGamma;
        }
    }
}
