namespace Inference;

public static partial class Dist
{
    /// <summary>Student's t distribution of a vector, or of each row of a matrix.</summary>
    /// <param name="df">The degrees of freedom.</param>
    /// <param name="location">A scalar, a vector, or a matrix with a row for each row of the value.</param>
    /// <param name="scale">A symmetric, positive definite matrix, which tends to the covariance as df grows.</param>
    public static Distribution MultivariateStudentT(Expr df, Expr location, Expr scale) => EllipticalDistribution.Create(
        nameof(MultivariateStudentT), Argument.Positive("df", df).Value, Argument.Real("location", location), Argument.Real("scale", scale),
            isFactor: false);

    /// <summary>The multivariate Student's t distribution, by the lower triangular Cholesky factor of its scale matrix.</summary>
    public static Distribution MultivariateStudentTCholesky(Expr df, Expr location, Expr factor) => EllipticalDistribution.Create(
        nameof(MultivariateStudentTCholesky), Argument.Positive("df", df).Value, Argument.Real("location", location),
            Argument.Real("factor", factor), isFactor: true);
}
