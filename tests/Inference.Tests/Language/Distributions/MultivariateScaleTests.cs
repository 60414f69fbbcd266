using Inference.Common;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language.Distributions;

/// <summary>Distributions of vectors at huge and tiny arguments, against their closed forms.</summary>
public class MultivariateScaleTests
{
    [Theory]
    [InlineData(1e-100)]
    [InlineData(1)]
    [InlineData(1e100)]
    public void EllipticalDensitiesHoldAtAnyScale(double s)
    {
        // The covariance is s² [[4, 2], [2, 10]], whose determinant is 36 s⁴, and the point lies at a squared distance of 5.
        Expr factor = s * Stack([2, 0], [1, 3]), covariance = MatMul(factor, Transpose(factor)), centre = [s, -s], x =
            centre + (s * Stack(2, 7));
        double constant = -Math.Log(2 * Math.PI * 6) - (2 * Math.Log(s));
        Holds(constant - 2.5, MultivariateNormal(centre, covariance), x);
        Holds(constant - 2.5, MultivariateNormalCholesky(centre, factor), x);
        foreach (double df in new[] { 1e-8, 3, 1e15 })
        {
            double expected = constant - (((df / 2) + 1) * NearOne.Log1p(5 / df));
            Holds(expected, MultivariateStudentT(df, centre, covariance), x);
            Holds(expected, MultivariateStudentTCholesky(df, centre, factor), x);
        }
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e6)]
    public void WithTwoClassesTheyEqualTheirScalarSiblings(double size)
    {
        Holds(Beta(size, 3 * size).LogDensity(0.25).Evaluate()[0], Dirichlet([size, 3 * size]), [0.25, 0.75]);
        Holds(BetaBinomial(10, size, 3 * size).LogDensity(3).Evaluate()[0], DirichletMultinomial([size, 3 * size]), [3, 7]);
        Holds(Beta(size, size).LogDensity(0.5).Evaluate()[0] - Math.Log(2), Lkj(2, size), [[1, 0], [0, 1]]);
    }

    private static void Holds(double expected, Distribution distribution, Expr x) =>
        Near.Equal(expected, distribution.LogDensity(x).Evaluate()[0], 1e-9, what: distribution.ToString());
}
