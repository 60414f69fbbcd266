using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Torch.Tests;

public class BackEndTests : TorchTest
{
    [Fact]
    public void TheBranchThatIsLeftOutHasNoEffect()
    {
        var (value, gradient) = Gradients.At(Of(2, x => Where(x > 0, Sqrt(x), 0)), -1, 4);
        Assert.Equal(2, value);
        Assert.Equal([0, 0.25], gradient);
    }

    [Fact]
    public void AMaskedRowOfDataHasNoEffect()
    {
        Expr rows = new[,] { { 1, 2 }, { double.NaN, 1 }, { 3, 5 } };
        var (value, gradient) = Gradients.At(Of(2, x => Where(new[] { 1, 0, 1 }, Square(MatMul(rows, x)), 0)), 1, 1);
        Assert.Equal(73, value);
        Assert.Equal([54, 92], gradient);
    }

    [Fact]
    public void ABranchInsideAScanHasNoEffect() =>
        Assert.Equal([0.25, 0], Gradients.At(Of(2, x => Scan(x[0], [0, -9], (s, u) => Where(s + u > 0, Sqrt(s + u), 0))), 4, 0).Gradient);

    [Fact]
    public void ASlopeThatIsTrulyInfiniteStaysSo() => Assert.False(double.IsFinite(Gradients.At(Of(1, x => Sqrt(x)), 0).Gradient[0]));

    // Zero times anything is zero, here as in the engine, so this kink has the slope that Abs gives it.
    [Fact]
    public void AKinkHasASlopeOfZero() => Assert.Equal([0], Gradients.At(Of(1, x => Sqrt(Square(x))), 0).Gradient);

    [Fact]
    public void ACountOfZeroAtARateOfZeroKeepsItsSlope()
    {
        var model = new Model();
        model.Observe("y", Poisson(model.Parameter("rate", Flat())), 0);
        var (value, gradient) = Gradients.At(model.CompileForTorch(), 0);
        Assert.Equal((0, -1), (value, gradient[0]));
    }

    [Theory]
    [InlineData(-1e4)]
    [InlineData(-25.001)]
    [InlineData(-24.999)]
    [InlineData(0)]
    [InlineData(8)]
    [InlineData(50)]
    public void TheNormalCdfHoldsInBothTails(double z)
    {
        var model = new Model();
        model.AddLogDensity(Log(NormalCdf(model.Parameter("z", Flat()))));
        var (expected, actual) = (Gradients.At(model.Compile(), z), Gradients.At(model.CompileForTorch(), z));
        Near.Equal(expected.Value, actual.Value, Tolerance);
        Near.Equal(expected.Gradient[0], actual.Gradient[0], Tolerance);
    }

    [Fact]
    public void ADensityThatIsConstantHasAGradientOfZero()
    {
        var (value, gradient) = Gradients.At(Of(2, _ => 3), 1, 2);
        Assert.Equal(3, value);
        Assert.Equal([0, 0], gradient);
    }

    [Fact]
    public void AHiddenMarkovModelMayForbidMoves()
    {
        var model = new Model();
        Expr stay = model.Parameter("stay", Beta(2, 2)), mean = model.Parameter("mean", Normal(0, 1));
        double[] y = [0, 50, 0, 0, 50];
        model.AddLogDensity(HiddenMarkov([Normal(mean, 1).LogDensity(y), Normal(50, 1).LogDensity(y)], [[stay, 1 - stay], [0, 1]], [1, 0]));
        BackEndsAgree(model);
    }

    [Fact]
    public void AMatrixThatIsNotPositiveDefiniteIsRejectedAndCounted()
    {
        Posterior posterior = Of(1, x => Log(Diagonal(Cholesky([[1, x[0]], [x[0], 1]]))))
            .Sample(new() { Seed = 1, Chains = 1, Draws = 100, Warmup = 50 });
        Assert.All(posterior.Draws("x[0]"), x => Assert.InRange(x, -1, 1));
        Assert.Contains(
            posterior.Chains[0].WarmupRejections.Keys, cause => cause.Contains("not positive definite", StringComparison.Ordinal));
    }

    [Fact]
    public void WhatItCannotRunIsRefusedByNameWhenCompiling()
    {
        Assert.Contains(
            "SolveOde, which here depends on x", Refusal(x => SolveOde((_, y) => -x[0] * y, [1], [1, 2])), StringComparison.Ordinal);
        Assert.Contains("StudentTail", Refusal(x => StudentT(3, x[0], 1).Truncated(lower: 0).LogDensity(1)), StringComparison.Ordinal);

        static string Refusal(Func<Expr, Expr> term) => Assert.Throws<ModelException>(() => Of(1, term)).Message;
    }

    [Theory]
    [InlineData("abacus")]
    [InlineData("cuda:99")]
    [InlineData("cpu:first")]
    [InlineData("")]
    public void ADeviceThatIsNotThereIsRefusedByName(string device) => Assert.Contains(
        $"\"{device}\"",
        Assert.Throws<InputException>(() => new Model().CompileForTorch(new() { Device = device })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void ChainsInParallelDrawWhatTheyDrawInTurn()
    {
        var model = new Model();
        Expr z = model.Parameter("z", Poisson(1)), x = model.Parameter("x", Normal(z, 1));
        model.Observe("y", Normal(x, 1), 1.5);
        CompiledModel compiled = model.CompileForTorch();
        var options = new SampleOptions { Seed = 1, Draws = 200, Warmup = 100 };
        Posterior parallel = compiled.Sample(options with { Threads = 4 });

        Assert.False(compiled.IsEmitted);
        Assert.StartsWith("On Torch (cpu)", compiled.Explain(), StringComparison.Ordinal);
        Assert.Equal(compiled.Sample(options with { Threads = 1 }).Draws("x"), parallel.Draws("x"));
        SamePosterior(model.Sample(new() { Seed = 2 }), parallel);
    }

    private static CompiledModel Of(int length, Func<Expr, Expr> term)
    {
        var model = new Model();
        model.AddLogDensity(term(model.Parameter("x", Flat(), length)));
        return model.CompileForTorch();
    }
}
