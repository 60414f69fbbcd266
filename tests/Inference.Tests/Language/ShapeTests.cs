using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class ShapeTests
{
    private static readonly Dictionary<string, (Func<Expr, int, Expr> Along, Func<Expr, Expr> OfVector)> s_functions = new()
    {
        ["sum"] = (SumAlong, Sum),
        ["mean"] = (MeanAlong, Mean),
        ["variance"] = (VarianceAlong, Variance),
        ["product"] = (ProductAlong, v => v.Aggregate((a, b) => a * b)),
        ["max"] = (MaxAlong, Max),
        ["min"] = (MinAlong, Min),
        ["log sum exp"] = ((x, axis) => LogSumExpAlong(x + 1000, axis), v => LogSumExp(v) + 1000),
        ["softmax"] = ((x, axis) => SoftmaxAlong(x + 1000, axis), Softmax),
        ["running sums"] = (CumulativeSumAlong, CumulativeSum),
    };

    public static TheoryData<string> Names => [.. s_functions.Keys];

    private static Expr Counting => Reshape(Enumerable.Range(0, 24).ToExpr(), 2, 3, 4);

    [Theory]
    [MemberData(nameof(Names))]
    public void AFunctionAlongAnAxisIsThatOfEachVectorOnIt(string name)
    {
        (var (along, ofVector), var model) = (s_functions[name], new Model());
        Expr data = Reshape(Gradients.RandomPosition(2 * 19 * 3), 2, 19, 3), x = model.ParameterArray("x", Normal(0, 1), 2, 19, 2);
        for (int axis = 0; axis < 3; axis++)
        {
            int[] last = [.. Enumerable.Range(0, 3).Where(other => other != axis), axis];
            Expr expected = PermuteAxes(data, last).Select(matrix => matrix.Select(ofVector).ToExpr()).ToExpr(), actual = along(data, axis);
            actual = actual.Rank == 3 ? PermuteAxes(actual, last) : actual;
            Assert.Equal(expected.Dimensions, actual.Dimensions);
            Assert.All(expected.Evaluate().Zip(actual.Evaluate()), pair => Near.Equal(pair.First, pair.Second, 1e-11, 1e-14));
            model.AddLogDensity(Sin(along(x, axis)));
        }

        Gradients.Check(model);
    }

    [Fact]
    public void IndicesPickFromEachAxis()
    {
        Assert.Equal([23], Counting[1, 2, 3].Evaluate());
        Assert.Equal([16, 17, 18, 19], Counting[1, 1].Evaluate());
        Assert.Equal([3, 3, 4], Counting[new[] { 1, 1, 0 }].Dimensions);
        Assert.Equal(Counting[1].Evaluate(), Counting[(Expr)1].Evaluate());
        Assert.Equal([1, 5, 9, 13, 17, 21], TakeAlong(Counting, 2, 1).Evaluate());
        Assert.Equal([14], PermuteAxes(Counting, 2, 0, 1)[2, 1, 0].Evaluate());
        Assert.Contains(
            "an array of shape (2, 3, 4)", Assert.Throws<ModelException>(() => Counting[0, 3, 0]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void APosteriorKeepsEveryAxis()
    {
        var model = new Model();
        Expr effect = model.ParameterArray("effect", Dist.Normal(0, 1), 2, 3, 2);
        model.Track("turned", PermuteAxes(effect, 2, 0, 1));
        model.Track("one", effect[1, 2, 0]);
        Posterior prior = model.SamplePrior(5, seed: 1);
        Assert.Equal(prior.Draws("one"), prior.Draws("effect[1,2,0]"));
        Assert.Equal(prior.Draws("one"), prior.Draws("turned[0,1,2]"));
        Assert.Equal(prior.Draws("one"), prior.WithPrediction("again", prior.Drawn("effect")[1, 2, 0]).Draws("again"));
    }

    [Fact]
    public void BroadcastingIsExplicit()
    {
        Expr square = new double[,] { { 0, 0 }, { 0, 0 } }, pair = [1, 2];
        Assert.Equal([1, 1, 2, 2], (square + BroadcastTo(pair, square.Dimensions, 0)).Evaluate());
        Assert.Equal([1, 2, 1, 2], (square + BroadcastTo(pair, square.Dimensions, 1)).Evaluate());
        Assert.Throws<ModelException>(() => square + pair);
        Assert.Throws<ModelException>(() => Counting + Reshape(Counting, 2, 4, 3));
        Assert.Throws<ModelException>(() => BroadcastTo(pair, Counting.Dimensions, 1));
    }

    [Fact]
    public void MatricesJoinOnEitherAxis()
    {
        Expr square = [[1, 2], [3, 4]];
        Assert.Equal([1, 2, 3, 4, 5, 6], ConcatAlong(0, square, [5, 6]).Evaluate());
        Assert.Equal([5, 1, 2, 1, 2, 6, 3, 4, 3, 4], ConcatAlong(1, [5, 6], square, square).Evaluate());
        Assert.Throws<ModelException>(() => ConcatAlong(1, square, [5, 6, 7]));
    }

    [Fact]
    public void SpreadingAMatrixGivesItsRows()
    {
        Expr matrix = new double[,] { { 1, 2, 3 }, { 4, 5, 6 } };
        Expr[] rows = [.. matrix];
        List<Expr> more = [matrix[1], .. matrix];
        Expr again = [.. matrix];
        Assert.Equal([[1, 2, 3], [4, 5, 6]], rows.Select(row => row.Evaluate()));
        Assert.Equal(3, more.Count);
        Assert.Equal([2, 3], again.Dimensions);
        Assert.Equal(6, matrix.Length);
        Assert.Equal([5, 7, 9], matrix.Sum().Evaluate());
    }

    [Fact]
    public void AnArrayOfMatricesHasTheDensityOfItsItemsOneByOne()
    {
        (Model whole, Model apart) = (new(), new());
        Expr array = whole.ParameterArray("factors", LkjCholesky(3, whole.Parameter("eta", Gamma(2, 1))), 2, 2);
        Expr eta = apart.Parameter("eta", Gamma(2, 1));
        Expr[] items = [.. Enumerable.Range(0, 4).Select(k => apart.Parameter($"factor{k}", LkjCholesky(3, eta)))];
        whole.Observe("y", MultivariateNormalCholesky(0, array[1, 0]), [0.5, -1, 2]);
        apart.Observe("y", MultivariateNormalCholesky(0, items[2]), [0.5, -1, 2]);
        Gradients.Agree(apart.Compile(), whole.Compile(), Gradients.RandomPosition(13));

        Posterior prior = whole.SamplePrior(20, seed: 1);
        Assert.All(prior.Values("factors", 7).Chunk(3), row => Near.Equal(1, row.Sum(cell => cell * cell), 1e-12));
        Posterior posterior =
            whole.Sample(new() { Seed = 1, Chains = 1, Warmup = 50, Draws = 10 }).WithPrediction("one", array[1, 0, 2, 1]);
        Assert.Equal(posterior.Values("factors", 3)[18 + 7], posterior.Values("one", 3)[0]);
    }
}
