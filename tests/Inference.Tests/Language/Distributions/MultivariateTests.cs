using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language.Distributions;

public class MultivariateTests
{
    private const int DrawCount = 20_000;

    private static readonly double[,] s_covariance = { { 4, -2 }, { -2, 1.25 } }, s_factor = { { 2, 0 }, { -1, 0.5 } };

    private static readonly Dictionary<string, Distribution> s_continuous = new Distribution[]
    {
        Dirichlet([2, 3, 5]), MultivariateNormal([1, 2], s_covariance), MultivariateNormalCholesky(3, s_factor),
            MultivariateStudentT(4, [1, 2], s_covariance),
        MultivariateStudentTCholesky(7, 0, s_factor), Lkj(3, 2), LkjCholesky(3, 1.5),
    }.ToDictionary(distribution => distribution.Name);

    public static TheoryData<string> Continuous => [.. s_continuous.Keys];

    [Theory]
    [MemberData(nameof(Continuous))]
    [Trait("Category", "Slow")]
    public void DensityIntegratesToOneAndDrawsFollowIt(string name) => CheckAgainstQuadrature(s_continuous[name], null);

    [Fact]
    public void ConditionedVectorsIntegrateToOneAndDrawsFollowThem()
    {
        CheckAgainstQuadrature(Normal(1, 0.7).SumToZero(), 3);
        CheckAgainstQuadrature(Gamma(3, 2).Ordered(), 2);
        CheckAgainstQuadrature(Mixture([0.3, 0.7], Dirichlet([2, 3, 5]), Dirichlet([6, 2, 2])), null);
    }

    [Fact]
    public void CountsSumToOneAndDrawsFollowThem()
    {
        double[][] outcomes =
            [.. from a in Enumerable.Range(0, 6) from b in Enumerable.Range(0, 6 - a) select new double[] { a, b, 5 - a - b }];
        var random = new RandomStream(1);
        foreach (Distribution distribution in new[] { Multinomial(5, [0.2, 0.3, 0.5]), DirichletMultinomial(5, [0.7, 2, 3]) })
        {
            double[] masses =
                Exp(distribution.LogDensity(Reshape(outcomes.SelectMany(row => row).ToArray(), outcomes.Length, 3))).Evaluate();
            double[][] draws = [.. Enumerable.Range(0, DrawCount).Select(_ => distribution.DrawValues(random))];
            Near.Equal(1, masses.Sum(), 1e-12);
            Assert.All(masses, (mass, i) =>
                Near.Equal(mass * DrawCount, draws.Count(draw => draw.SequenceEqual(outcomes[i])), 0, 5 * Math.Sqrt(mass * DrawCount) + 3));
            Assert.Equal(double.NegativeInfinity, distribution.LogDensity([1, 1, 1]).Number());
        }
    }

    [Fact]
    public void DiagonalNormalIsAProductOfNormals() => Near.Equal(
        Sum(Normal([1, 2], [2, 3]).LogDensity([0.5, -4])).Number(), MultivariateNormal([1, 2], DiagonalMatrix([4, 9])).LogDensity([0.5, -4])
            .Number(), 1e-14);

    [Fact]
    public void RowsOfAMatrixAreIndependentValuesWithExactGradients()
    {
        double[,] shares = { { 0.2, 0.8 }, { 0.5, 0.5 }, { 0.9, 0.1 } }, counts = { { 3, 0 }, { 2, 5 }, { 0, 0 } },
            large = { { 3e4, 1e4 }, { 2, 5 }, { 0, 0 } };
        var model = new Model();
        Expr each = model.Parameter("each", LogNormal(0, 1), length: 2, rows: 3), p = model.Parameter("p", Dirichlet(each));
        Expr factor = ScaleRows(model.Parameter("sd", HalfNormal(1), length: 2), model.Parameter("L", LkjCholesky(2, each[0, 0])));
        (Func<Expr, Distribution> Make, Expr Argument, double[,] Data)[] cases =
        [
            (Dirichlet, each, shares), (Multinomial, p, counts), (Multinomial, p, large), (DirichletMultinomial, each, counts),
                (DirichletMultinomial, each, large),
            (mean => MultivariateNormalCholesky(mean, factor), each, shares),
                (mean => MultivariateStudentT(each[1, 1], mean, MatMul(factor, Transpose(factor))), each, shares),
        ];
        var differences = new List<Expr>();
        foreach (var (make, argument, data) in cases)
        {
            model.Observe($"y{differences.Count}", make(argument), data);
            differences.Add(make(argument)
                .LogDensity(data) - Stack([.. Enumerable.Range(0, 3).Select(row => make(argument[row]).LogDensity(((Expr)data)[row]))]));
            differences.Add(make(argument[1]).LogDensity(data)[0] - make(argument[1]).LogDensity(((Expr)data)[0]));
        }

        model.Observe("class", Categorical(p), [1, 0, 1]);
        model.Observe("logit", CategoricalLogit(each), [1, 0, 1]);
        differences.Add(Categorical(p).LogDensity([1, 0, 1])[2] - Log(p[2, 1]));
        differences.Add(CategoricalLogit(each).LogDensity([1, 0, 1])[1] - LogSoftmax(each[1])[0]);
        Gradients.Check(model);
        Assert.All(Inference.Compiler.Interpreter.Evaluate(Concat([.. differences]).Node, Gradients.RandomPosition(model.ContinuousLength)),
            gap => Near.Equal(0, gap, 0, 1e-9));
    }

    // The trapezoid rule in asinh of the free numbers converges geometrically, heavy tails included.
    private static void CheckAgainstQuadrature(Distribution prior, int? length)
    {
        var model = new Model();
        Expr x = Flatten(model.Parameter("x", prior, length));
        model.Track("moments", Concat(Tanh(x), Square(Tanh(x)), Tanh(x[0] * x[^1] + x[1])));
        CompiledModel compiled = model.Compile();
        Inference.Graph.Evaluator recorder = compiled.Recorder.CreateEvaluator();
        (int steps, double reach) = compiled.Dimension == 2 ? (301, 7.0) : (41, 3.0);
        (double total, double step, double[] expected) = (0, 2 * reach / (steps - 1), new double[2 * x.Length + 1]);
        for (int cell = 0; cell < Math.Pow(steps, compiled.Dimension); cell++)
        {
            double[] at =
                [.. Enumerable.Range(0, compiled.Dimension).Select(axis => cell / (int)Math.Pow(steps, axis) % steps * step - reach)];
            double[] position = Array.ConvertAll(at, Math.Sinh);
            double weight =
                Math.Exp(Gradients.At(compiled, position).Value) * at.Aggregate(1.0, (product, t) => product * step * Math.Cosh(t));
            position.CopyTo(recorder.Continuous);
            recorder.Run();
            total += weight;
            Inference.Numerics.Vectors.AddScaled(expected, weight, recorder.Output[x.Length..]);
        }

        Near.Equal(1, total, 1e-6, what: "integral");
        Posterior draws = model.SamplePrior(DrawCount, seed: 1);
        Assert.All(expected, (moment, i) => Sampled.MeanIs(moment, draws.Draws($"moments[{i}]"), slack: 1e-4));
    }
}
