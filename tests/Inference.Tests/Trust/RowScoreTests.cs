using static Inference.Dist;

namespace Inference.Tests.Trust;

/// <summary>Cross-validation where a row has unknowns of its own, and the pairing of rows between fits.</summary>
public class RowScoreTests
{
    private static readonly double[] s_y = [.. Enumerable.Range(0, 30).Select(i => (i % 2 == 0 ? -5 : 5) + Math.Sin(7 * i))];

    [Theory]
    [InlineData("a vector")]
    [InlineData("a scalar for each row")]
    [InlineData("two vectors")]
    public void ARowsOwnClassIsSummedOut(string written)
    {
        Posterior mixed = Fit((model, mu) => model.Observe("y", Mixture([0.5, 0.5], Normal(mu[0], 1), Normal(mu[1], 1)), s_y));
        Posterior classed = Fit((model, mu) =>
        {
            if (written == "a scalar for each row")
            {
                Array.ForEach([.. s_y.Index()], row =>
                    model.Observe($"y{row.Index}", Normal(mu[model.Parameter($"z{row.Index}", Bernoulli(0.5))], 1), row.Item));
                return;
            }

            Expr z = model.Parameter("z", Bernoulli(written == "a vector" ? 0.5 : 0.625), length: 30);
            model.Observe("y", Normal(mu[written == "a vector" ? z : z * model.Parameter("w", Bernoulli(0.8), length: 30)], 1), s_y);
        });

        // The Monte Carlo error of each is about 0.02. Scored given its own class, the elpd would be 20.8 higher.
        Assert.Equal(Loo.Of(mixed).Elpd, Loo.Of(classed).Elpd, 0.15);
        Assert.Equal(Waic.Of(mixed).Elpd, Waic.Of(classed).Elpd, 0.15);
        Assert.Empty(Loo.Of(classed).Warnings);
    }

    [Fact]
    public void AnOwnUnknownThatCannotBeSummedOutIsWarnedOf()
    {
        Posterior count = Fit((model, mu) => model.Observe("y", Normal(mu[0] + model.Parameter("n", Poisson(5), length: 30), 0.5), s_y));
        Posterior effect = Fit((model, mu) => model.Observe("y", Normal(mu[0] + model.Parameter("e", Normal(5, 5), length: 30), 3), s_y));
        Assert.All(new PredictiveAccuracy[] { Loo.Of(count), Waic.Of(count), Loo.Of(effect), Waic.Of(effect) }, accuracy =>
            Assert.Contains(accuracy.Findings, finding => finding.Kind == "own-unknown"));
    }

    [Fact]
    public void RowsPairByNameAndOtherDataAreRefused()
    {
        double[] low = [.. s_y.Where(y => y < 0)], high = [.. s_y.Where(y => y > 0).Select(y => 3 * y)];
        Loo Score(params (string Name, int Mean, double[] Data)[] parts) =>
            Loo.Of(Fit((model, mu) => Array.ForEach(parts, part => model.Observe(part.Name, Normal(mu[part.Mean], 2), part.Data))));

        Loo first = Score(("low", 0, low), ("high", 1, high));
        Assert.InRange(ModelComparison.Of(("a", first), ("b", Score(("high", 1, high), ("low", 0, low)))).Rows[1].DifferenceError, 0, 0.1);
        Assert.InRange(ModelComparison.Of(("a", first), ("b", Score(("y1", 0, low), ("y2", 1, high)))).Rows[1].DifferenceError, 0, 0.1);
        foreach (Loo other in new[] { Score(("low", 0, low), ("high", 1, [.. high.Select(Math.Sqrt)])),
            Score(("y2", 1, high), ("y1", 0, low)) })
        {
            string message = Assert.Throws<InputException>(() => ModelComparison.Of(("a", first), ("b", other))).Message;
            Assert.Contains("different data", message, StringComparison.Ordinal);
        }
    }

    private static Posterior Fit(Action<Model, Expr> observe)
    {
        var model = new Model();
        observe(model, model.Parameter("mu", Normal([-5, 5], 1)));
        return model.Sample(new SampleOptions { Seed = 1 });
    }
}
