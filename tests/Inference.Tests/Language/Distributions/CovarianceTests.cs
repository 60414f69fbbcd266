using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language.Distributions;

public class CovarianceTests
{
    private static readonly double[,] s_scale = { { 2, 0.5, -0.3 }, { 0.5, 1, 0.2 }, { -0.3, 0.2, 1.5 } };
    private static readonly double[,] s_value = { { 3, -1, 0.4 }, { -1, 2, 0.1 }, { 0.4, 0.1, 0.7 } };

    [Fact]
    public void DensitiesAgreeWithMathNet()
    {
        Matrix<double> scale = Matrix<double>.Build.DenseOfArray(s_scale), x = Matrix<double>.Build.DenseOfArray(s_value);
        double plain = new MathNet.Numerics.Distributions.Wishart(4.5, scale).Density(x);
        double inverse = new MathNet.Numerics.Distributions.InverseWishart(4.5, scale).Density(x);
        Near.Equal(Math.Log(plain), Wishart(4.5, s_scale).LogDensity(s_value).Evaluate()[0], 1e-12);
        Near.Equal(Math.Log(inverse), InverseWishart(4.5, s_scale).LogDensity(s_value).Evaluate()[0], 1e-12);
        Assert.Equal([double.NegativeInfinity], Wishart(4.5, s_scale).LogDensity(-(Expr)s_value).Evaluate());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFactorHasTheDensityOfItsMatrixOnTheFreeScale(bool inverse)
    {
        (Model matrix, Model factor) = (new(), new());
        matrix.Parameter("x", inverse ? InverseWishart(5, s_scale) : Wishart(5, s_scale));
        factor.Parameter("x", inverse ? InverseWishartCholesky(5, Cholesky(s_scale)) : WishartCholesky(5, Cholesky(s_scale)));
        Gradients.Agree(matrix.Compile(), factor.Compile(), Gradients.RandomPosition(6));
    }

    [Theory]
    [InlineData(false, 2.5, 2.5)]
    [InlineData(true, 12, 1 / 8.0)]
    public void DrawsHaveTheRightMean(bool inverse, double df, double multiple)
    {
        (Distribution distribution, var random) = (inverse ? InverseWishart(df, s_scale) : Wishart(df, s_scale), new RandomStream(1));
        double[][] draws = [.. Enumerable.Range(0, 4000).Select(_ => distribution.DrawValues(random))];
        for (int i = 0; i < 9; i++)
        {
            double mean = draws.Average(draw => draw[i]), variance = draws.Average(draw => Math.Pow(draw[i] - mean, 2));
            Near.MonteCarlo(multiple * s_scale[i / 3, i % 3], mean, Math.Sqrt(variance / draws.Length));
        }
    }

    [Fact]
    public void EveryArgumentHasItsGradient()
    {
        var model = new Model();
        Expr df = 2 + model.Parameter("df", Gamma(2, 1)), scale = model.Parameter("scale", FlatCovariance(3));
        model.Observe("a", Wishart(df, scale), s_value);
        model.Observe("b", InverseWishart(df, scale), s_value);
        model.AddLogDensity(model.Parameter("direction", UnitVector(3), rows: 2)[1] * scale[0]);
        Gradients.Check(model);
    }

    [Fact]
    public void ADirectionHasItsExactPosterior()
    {
        // With a density in proportion to exp(2 x) on the sphere, the mean of x is coth 2 - 1/2.
        var model = new Model();
        model.AddLogDensity(2 * model.Parameter("u", UnitVector(3))[0]);
        ParameterSummary x = model.Sample(new() { Seed = 1, Chains = 2 }).Summary()["u[0]"];
        Near.MonteCarlo((1 / Math.Tanh(2)) - 0.5, x.Mean, x.McseMean);
        Near.Equal(-Math.Log(4 * Math.PI), UnitVector(3).LogDensity(UnitVector(3).DrawValues(new(1))).Evaluate()[0], 1e-12);
    }

    [Fact]
    public void MistakesAreNamed()
    {
        Assert.Equal("df is 2, but Wishart needs a value above 2.", Assert.Throws<ModelException>(() => Wishart(2, s_scale)).Message);
        Assert.Contains(
            "positive definite", Assert.Throws<ModelException>(() => Wishart(4, -(Expr)s_scale)).Message, StringComparison.Ordinal);
        Assert.Throws<ModelException>(() => new Model().Observe("x", InverseWishart(4, s_scale), -(Expr)s_value));
        Assert.Throws<ModelException>(() => new Model().Observe("x", UnitVector(2), [1, 1]));
    }
}
