using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class StructureTests
{
    private static readonly double[,] s_matrix = { { 1, 2, 3 }, { 4, 5, 6 } };

    [Fact]
    public void IndexingPicksWhatItNames()
    {
        Expr m = s_matrix, v = new double[] { 10, 20, 30 };
        Assert.Equal([4, 5, 6], m[1].Evaluate());
        Assert.Equal([2, 5], m[.., 1].Evaluate());
        Assert.Equal([6], m[1, 2].Evaluate());
        Assert.Equal([2, 3, 5, 6], m[.., 1..].Evaluate());
        Assert.Equal([30, 10, 30], v[[2, 0, 2]].Evaluate());
        Assert.Equal([30], v[^1].Evaluate());
        Assert.Equal([10, 20], v[..^1].Evaluate());
        Assert.Equal([4, 5, 6], m[(Expr)1].Evaluate());
        Assert.Equal([1, 4, 2, 5, 3, 6], Transpose(m).Evaluate());
    }

    [Fact]
    public void ArrayFunctionsGiveWorkedAnswers()
    {
        Assert.Equal([14, 32], MatMul(s_matrix, [1, 2, 3]).Evaluate());
        Assert.Equal([9, 12, 15], MatMul([1, 2], s_matrix).Evaluate());
        Assert.Equal([14, 32, 32, 77], MatMul(s_matrix, Transpose(s_matrix)).Evaluate());
        Assert.Equal([4, 0, 2], SumByGroup([1, 2, 3], new[] { 0, 2, 0 }, 3).Evaluate());
        Assert.Equal([1, 3, 6], CumulativeSum([1, 2, 3]).Evaluate());
        Assert.Equal([2, 0, 1, 3], Cholesky([[4, 2], [2, 10]]).Evaluate());
        Assert.Equal([1, 2], SolveTriangular([[2, 0], [1, 3]], [2, 7]).Evaluate());
        Assert.Equal([1, 2], SolveTriangular([[2, 0], [1, 3]], [4, 6], transpose: true).Evaluate());
        Assert.Equal([3, 8, 19], Scan(1, [1, 2, 3], (state, x) => (2 * state) + x).Evaluate());
        Assert.Equal([1, 1, 1, 2, 2, 3], Scan([0, 1], [0, 0, 0], (pair, _) => [pair[1], Sum(pair)]).Evaluate());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(19)]
    public void MatrixOperationsHaveExactGradients(int n)
    {
        var model = new Model();
        Expr a = Reshape(model.Parameter("a", Normal(0, 1), length: n * n), n, n);
        Expr b = model.Parameter("b", Normal(0, 1), length: n);
        Expr factor = Cholesky(AddDiagonal(MatMul(a, Transpose(a)), 2));
        model.AddLogDensity(Sin(SolveTriangular(factor, b)) + Cos(SolveTriangular(factor, b, transpose: true)) + Sin(MatMul(b, factor)));
        model.AddLogDensity(Sin(SolveTriangular(factor, a)) + Cos(SolveTriangular(factor, a, transpose: true)));
        model.AddLogDensity(Log(Diagonal(factor)) + Softmax(b) + Sin(CumulativeSum(b)) + Max(b));
        Gradients.Check(model);
    }

    [Fact]
    public void KernelsHaveExactGradientsInTheirPointsToo()
    {
        var model = new Model();
        Expr points = Reshape(model.Parameter("points", Normal(0, 1), length: 10), 5, 2), scale =
            Exp(model.Parameter("scale", Normal(0, 1)));
        model.AddLogDensity(SquaredExponentialKernel(points, 2, scale) + ExponentialKernel(points, scale, 2)
            + Matern32Kernel(points, 1, scale)
            + Matern52Kernel(points, 1, scale) + PeriodicKernel(points, 1, 2, scale));
        Gradients.Check(model);
        Near.Equal(4 * Math.Exp(-25.0 / 18), SquaredExponentialKernel([[0, 0], [3, 4]], 2, 3).Evaluate()[1], 1e-14);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(37)]
    public void AScanEqualsItsLoopWrittenOut(int steps)
    {
        double[] data = Gradients.RandomPosition(steps, seed: 5);
        Model[] models = [new(), new()];
        foreach (Model model in models)
        {
            Expr start = model.Parameter("start", Normal(0, 1), length: 2), w = model.Parameter("w", Normal(0, 1), length: 4);
            Expr shocks = model.Parameter("shocks", Normal(0, 1), length: steps);
            Expr inputs = Transpose([data, Enumerable.Range(0, steps).ToArray()]), state = start;
            Expr Step(Expr s, Expr x) =>
                Tanh(MatMul(Reshape(w, 2, 2), s) + (Exp(w[0]) * x[0])) + (shocks[x[1]] * Where(s > 0, Sqrt(s + 1), 1));
            model.AddLogDensity(Sin(model == models[0]
                ? Scan(start, inputs, Step)
                : Stack([.. Enumerable.Range(0, steps).Select(t => state = Step(state, inputs[t]))])));
        }

        Gradients.Check(models[0]);
        Gradients.Agree(models[1].Compile(), models[0].Compile(), Gradients.RandomPosition(6 + steps));
    }

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(0, 1)]
    [InlineData(0, 1000)]
    public void AHiddenMarkovModelSumsOverEveryPath(double back, double sharpness)
    {
        double[] y = [0.1, 1.2, 0.9, -0.3, 0.2, 0];
        Model[] models = [new(), new()];
        foreach (Model model in models)
        {
            Expr mu = model.Parameter("mu", Normal(0, 1), length: 2), stay = InvLogit(model.Parameter("stay", Normal(0, 1)));
            Expr emissions = sharpness * Stack(Normal(mu[0], 1).LogDensity(y), Normal(mu[1] + 1, 1).LogDensity(y));
            Expr transition = [[stay, 1 - stay], [back, 1 - back]], initial = [1 - stay, stay];
            IEnumerable<int[]> paths = Enumerable.Range(0, 64).Select(bits => Enumerable.Range(0, 6).Select(t => (bits >> t) & 1).ToArray())
                .Where(path => back > 0 || path.SequenceEqual(path.Order()));
            model.AddLogDensity(model == models[0] ? HiddenMarkov(emissions, transition, initial) : LogSumExp(Stack([.. paths.Select(path =>
                Sum(Stack([.. path.Select((k, t) => emissions[k, t] + Log(t == 0 ? initial[k] : transition[path[t - 1], k]))])))])));
        }

        Gradients.Agree(models[1].Compile(new CompileOptions { Interpret = true }), models[0].Compile(), [0.1, -0.1, 0.4]);
    }

    [Fact]
    public void EightSchoolsGivesTheKnownPosteriorMean()
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 5)), z = model.Parameter("z", Normal(0, 1), length: 8);
        double[] effect = [28, 8, -3, 7, -1, 1, 18, 12], error = [15, 10, 16, 11, 9, 11, 10, 18];
        model.Observe("effect", Normal(model.Track("theta", mu + (3 * z)), error), effect);

        // With tau fixed at 3, each effect is normal about mu with variance error² + 9.
        double[] weights = [.. error.Select(sd => 1 / ((sd * sd) + 9))];
        var summary = model.Sample(new SampleOptions { Seed = 1 }).Summary()["mu"];
        Near.MonteCarlo(weights.Zip(effect, (w, y) => w * y).Sum() / (weights.Sum() + 0.04), summary.Mean, summary.McseMean);
    }
}
