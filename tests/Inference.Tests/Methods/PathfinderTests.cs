using Inference.Benchmarks.Trust;
using Inference.Optimisation;
using Inference.Tests.Sampling;
using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;

namespace Inference.Tests.Methods;

public class PathfinderTests
{
    [Fact]
    public void TheFactorsGiveTheNormalDistributionOfTheBfgsFormula()
    {
        (double[] Move, double[] Fall)[] steps = [([1, 0.5, -1], [2, 0.1, -0.3]), ([0.2, -1, 0.4], [0.5, -3, 1])];
        double[] position = [1, 2, 3], gradient = [0.3, -0.2, 0.5], variances = [0.5, 2, 1], point = new double[3];
        Matrix<double> covariance = Matrix<double>.Build.DenseOfDiagonalArray(variances);
        foreach ((Vector<double> s, Vector<double> y) in steps.Select(step => (Of(step.Move), Of(step.Fall))))
        {
            Matrix<double> projection = Matrix<double>.Build.DenseIdentity(3) - (s.OuterProduct(y) / (s * y));
            covariance = (projection * covariance * projection.Transpose()) + (s.OuterProduct(s) / (s * y));
        }

        var normal = new SecantNormal(position, gradient, variances, steps);
        double drawn = normal.Draw(new RandomStream(1), point);

        Vector<double> gap = Of(point) - Of(position) - (covariance * Of(gradient));
        double expected = -((gap * covariance.Solve(gap)) + Math.Log((2 * Math.PI * covariance).Determinant())) / 2;
        Near.Equal(expected, drawn, 1e-12);
        Near.Equal(expected, normal.LogDensity(point, new double[3]), 1e-12);

        static Vector<double> Of(double[] values) => Vector<double>.Build.Dense(values);
    }

    [Theory]
    [InlineData("correlation 0.99")]
    [InlineData("Poisson rate")]
    [InlineData("logistic regression")]
    [InlineData("one change point")]
    [InlineData("regression with two roots")]
    [InlineData("1,000 normals")]
    public void ItIsRightWhereEachModeIsAboutNormal(string name)
    {
        Problem problem = Problem.All.Single(each => each.Name == name);
        var model = new Model();
        problem.Declare(model);

        Posterior posterior = model.SamplePathfinder(draws: 1000, seed: 1);

        Assert.True(problem.IsRight(posterior));
        Assert.False(posterior.IsChain);
        Assert.Contains(posterior.Findings, finding => finding.Kind is "approximate-draws" or "poor-approximation");
        Assert.Equal(posterior.ParetoK > 0.7, posterior.Warnings.Count > 0);
    }

    [Fact]
    public void AFunnelIsWarnedOf()
    {
        Posterior posterior = Sampler.SamplePathfinder(TestDensity.Funnel(10), seed: 1);
        Assert.Contains(posterior.Findings, finding => finding is { Kind: "poor-approximation", Severity: FindingSeverity.Warning });
    }

    [Fact]
    public void ASeedRepeatsItsDrawsAndATokenStopsIt()
    {
        TestDensity density = TestDensity.Normal(0.01, 1, 100);
        Posterior first = Sampler.SamplePathfinder(density);

        PosteriorAssert.Identical(first, Sampler.SamplePathfinder(density, seed: first.Seed));
        Near.Equal(100, Sampler.SamplePathfinder(density, seed: 1).Summary()["x[2]"].Sd, 0.1);
        Assert.Throws<OperationCanceledException>(() => Sampler.SamplePathfinder(density, cancellationToken: new(canceled: true)));
    }

    [Fact]
    public void ADiscreteUnknownThatIsNotSummedOutIsRefused()
    {
        var model = new Model();
        model.Parameter("count", Poisson(model.Parameter("rate", Gamma(2, 1))));
        Assert.Contains("count needs another step", Assert.Throws<ModelException>(() => model.SamplePathfinder()).Message);
    }
}
