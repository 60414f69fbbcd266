using Inference.Compiler.Passes;
using Inference.Graph;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler;

/// <summary>Each pass keeps the value and the gradient that the interpreter gives the graph as it was written.</summary>
public class PassTests
{
    private static readonly Dictionary<string, Func<Pass>> s_passes = new()
    {
        [nameof(Simplify)] = () => new Simplify(),
        [nameof(CarryLogs)] = () => new CarryLogs(),
        [nameof(DropRoots)] = () => new DropRoots(),
        [nameof(SplitColumns)] = () => new SplitColumns(),
        [nameof(NarrowGathers)] = () => new NarrowGathers(),
        [nameof(PowersByLogs)] = () => new PowersByLogs(),
        [nameof(SplitSums)] = () => new SplitSums(),
        [nameof(SufficientStatistics)] = () => new SufficientStatistics(),
        [nameof(ExpandProducts)] = () => new ExpandProducts(),
        [nameof(MergeRows)] = () => new MergeRows(),
        [nameof(UnrollShortVectors)] = () => new UnrollShortVectors(),
        [nameof(CheapenLoops)] = () => new CheapenLoops(),
    };

    // Each form with whether a gradient's cost should be free of the number of rows.
    private static readonly Dictionary<string, (bool Collapses, Action<Study> Observe)> s_forms = new()
    {
        ["one mean"] = (true, s => s.Normal(s.A, s.Sd)),
        ["a line"] = (true, s => s.Normal(s.A + (s.B[0] * s.X), s.Sd)),
        ["a matrix"] = (true, s => s.Normal(s.A + MatMul(s.Matrix, s.B), s.Sd)),
        ["repeated columns"] = (true, s => s.Normal(s.A + (s.B[0] * s.X) - (s.X * s.B[1] / 3) + s.X, s.Sd)),
        ["known errors"] = (true, s => s.Normal(s.A + (s.B[0] * s.X), s.Sd * Exp(s.X))),
        ["given errors"] = (true, s => s.Normal(s.A + (s.B[0] * s.X), Exp(s.X))),
        ["group means"] = (true, s => s.Normal((s.A + s.Effects)[s.Group] + (s.B[0] * s.X), s.Sd)),
        ["group slopes"] = (true, s => s.Normal(s.A + s.Effects[s.Group] + (Sin(s.Effects)[s.Group] * s.X), s.Sd)),
        ["group errors"] = (true, s => s.Normal(s.A + (s.B[0] * s.X), Exp(s.Effects)[s.Group])),
        ["crossed groups"] = (true, s => s.Normal(s.A + s.Effects[s.Group] + s.B[s.Dose], s.Sd)),
        ["a curve over few doses"] = (true, s => s.Normal(s.A + (s.B[0] * s.Dose / (s.Sd + s.Dose)), s.Sd)),
        ["squares by hand"] = (true, s => s.Model.AddLogDensity(s.Y - s.A - (s.B[1] * s.X) is var r ? -0.5 * r * r / s.Sd : 0)),
        ["counts by group"] = (true, s => s.Model.Observe("y", PoissonLog(s.Effects[s.Group] + (s.B[0] * s.Dose)), s.Counts)),
        ["counts with exposure"] = (true, s => s.Model.Observe("y", Poisson(Exp(s.Effects)[s.Group] * Exp(s.X)), s.Counts)),
        ["yes or no by group"] =
            (true, s => s.Model.Observe("y", BernoulliLogit(s.Effects[s.Group]), s.Counts.Select(count => count % 2).ToArray())),
        ["waiting times"] = (true, s => s.Model.Observe("y", Gamma(2, s.Sd), s.X.Select(Math.Exp).ToArray())),
        ["errors that grow"] = (false, s => s.Normal(s.A, Sqrt(s.Sd + Square(s.B[0] * s.X)))),
        ["a curve"] = (false, s => s.Normal(s.A + Exp(s.B[0] * s.X), s.Sd)),
        ["heavy tails"] = (false, s => s.Model.Observe("y", StudentT(4, s.A + (s.B[0] * s.X), s.Sd), s.Y)),
        ["a choice of three"] = (false, s => s.Model.Observe("y", CategoricalLogit(MatMul(s.Matrix, Outer(s.B, s.Effects[..3]))), s.Dose)),
        ["a class's own chances"] = (true, s => s.Model.Observe("y", CategoricalLogit(Reshape(s.Effects, 2, 3)[s.Halves]), s.Dose)),
        ["powers"] = (false, s => s.Model.AddLogDensity(Pow(InvLogit(s.Effects)[s.Group], s.X) + Pow(s.B[0] + s.X, s.Counts))),
        ["a few of many"] = (true, s => s.Model.AddLogDensity(Cos((Exp(s.B[0] * s.X) + Tanh(s.Effects[s.Group]))[[3, 40, 3]]))),
        ["columns switched off"] = (true, s => s.Normal(s.A + (MatMul(s.Matrix, s.B * [1, 0, 2]) * (1 + MatMul(s.Matrix, 0 * s.B))), s.Sd)),
        ["residuals alone"] = (true, s => s.Model.AddLogDensity(Sin(Sum(s.Y - s.A)))),
    };

    public static TheoryData<string> Passes => [.. s_passes.Keys];

    public static TheoryData<string> Forms => [.. s_forms.Keys];

    [Theory]
    [MemberData(nameof(Passes))]
    public void APassKeepsRandomGraphs(string pass)
    {
        var random = new RandomStream(0, purpose: pass);
        for (int trial = 0; trial < 40; trial++)
        {
            Model model = RandomGraph.Create(random.NextInt64(), 1 + random.NextInt(trial % 2 == 0 ? 4 : 70));
            Gradients.Agree(new Oracle(model), After(pass, model), Gradients.RandomPosition(model.ContinuousLength, trial));
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryPassKeepsCommonLikelihoodsNearZeroAndFarFromIt(string form)
    {
        foreach ((double centre, int rows) in new[] { (0, 90), (0, 611), (1e8, 77), (1e8, 700) })
        {
            // Near 1e8 the interpreter itself rounds each row by 1e-8, except in forms whose sums stay on the grid of 2^-20.
            var study = new Study(rows, centre, s_forms[form].Observe);
            double[] position = [.. Gradients.RandomPosition(study.Model.ContinuousLength, rows).Select(x => Math.Round(x * 1024) / 1024)];
            position[0] += centre;
            double tolerance = centre == 0 || form is "one mean" or "a line" or "a matrix" or "group means" or "residuals alone"
                ? 1e-10
                : 1e-7;
            var oracle = new Oracle(study.Model);
            foreach (ILogDensity rewritten in s_passes.Keys.Select(pass => After(pass, study.Model))
                .Append<ILogDensity>(study.Model.Compile()))
            {
                Gradients.Agree(oracle, rewritten, position, tolerance);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void AGradientsCostIsFreeOfTheRowsWhereStatisticsSuffice(string form)
    {
        double Cost(int rows) => new Study(rows, 0, s_forms[form].Observe).Model.Compile().Density.Operations;
        Assert.Equal(s_forms[form].Collapses, Cost(3000) < 1.2 * Cost(600));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e12)]
    public void AFormulaWrittenToCancelKeepsItsDigits(double scale)
    {
        var model = new Model();
        Expr gap = model.Parameter("x", Flat()) - Array.ConvertAll(Gradients.RandomPosition(50), noise => 3 + (1e-6 * noise));
        model.AddLogDensity(scale * (Expm1(gap) - gap));
        Near.Equal(Gradients.At(new Oracle(model), 3).Value, Gradients.At(model.Compile(), 3).Value, 1e-9);
    }

    [Theory]
    [InlineData(0.5, null)]
    [InlineData(1.5, "above a row")]
    [InlineData(-1.5, "too low")]
    public void RejectionsInALoopAreCheckedTogether(double position, string? reason)
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat());
        for (int i = 0; i < 100; i++)
        {
            model.AddLogDensity(RejectIf(x > 100 - i, "above a row") + Sin(x * i) + RejectIf(x < -1, "too low"));
        }

        CompiledModel compiled = model.Compile();
        Evaluator run = compiled.Density.CreateEvaluator();
        run.Continuous[0] = position;
        run.Run();
        Assert.Equal((reason, reason is null), (run.Failure, double.IsFinite(run.Output[^1])));
        Assert.Equal(2, compiled.Density.Describe().Split("Rejection").Length - 1);
    }

    [Fact]
    public void ADiscreteUnknownThatPicksARowOfChancesCostsNoMoreForLongRows()
    {
        static (CompiledModel Picked, CompiledModel ByHand) Topics(int words)
        {
            (Model picked, Model byHand, int[] seen) = (new(), new(), [.. Enumerable.Range(0, 400).Select(i => i * i % words)]);
            Expr chances = picked.Parameter("chances", Dirichlet(Repeat(1, words)), rows: 2);
            picked.Observe("word", Categorical(chances[picked.Parameter("topic", Bernoulli(0.3), seen.Length)]), seen);
            chances = byHand.Parameter("chances", Dirichlet(Repeat(1, words)), rows: 2);
            byHand.AddLogDensity(Log((0.7 * chances[0][seen]) + (0.3 * chances[1][seen])));
            return (picked.Compile(), byHand.Compile());
        }

        (CompiledModel picked, CompiledModel byHand) = Topics(101);
        Gradients.Agree(byHand, picked, Gradients.RandomPosition(byHand.Dimension));
        Assert.InRange(picked.Density.Operations, 1, 4 * byHand.Density.Operations);
    }

    [Fact]
    public void EqualSubexpressionsAndDataAreComputedOnce()
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat(), length: 5);
        double[] data = [1, 2, 3, 4, 5];
        List<Node> nodes = Traversal.Order([new Simplify().Run((Exp(x * Log(data)) + Sin(Exp(x * Log(data)))).Node)]);
        Assert.Single(nodes, node => node.Is(Functions.Exp));
        Assert.DoesNotContain(nodes, node => node.Is(Functions.Log));
    }

    private static Oracle After(string pass, Model model)
    {
        Node value = new ModelDefinition(model).LogDensity;

        // This one pass runs after differentiation.
        return pass == nameof(CheapenLoops)
            ? new Oracle(value, model.ContinuousLength, s_passes[pass]().Run)
            : new Oracle(s_passes[pass]().Run(value), model.ContinuousLength);
    }

    private sealed class Study
    {
        public Study(int rows, double centre, Action<Study> observe)
        {
            var random = new RandomStream(rows);
            double[] Column(double mean) =>
                [.. Enumerable.Range(0, rows).Select(_ => mean + (Math.Round(random.NextNormal() * 1024) / 1024))];
            int[] Levels(int count) => [.. Enumerable.Range(0, rows).Select(_ => random.NextInt(count))];
            (X, Y, Group, Dose, Counts) = (Column(0), Column(centre), Levels(5), Levels(3), Levels(6));
            Matrix = Transpose([X, Column(0), Column(3)]);
            (A, B, Effects) =
                (Model.Parameter("a", Flat()), Model.Parameter("b", Flat(), length: 3), Model.Parameter("effects", Flat(), length: 6));
            Sd = Exp(Model.Parameter("log_sd", Flat()));
            observe(this);
        }

        public Model Model { get; } = new();

        public Expr A { get; }

        public Expr B { get; }

        public Expr Effects { get; }

        public Expr Sd { get; }

        public Expr Matrix { get; }

        public double[] X { get; }

        public double[] Y { get; }

        public int[] Group { get; }

        public int[] Dose { get; }

        public int[] Counts { get; }

        public int[] Halves => Array.ConvertAll(Group, group => group % 2);

        public void Normal(Expr mean, Expr sd) => Model.Observe("y", Dist.Normal(mean, sd), Y);
    }
}
