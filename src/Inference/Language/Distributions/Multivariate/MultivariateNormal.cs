namespace Inference;

public static partial class Dist
{
    /// <summary>The normal distribution of a vector, or of each row of a matrix.</summary>
    /// <param name="mean">A scalar, a vector, or a matrix with a row for each row of the value.</param>
    /// <param name="covariance">A symmetric, positive definite matrix.</param>
    public static Distribution MultivariateNormal(Expr mean, Expr covariance) =>
        EllipticalDistribution.Create(
            nameof(MultivariateNormal), null, Argument.Real("mean", mean), Argument.Real("covariance", covariance), isFactor: false);

    /// <summary>The multivariate normal distribution, by the lower triangular Cholesky factor of its covariance.</summary>
    public static Distribution MultivariateNormalCholesky(Expr mean, Expr factor) =>
        EllipticalDistribution.Create(
            nameof(MultivariateNormalCholesky), null, Argument.Real("mean", mean), Argument.Real("factor", factor), isFactor: true);
}
