using Inference.Compiler;
using Inference.Graph;
using Inference.Tests.Language.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;

namespace Inference.Tests.Language.Constraints;

public class ConstraintTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[,] s_factor = { { 2, 0 }, { -1, 0.5 } };

    // Each prior, with the elements of its value that are the coordinates of its density. Null means volume within a plane.
    private static readonly Dictionary<string, (Distribution Prior, int? Length, int? Rows, Func<int, bool> IsCoordinate)> s_cases = new()
    {
        ["lower"] = (Flat().Bounded(lower: 2), 3, null, _ => true),
        ["upper"] = (Normal(0, 1).Truncated(upper: [-1, 2]), null, null, _ => true),
        ["interval"] = (Uniform([-1, 0], 5), null, null, _ => true),
        ["mixed bounds"] = (Normal(0, 1).Truncated([-Infinity, 0, 1, -Infinity], [Infinity, Infinity, 2, 3]), null, null, _ => true),
        ["simplex"] = (Dirichlet([1, 2, 3, 4]), null, null, i => i < 3),
        ["simplex rows"] = (Dirichlet([1, 2, 3]), null, 2, i => i % 3 < 2),
        ["wide simplex rows"] = (Dirichlet(Fn.Repeat(2, 70)), null, 2, i => i % 70 < 69),
        ["ordered"] = (Normal(0, 2).Ordered(), 4, null, _ => true),
        ["positive ordered"] = (Gamma([2, 3, 4], 1).Ordered(), null, null, _ => true),
        ["ordered below a bound"] = (Flat().Bounded(upper: 1).Ordered(), 3, null, _ => true),
        ["ordered shares"] = (Beta(2, 2).Ordered(), 3, null, _ => true),
        ["sum to zero"] = (Normal(0, 2).SumToZero(), 5, null, null),
        ["correlation factor"] = (LkjCholesky(4, 2), null, null, i => i % 4 < i / 4),
        ["correlation"] = (Lkj(4, 0.8), null, null, i => i % 4 < i / 4),
        ["covariance"] = (Wishart(4, Fn.DiagonalMatrix([1, 2, 3])), null, null, i => i % 3 <= i / 3),
        ["covariance factor"] = (InverseWishartCholesky(3, s_factor), null, null, i => i != 1),
        ["non-centred"] = (StudentT(4, 1, 3).NonCentered(), 3, null, _ => true),
        ["non-centred rows"] = (MultivariateNormalCholesky([1, 2], s_factor).NonCentered(), null, 3, _ => true),
        ["non-centred vector"] = (MultivariateStudentTCholesky(5, [1, 2], s_factor).NonCentered(), null, null, _ => true),
    };

    public static TheoryData<string> Names => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void DensityIsThePriorAtTheValueTimesTheJacobianAndTheMapInverts(string name)
    {
        var (prior, length, rows, isCoordinate) = s_cases[name];
        var model = new Model();
        Expr x = model.Parameter("x", prior, length, rows: rows);
        double[] position = Gradients.RandomPosition(model.ContinuousLength), value = Interpreter.Evaluate(x.Node, position);
        int[] coordinates = [.. Enumerable.Range(0, x.Length).Where(isCoordinate ?? (_ => true))];
        Matrix<double> slopes = Matrix<double>.Build.DenseOfColumnArrays(position.Select((_, k) =>
            Moved(k, 1e-5).Zip(Moved(k, -1e-5), (up, down) => (up - down) / 2e-5).ToArray()));
        double logJacobian = slopes.QR().R.Diagonal().Sum(entry => Math.Log(Math.Abs(entry)));

        double logPrior = prior.LogDensity(new(Nodes.Constant(value, x.Shape))).Evaluate().Sum();
        Near.Equal(logPrior + logJacobian, Gradients.At(model.Compile(), position).Value, 0, 1e-7);
        Assert.All(model.Unknowns.First().Constraint.Unconstrain(value, x.Shape, bound => bound.Evaluate()), (free, i) =>
            Near.Equal(position[i], free, 0, 1e-11));
        Gradients.Check(model);

        IEnumerable<double> Moved(int k, double step) =>
            Interpreter.Evaluate(Fn.Flatten(x)[coordinates].Node, [.. position.Select((free, i) => i == k ? free + step : free)]);
    }

    [Fact]
    public void BoundsMayDependOnOtherUnknowns()
    {
        var model = new Model();
        Expr a = model.Parameter("a", Flat().Bounded(0, 1));
        model.Parameter("b", Flat().Bounded(0, 1 - a));

        // Flat jointly on the triangle, so only Jacobians remain: a (1 - a), and (1 - a) s (1 - s).
        Exact.Holds(model, [0, 0], Math.Log(1.0 / 32), -0.5, 0);
        Exact.Holds(model, [800, 0], -1600 - Math.Log(4), -2, 0);
    }

    [Fact]
    public void LargeCorrelationFactorKeepsItsLastDiagonal()
    {
        var model = new Model();
        Expr factor = model.Parameter("L", LkjCholesky(40, 2));
        double[] position = [.. Enumerable.Repeat(2.0, 780)];
        Near.Equal(3.612319157241552e-23, Interpreter.Evaluate(factor[39, 39].Node, position)[0], 1e-12);
        CompiledModel[] backEnds = Gradients.BothBackEnds(model);
        Gradients.Agree(backEnds[0], backEnds[1], position);
    }

    [Theory]
    [InlineData(20, -38.61370563888011)]
    [InlineData(-800, -1598.613705638880)]
    public void CorrelationNearOneKeepsItsJacobian(double free, double logJacobian)
    {
        foreach (Distribution prior in new[] { LkjCholesky(2, 1), Lkj(2, 1) })
        {
            var model = new Model();
            model.Parameter("L", prior);
            Exact.Holds(model, [free], logJacobian - Math.Log(2), -2 * Math.Sign(free));
        }
    }

    [Fact]
    public void NonCentringKeepsItsDigitsAtATinyScale()
    {
        var model = new Model();
        model.Parameter("theta", Normal(1e6, model.Parameter("tau", LogNormal(-800, 1))).NonCentered());
        Exact.Holds(model, [-800, 2], -2 - Math.Log(Math.Tau), 0, -2);
    }

    [Fact]
    public void OneElementLeavesNoFreeNumber()
    {
        var model = new Model();
        Expr all = Fn.Concat(
            model.Parameter("p", Dirichlet([2.0])), model.Parameter("s", Normal(0, 1).SumToZero(), length: 1),
                model.Parameter("L", LkjCholesky(1, 2))[0]);
        model.Parameter("o", Normal(0, 1).Ordered(), length: 1);
        Assert.Equal([1, 0, 1], Interpreter.Evaluate(all.Node, [0]));
        Exact.Holds(model, [1], -1.418938533204673, -1);
    }
}
