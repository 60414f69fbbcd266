using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler;

/// <summary>Corners in which other engines give a wrong gradient.</summary>
public class DifferentiationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(21)]
    public void TheBranchNotTakenHasNoEffect(int length)
    {
        double[] minusOnes = [.. Enumerable.Repeat(-1.0, length)], zeros = new double[length];
        Gives(0, zeros, minusOnes, x => Where(x > 0, Sqrt(x), 0));
        Gives(0, zeros, minusOnes, x => Where(x > 0, Log(Sum(Sqrt(x))), 0));
        Gives(0, zeros, minusOnes, x => Where(x < 0, 0, Exp(-1000 * x)));
        Gives(length, zeros, zeros, x => Max(Sqrt(x), 1));
    }

    [Fact]
    public void AMaskedNaNHasNoEffect()
    {
        double[] y = [.. Enumerable.Range(0, 40).Select(i => i % 2 == 0 ? double.NaN : 3)], seen =
            [.. y.Select(value => double.IsNaN(value) ? 0.0 : 1)];
        double value = 20 * (-2 - (0.5 * Math.Log(2 * Math.PI)));
        Gives(value, [40], [1], mu => Where(seen, Normal(mu[0], 1).LogDensity(y), 0));
        Gives(60, [60], [1], b => Where(seen, MatMul(Reshape(y, 40, 1), b), 0));
        Gives(180, [60, 60], [1, 2], b => Where(seen, RowSums(MatMul(Reshape(y, 40, 1), Reshape(b, 1, 2))), 0));
        Gives(2, [0, 0.25], [-1, 4], x => Sqrt(x)[1]);
    }

    [Fact]
    public void PowersHaveTheirSlopesAtZero()
    {
        Gives(0, [1], [0], x => Pow(x, 1));
        Gives(0, [0], [0], x => Pow(x, 2));
        Gives(0, [1, 0], [0, 1], x => Pow(x[0], x[1]));
        Gives(1, [1, 0, 0, 0, 0], new double[5], x => Pow(x, [1, 2, 0, 2.5, 7]));
        Gives(4, [Math.Log(4) * 4], [1], p => Pow([0, 0, 4, 0, 0], p[0]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void ADoseOfZeroAddsNothingToTheGradient(int pairs)
    {
        Expr dose = Enumerable.Range(0, 2 * pairs).Select(i => 4.0 * (i % 2)).ToArray();
        Gives(2 * pairs, [pairs], [1], p => Sqrt(dose * p[0]));
        Gives(2 * pairs, [-pairs, pairs * 2 * Math.Log(4)], [1, 0.5], p => Pow(dose / p[0], p[1]));

        // Three ways to write one Hill curve. At an EC50 of 1 and a slope of 1/2, a dose of 4 gives 2/3.
        double[] slopes = [-pairs / 9.0, pairs * 2 * Math.Log(4) / 9];
        Gives(pairs * 2.0 / 3, slopes, [0, 0.5], p => InvLogit(p[1] * (Log(dose) - p[0])));
        Gives(pairs * 2.0 / 3, slopes, [0, 0.5], p => 1 / (1 + Pow(Exp(p[0]) / dose, p[1])));
        Gives(pairs * 2.0 / 3, slopes, [0, 0.5], p => 1 / (1 + Pow(dose / Exp(p[0]), -p[1])));
        Gives(pairs * 2.0 / 3, slopes, [1, 0.5], p => 1 / (1 + Pow(dose / p[0], -p[1])));
    }

    [Fact]
    public void AValueThatDataHoldAtZeroAddsNothingWhereverItComesFrom()
    {
        // The states are (0, 1, a), and InvLogit(2 log s) is s² / (1 + s²).
        Gives(0.7, [0.16], [0], u => InvLogit(2 * Log(Scan(0, [0, 1, 0], (s, x) => (InvLogit(u[0]) * s) + x))));
        Gives(2, [0.25], [4], a => Sqrt(CumulativeSum(a[0] * (Expr)new double[] { 0, 0, 1 })));
        Expr design = Reshape(Enumerable.Range(0, 60).Select(i => i < 2 ? 1.0 : 0).ToArray(), 30, 2);
        Gives(2, [0.25, 0.25], [1, 3], b => Sqrt(MatMul(design, b)));
        Gives(2, [0.25, 0], [4, 1], b => Sqrt(SumByGroup(b[[0, 1, 1]] * new double[] { 1, 0, 0 }, [0, 1, 1], 3)));
    }

    [Fact]
    public void AKernelThatFailsInABranchNotTakenHasNoEffect()
    {
        Gives(-1.5, [-1], [1.5], r => Where(
            Abs(r[0]) < 1, MultivariateNormal([0, 0], [[1, r[0]], [r[0], 1]]).LogDensity([0.3, 0.4]), -r[0]));
        Gives(-3, [-1], [3], a => Where(a[0] < 0.5, SolveOde((_, y) => a[0] * y * y, 1, 1), -a[0]));

        // At k = 1 the solution runs off to infinity, and at k = 0 it is 1 / (1 + a).
        var model = new Model();
        Expr a = model.Parameter("a", Flat()), k = model.Parameter("k", Bernoulli(0.5));
        Expr end = SolveOde((_, y) => Where(k, 9, -1) * a * y * y, 1, 1);
        model.AddLogDensity(Where(end > 0, end, double.NegativeInfinity));
        Assert.All(Gradients.BothBackEnds(model), compiled => Assert.Equal(-0.25, Gradients.At(compiled, [1]).Gradient[0], 1e-5));
    }

    [Fact]
    public void AValueThatUnderflowsAddsNothing()
    {
        Gives(-0.5, [-1], [1], x => Sqrt(Exp(-800 * x)) - (Square(x) / 2));
        Gives(1, [1], [1], x => x + Pow(InvLogit(-900 * x), 0.3));
        Gives(1, [1], [1], x => x + (1 / (2 + Exp(900 * x))));
    }

    [Fact]
    public void AComponentThatDataRuleOutAddsNothingToTheGradient() =>
        Gives(Math.Log(3), [2.0 / 3], [1], p => LogSumExp(0, Log((Expr)new[] { 0, 1 } * (1 + Square(p[0])))));

    [Theory]
    [InlineData(50)]
    [InlineData(900)]
    public void AnInverseLogitThatIsWrittenOutKeepsItsTails(double logit)
    {
        Gives(-logit, [-1], [logit], x => Bernoulli(1 / (1 + Exp(-x[0]))).LogDensity(0));
        Gives(-logit, [-1], [logit], x => Bernoulli(Exp(x[0]) / (Exp(x[0]) + 1)).LogDensity(0));
    }

    [Fact]
    public void LogsAreCarriedInsideAScan() =>
        Gives(-900, [-1], [900], x => Scan([x[0], 0], [0], (state, y) => [state[0], BernoulliLogit(state[0]).LogDensity(y)])[0, 1]);

    [Fact]
    public void NoDataMayMeetABoundedParameter() => Gives(0, [0], [0.3], x => Array.Empty<double>() - (2 + (3 * InvLogit(x[0]))));

    [Fact]
    public void AShareOfAWholeCanReachOne()
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Flat()), count = model.Parameter("count", DiscreteUniform(0, 49));
        model.AddLogDensity(Where(count / 49 < 1, 0, mu));
        double[] gradient = new double[1];
        Assert.Equal(Math.Log((49 + Math.E) / 50), model.Compile().Evaluate([1], gradient), 1e-12);
        Assert.Equal(Math.E / (49 + Math.E), gradient[0], 1e-12);
    }

    [Fact]
    public void RepeatedIndicesAddUp()
    {
        Gives(7, [3, 0, 1], [1, 2, 4], a => a[[0, 0, 2, 0]]);
        Gives(19, [6, 0, 8], [1, 2, 4], a => Square(a[[0, 0, 2, 0]]));
    }

    [Fact]
    public void WholeNumbersDivideWithoutTruncating()
    {
        Expr half = (Expr)1 / 2, halves = (Expr)new[] { 1, 1 } / new[] { 2, 2 };
        Assert.Equal([0.5, 2, 0.5, 0.5], Concat(half, Pow(4, half), halves).Evaluate());
        Gives(2, [0.25], [4], x => Pow(x, half));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(18)]
    public void SoftmaxDoesNotOverflow(int length)
    {
        double[] x = [1000, 999, .. new double[length - 2]];
        double p = 0.7310585786300049, q = 0.2689414213699951;
        Gives(p, [p * q, -p * q, .. new double[length - 2]], x, v => Softmax(v)[0]);
    }

    [Fact]
    public void APoissonOfAnExponentialIsExactBeyondUnderflow()
    {
        Gives(-1500.69314718056, [2], [-750], x => Poisson(Exp(x[0])).LogDensity(2));
        Gives(-800, [-1], [800], x => Log(1 - InvLogit(x)));
        Gives(-800 + Math.Log(2), [0.5, 0.5], [-800, -800], x => Log(Sum(Exp(x))));
    }

    [Fact]
    public void AScanOfAHundredThousandStepsIsOneLoop()
    {
        const int Steps = 100_000;
        Gives(2, [2, 4], [1, 0.5], x => Scan(0, new double[Steps], (state, _) => x[0] + (x[1] * state))[^1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ARecurrenceOfAHundredThousandScalarStepsBuildsCompilesAndDifferentiates()
    {
        // The fixed point is a / (1 - b).
        Gives(2, [2, 4], [1, 0.5], x => Enumerable.Range(0, 100_000).Aggregate((Expr)0, (state, _) => x[0] + (x[1] * state)));
    }

    [Fact]
    public void AMatrixThatIsNotPositiveDefiniteRejectsTheProposalAndIsCounted()
    {
        var model = new Model();
        Expr r = model.Parameter("r", Normal(0, 1));
        model.AddLogDensity(0 * Cholesky([[1, r], [r, 1]])[1, 1]);
        Posterior posterior = model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 300 });
        Assert.All(posterior.Draws("r"), draw => Assert.InRange(draw, -1, 1));
        Assert.Contains(
            posterior.Chains[0].Rejections, pair => pair.Key.Contains("positive definite", StringComparison.Ordinal) && pair.Value > 0);
    }

    private static void Gives(double value, double[] gradient, double[] position, Func<Expr, Expr> term)
    {
        var model = new Model();
        model.AddLogDensity(term(model.Parameter("x", Flat(), length: position.Length)));
        foreach (CompiledModel compiled in Gradients.BothBackEnds(model))
        {
            var actual = Gradients.At(compiled, position);
            Near.Equal(value, actual.Value, 1e-14);
            Assert.All(gradient.Zip(actual.Gradient), pair => Near.Equal(pair.First, pair.Second, 1e-14, what: "slope"));
        }
    }
}
