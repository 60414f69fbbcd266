using Inference.Benchmarks.Targets;
using Inference.Compiler.Loops;
using Inference.Graph;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler.Loops;

public class RegroupingTests
{
    public static TheoryData<string> Names => [.. LoopModels.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ALoopHasTheDensityOfItsArrayForm(string name) =>
        AssertAlike(LoopModels.All[name](400, false).Compile(new() { Interpret = true }), LoopModels.All[name](400, true).Compile(), name);

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Category", "Slow")]
    public void TheGraphOfALoopDoesNotGrowWithItsRows(string name)
    {
        int Size(int rows) => SizeOf(LoopModels.All[name](rows, true));
        Assert.InRange(Size(4000), 1, 1.5 * Size(2000));
    }

    [Fact]
    public void RandomLoopsKeepTheirValuesAndGradients() => CheckRandomLoops(0, 15);

    [Fact]
    [Trait("Category", "Slow")]
    public void ManyMoreRandomLoopsDo() => CheckRandomLoops(15, 200);

    [Fact]
    public void SubjectsWithGapsInTheirSeriesShareOneScan()
    {
        var model = new Model();
        Expr noise = model.Parameter("noise", HalfNormal(1), 2), start = model.Parameter("start", Normal(0, 1), 5);
        for (int subject = 0; subject < 5; subject++)
        {
            (Expr mean, Expr variance) = (start[subject], 1);
            for (int t = 0; t < 60 + (7 * subject); t++)
            {
                variance += noise[0];
                if (Math.Sin((t * t) + subject) < 0.7)
                {
                    (Expr error, Expr spread) = (Math.Cos(t) - mean, variance + noise[1]);
                    model.AddLogDensity(Normal(0, Sqrt(spread)).LogDensity(error));
                    (mean, variance) = (mean + variance / spread * error, variance * noise[1] / spread);
                }
            }
        }

        AssertAlike(new Oracle(model), model.Compile(), "Kalman filter");
        Assert.InRange(Regrouped(model).Count(node => node.Operation is Recurrence), 1, 2);
        Assert.InRange(SizeOf(model), 1, Traversal.Order([new ModelDefinition(model).LogDensity]).Count / 4);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(5, false)]
    [InlineData(5, true)]
    public void TotalsThatAreReadUnevenlyRunAsOneSum(int strata, bool feedsBack)
    {
        var model = new Model();
        Expr slope = model.Parameter("slope", Normal(0, 1), 2), before = 0;
        for (int stratum = 0; stratum < strata; stratum++)
        {
            Expr total = Square(slope[1]);
            for (int i = 0; i < 300; i++)
            {
                Expr term = Exp(slope[0] * Math.Cos(i + stratum) + (feedsBack ? Sin(before) : 0));
                total = i % 7 == 3 ? total - term : term + total;
                model.AddLogDensity(Math.Sin(i * i) > 0.8 ? Atan(total) : 0);
            }

            before = total;
        }

        AssertAlike(new Oracle(model), model.Compile(), "running totals");
        Assert.InRange(SizeOf(model), 1, feedsBack ? 60 * strata : 60);
    }

    [Fact]
    public void WhatFollowsFromAChainThatIsNoScanIsStillPacked()
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", HalfNormal(1));
        List<Expr> cases = [1];
        for (int t = 0; t < 90; t++)
        {
            cases.Add(Tanh(rate * cases.Select((each, s) => each / (1.0 + t - s)).Sum()));
            model.AddLogDensity(Digamma(cases[^1] + t));
        }

        AssertAlike(new Oracle(model), model.Compile(), "renewal");
        Assert.Contains(Regrouped(model), node => node.Is(Functions.Digamma) && node.Length > 70);
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(0.01, 0, false)]
    [InlineData(0, -9, false)]
    public void ASmallMatrixForEachRowIsFactoredInVectorCodeAndStillChecked(double skew, double shift, bool isValid)
    {
        var model = new Model();
        Expr c = model.Parameter("c", Uniform(-1, 1)), mu = model.Parameter("mu", Normal(0, 1), 2);
        for (int i = 0; i < 60; i++)
        {
            Expr covariance = [[2 + Math.Sin(i), c], [c + (i == 17 ? skew : 0), 2 + Math.Cos(i) + (i == 17 ? shift : 0)]];
            model.AddLogDensity(MultivariateNormal(mu, covariance).LogDensity(Solve(covariance, [i % 3, 1])));
        }

        Assert.DoesNotContain(Regrouped(model), node => node.Operation is Graph.Cholesky or LinearSolve);
        Assert.Equal(isValid, double.IsFinite(model.Compile().Evaluate([0.1, 0.2, 0.3], new double[3])));
        if (isValid)
        {
            AssertAlike(new Oracle(model), model.Compile(), "bivariate");
        }
    }

    [Fact]
    public void LogsAreStillTakenByAlgebraAcrossBranches()
    {
        var model = new Model();
        Expr a = model.Parameter("a", Flat());
        for (int i = 0; i < 60; i++)
        {
            Expr p = i % 12 == 0 ? InvLogit(a * (i + 1)) : InvLogit(a + i);
            model.AddLogDensity(Log1m(p) + Log(Exp(-a * (1 + (i % 3)))));
        }

        double exact = -Enumerable.Range(0, 60).Sum(i => (i % 12 == 0 ? 900.0 * (i + 1) : 900 + i) + (900 * (1 + (i % 3))));
        Assert.Equal(exact, model.Compile().Evaluate([900], new double[1]), 1e-6);
    }

    [Fact]
    public void DiscreteUnknownsInALoopAreSummedOut()
    {
        double[] y = [.. Enumerable.Range(0, 200).Select(i => Math.Sin(i) + (i % 2 * 3))];
        Model loops = new(), arrays = new();
        Expr mu = loops.Parameter("mu", Normal(0, 3), 2), z = loops.Parameter("z", Bernoulli(0.4), y.Length), total = 0;
        for (int i = 0; i < y.Length; i++)
        {
            total += Normal(mu[z[i]], 1).LogDensity(y[i]);
        }

        loops.AddLogDensity(total);
        Expr means = arrays.Parameter("mu", Normal(0, 3), 2);
        arrays.Observe("y", Mixture([0.6, 0.4], Normal(means[0], 1), Normal(means[1], 1)), y);
        AssertAlike(arrays.Compile(), loops.Compile(), "mixture");
    }

    [Fact]
    public void ExplainNamesWhatStayedScalar()
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", HalfNormal(1));
        List<Expr> cases = [1];
        for (int t = 0; t < 90; t++)
        {
            cases.Add(Tanh(rate * cases.Select((each, s) => each / (1.0 + t - s)).Aggregate((sum, each) => sum + each)));
        }

        model.AddLogDensity(cases[^1]);
        CompiledModel compiled = model.Compile();
        AssertAlike(new Oracle(model), compiled, "renewal");
        Assert.Matches("Stayed scalar: a chain of .* on rate is no scan: a step reads more than 64 earlier values", compiled.Explain());
        Assert.DoesNotContain("discrete", LoopModels.All["garch"](100, true).Compile().Explain(), StringComparison.Ordinal);
    }

    private static List<Node> Regrouped(Model model) => Traversal.Order([Regrouping.Run(new ModelDefinition(model).LogDensity)]);

    private static int SizeOf(Model model) => Regrouped(model).Count;

    private static void CheckRandomLoops(int first, int count)
    {
        (int shrunk, int scanned) = (0, 0);
        for (int seed = first; seed < first + count; seed++)
        {
            Model model = new RandomLoops(seed).Model;
            Node written = new ModelDefinition(model).LogDensity, regrouped = Regrouping.Run(written);
            List<Node> nodes = Traversal.Order([regrouped]);
            ILogDensity tested = seed % 5 == 0 ? model.Compile() : new Oracle(regrouped, model.ContinuousLength);
            AssertAlike(new Oracle(model), tested, $"seed {seed}");
            shrunk += nodes.Count < Traversal.Order([written]).Count / 2 ? 1 : 0;
            scanned += nodes.Exists(node => node.Operation is Recurrence) ? 1 : 0;
        }

        Assert.True(shrunk > count / 2 && scanned > count / 5, $"Of {count} programs, {shrunk} shrank and {scanned} got a scan.");
    }

    private static void AssertAlike(ILogDensity expected, ILogDensity actual, string what)
    {
        double[] position = [.. Enumerable.Range(0, expected.Dimension).Select(i => 0.6 * Math.Sin((3 * i) + 1))];
        double[] wanted = [.. position, 0], got = [.. position, 0];
        wanted[^1] = expected.Evaluate(position, wanted.AsSpan(..^1));
        got[^1] = actual.Evaluate(position, got.AsSpan(..^1));
        for (int i = 0; i < wanted.Length; i++)
        {
            Assert.True(Math.Abs(wanted[i] - got[i]) <= 1e-9 * (1 + Math.Abs(wanted[i])), $"{what}, output {i}: {got[i]}, not {wanted[i]}");
        }
    }
}
