using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class HiddenMarkovTests
{
    [Theory]
    [InlineData(1, false, 1)]
    [InlineData(1, true, 1)]
    [InlineData(2, true, 1)]
    [InlineData(5, false, 1)]
    [InlineData(5, true, 1)]
    [InlineData(5, true, 900)]
    public void EverythingAgreesWithAListOfAllPaths(int steps, bool changes, double sharpness)
    {
        Expr emissions = sharpness * Reshape(Gradients.RandomPosition(3 * steps), 3, steps), initial = [0.2, 0, 0.8];
        Expr each = SoftmaxAlong(Reshape(Gradients.RandomPosition(9 * steps, seed: 2), steps, 3, 3), 2), moves = changes
            ? each[1..]
            : each[0];
        (double[] e, double[] m, double[] first) = (emissions.Evaluate(), Log(moves).Evaluate(), Log(initial).Evaluate());
        int[][] paths = [.. Enumerable.Range(0, (int)Math.Pow(3, steps))
            .Select(code => Enumerable.Range(0, steps).Select(t => code / (int)Math.Pow(3, t) % 3).ToArray())];
        double[] scores = Array.ConvertAll(paths, path => path.Select((k, t) =>
            e[(k * steps) + t] + (t == 0 ? first[k] : m[(changes ? 9 * (t - 1) : 0) + (3 * path[t - 1]) + k])).Sum());
        double total = scores.Max() + Math.Log(scores.Sum(score => Math.Exp(score - scores.Max())));

        Near.Equal(total, HiddenMarkov(emissions, moves, initial).Evaluate()[0], 1e-12);
        Assert.Equal(
            paths[Array.IndexOf(scores, scores.Max())].Select(k => (double)k), HiddenMarkovPath(emissions, moves, initial).Evaluate());
        Assert.All(HiddenMarkovProbabilities(emissions, moves, initial).Evaluate(), (chance, i) => Near.Equal(
            scores.Where((_, p) => paths[p][i % steps] == i / steps).Sum(score => Math.Exp(score - total)), chance, 1e-10, 1e-14));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(400)]
    public void ChangingTransitionsAndStateProbabilitiesHaveGradients(double sharpness)
    {
        var model = new Model();
        Expr moves = model.ParameterArray("moves", Dirichlet([1, 2]), 3, 2), first = model.Parameter("first", Dirichlet([1, 1]));
        Expr emissions = model.Parameter("emissions", Normal(0, 1), length: 4, rows: 2);
        model.AddLogDensity(HiddenMarkov(sharpness * emissions, moves, first));
        model.AddLogDensity(
            Square(HiddenMarkovProbabilities(emissions, moves, first)[0] + HiddenMarkovProbabilities(emissions, moves[0])[1]));
        Gradients.Check(model);
    }

    // Sharp emissions underflow, and a chain that cannot go back then needs the paths that were lost.
    [Theory]
    [InlineData(2, 1, false, false)]
    [InlineData(3, 900, false, false)]
    [InlineData(3, 900, true, false)]
    [InlineData(4, 40, true, true)]
    [InlineData(2, 900, false, true)]
    [InlineData(3, 1, false, true)]
    [InlineData(6, 40, false, false)]
    [InlineData(5, 900, true, true)]
    public void ALongChainAgreesWithItsRecursionInLogs(int states, double sharpness, bool onlyOnwards, bool changes)
    {
        const int Steps = 150;
        Model[] models = [new(), new()];
        foreach (Model model in models)
        {
            Expr free = model.Parameter("free", Normal(0, 1), states, rows: states), mu = model.Parameter("mu", Normal(0, 1), states);
            Expr allowed = Reshape(Enumerable.Range(0, free.Length).Select(i => !onlyOnwards || i % states >= i / states).ToExpr(), states, states);
            Expr emissions = mu.Select(mean => -sharpness * Square(mean - Gradients.RandomPosition(Steps, seed: 3))).ToExpr();
            Expr[] moves = [.. Enumerable.Range(1, changes ? Steps - 1 : 1).Select(t => SoftmaxAlong(Where(allowed, free * Math.Cos(t), double.NegativeInfinity), 1))];
            Expr logs = emissions[.., 0] - Math.Log(states);
            for (int t = 1; t < Steps && model == models[0]; t++)
            {
                logs = emissions[.., t] + LogSumExpAlong(BroadcastTo(logs, free.Dimensions, 0) + Log(moves[changes ? t - 1 : 0]), 0);
            }

            model.AddLogDensity(model == models[0] ? LogSumExp(logs) : HiddenMarkov(emissions, changes ? moves.ToExpr() : moves[0]));
        }

        Gradients.Agree(models[0].Compile(new() { Interpret = true }), models[1].Compile(), Gradients.RandomPosition(states * (states + 1)));
    }

    [Fact]
    public void DataThatAreNoChancesAreRefusedAtTheirLine()
    {
        double[,] emissions = { { 0, 0 }, { 0, 0 } };
        Assert.Equal("The sum of transition[0] is 10, but HiddenMarkov needs it to be 1.",
            Assert.Throws<ModelException>(() => HiddenMarkov(emissions, new double[,] { { 5, 5 }, { 5, 5 } })).Message);
        Assert.Equal("initial[1] is -1, but HiddenMarkovPath needs a value of at least 0.",
            Assert.Throws<ModelException>(() => HiddenMarkovPath(emissions, DiagonalMatrix([1, 1]), [2, -1])).Message);
    }

    [Theory]
    [InlineData(2, 1, false, 1)]
    [InlineData(3, 4, false, 1)]
    [InlineData(3, 1, true, 1)]
    [InlineData(2, 3, true, 300)]
    public void AForwardAlgorithmWrittenAsALoopRunsAsOne(int states, int sequences, bool hasGaps, double sharpness)
    {
        var model = new Model();
        Expr moves = model.Parameter("moves", Dirichlet(Repeat(1, states)), rows: states), mu = model.Parameter("mu", Normal(0, 1), states);
        for (int sequence = 0; sequence < sequences; sequence++)
        {
            Expr[] forward = [.. mu];
            for (int t = 0; t < 50 + sequence; t++)
            {
                (Expr[] before, double y) = (forward, Math.Sin((t * t) + sequence));
                forward = [.. before.Select((_, k) => LogSumExp(before.Select((from, j) => from + Log(moves[j, k])).ToExpr()))];
                forward = hasGaps && y > 0.8 ? forward : [.. forward.Select((each, k) => each - sharpness * Square(y - mu[k]))];
            }

            model.AddLogDensity(LogSumExp(Stack(forward)));
        }

        Gradients.Check(model);
        Assert.Contains("ForwardPass", model.Compile().Explain(), StringComparison.Ordinal);
    }
}
