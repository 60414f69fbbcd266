using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class ModeTests
{
    [Fact]
    public void TheModeIsOnTheParametersOwnScale()
    {
        var model = new Model();
        model.Observe("heads", Binomial(10, model.Parameter("p", Beta(2, 3))), 7);
        model.Track("twice", 2 * model.Parameter("rate", Gamma(5, 2)));
        PosteriorMode mode = model.FindMode();
        Assert.True(mode.Converged);
        Assert.Empty(mode.Warnings);
        Near.Equal(8.0 / 13, mode["p"], 1e-7);
        Near.Equal(4, mode["twice"], 1e-7);
    }

    [Fact]
    public void WithFlatPriorsALineOnCalendarYearsGetsItsLeastSquaresFit()
    {
        var random = new RandomStream(1);
        double[] year = [.. Enumerable.Range(1990, 30).Select(x => (double)x)], y = [.. year.Select(x => (0.3 * x) + random.NextNormal())];
        var model = new Model();
        Expr a = model.Parameter("a", Flat()), b = model.Parameter("b", Flat());
        model.Observe("y", Normal(a + (b * year), 1), y);
        double spread = year.Sum(x => Math.Pow(x - year.Average(), 2)), slope =
            year.Zip(y, (x, v) => (x - year.Average()) * v).Sum() / spread;
        Near.Equal(slope, model.FindMode()["b"], 1e-6);

        // The posterior is normal, so the approximation is exact.
        Summary summary = model.SampleLaplace(draws: 20_000, seed: 1).Summary();
        Near.MonteCarlo(slope, summary["b"].Mean, summary["b"].McseMean);
        Near.MonteCarlo(1 / Math.Sqrt(spread), summary["b"].Sd, 1 / Math.Sqrt(spread * 40_000));
        Assert.Empty(summary.Warnings);
    }

    [Theory]
    [InlineData("ridge", "No proper peak")]
    [InlineData("slope", "No proper peak")]
    [InlineData("bound", "bound of s")]
    [InlineData("peaks", "different peaks")]
    public void ADoubtfulModeSaysWhy(string fault, string warning)
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat(), length: 8), s = model.Parameter("s", fault == "bound" ? Exponential(1) : Gamma(3, 1));
        model.AddLogDensity(
            fault switch { "ridge" => -Square(Sum(x) - s), "slope" => x, "peaks" => -Square(Square(x) - 1), _ => -Square(x) });
        Assert.Contains(model.FindMode().Warnings, text => text.Contains(warning, StringComparison.Ordinal));
    }

    [Fact]
    public void AnApproximationToASkewedPosteriorWarns()
    {
        var model = new Model();
        model.Parameter("x", Gamma(0.3, 1), length: 3);
        Assert.Contains(
            model.SampleLaplace(seed: 1).Summary().Warnings, text => text.Contains("far from normal", StringComparison.Ordinal));
    }
}
