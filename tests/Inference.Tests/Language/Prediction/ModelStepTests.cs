using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language.Prediction;

/// <summary>What comes around a fit: chained predictions, steps after sampling, and sampling as a task.</summary>
public class ModelStepTests
{
    private static readonly SampleOptions s_short = new() { Seed = 1, Chains = 1, Warmup = 100, Draws = 1000 };

    private readonly Model _model = new();
    private readonly Expr _rate;

    public ModelStepTests() => _rate = _model.Parameter("rate", Gamma(40, 4));

    [Fact]
    public void ASimulatedValueFeedsTheNextPrediction()
    {
        Posterior first = _model.Sample(s_short), second = first.WithPrediction("cases", Poisson(_rate), length: 2);
        Expr cases = second.Drawn("cases");
        Posterior third = second.WithPrediction("deaths", Binomial(cases, 0.3));
        third = third.WithPrediction("alive", Sum(cases - third.Drawn("deaths")));

        double[] alive = third.Draws("alive");
        Assert.All(
            Enumerable.Range(0, 1000), d => Assert.Equal(third.Values("cases", d).Sum() - third.Values("deaths", d).Sum(), alive[d]));
        Assert.True(alive.Min() >= 0);
        Near.MonteCarlo(14, alive.Average(), third.Summary()["alive"].McseMean);
        Assert.Contains("lacks", Assert.Throws<ModelException>(() => first.WithPrediction("x", cases)).Message, StringComparison.Ordinal);
        Assert.Throws<ModelException>(() => _model.Track("x", cases));
    }

    [Fact]
    public void StepsAfterSamplingRunInOrder()
    {
        _model.AfterSampling(posterior => posterior.WithPrediction("twice", [2 * _rate, _rate]));
        _model.AfterSampling(posterior => posterior.WithOnly([new("twice", [1, 2]), new("rate")]));
        Posterior result = _model.Sample(s_short);
        Assert.Equal(["twice", "rate"], result.Variables.Select(variable => variable.Name));
        Assert.Equal(result.Draws("rate"), result.Draws("twice[0,1]"));
    }

    [Fact]
    public void AJacobianCountsInTheDensityAndNotInTheMode()
    {
        double before = Gradients.At(_model.Compile(), 2.0).Value;
        _model.AddLogJacobian(Log(_rate));
        Near.Equal(before + 2, Gradients.At(_model.Compile(), 2.0).Value, 1e-12);
        Near.Equal(39 / 4.0, _model.FindMode()["rate"], 1e-5);
    }

    [Fact]
    public void ARejectionIsCountedUnderItsReason()
    {
        _model.AddLogDensity("the limit", RejectIf(_rate > 11, "too fast"));
        Posterior posterior = _model.Sample(s_short);
        Assert.InRange(posterior.Draws("rate").Max(), 10, 11);
        Assert.Contains("too fast", posterior.Chains[0].Rejections.Keys);
    }

    [Fact]
    public async Task ATaskGivesTheSameDraws() =>
        Assert.Equal(_model.Sample(s_short).Draws("rate"), (await _model.SampleAsync(s_short)).Draws("rate"));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task EitherTokenCancelsTheTaskAndKeepsTheFinishedDraws(bool inOptions)
    {
        using var source = new CancellationTokenSource();
        SampleOptions options = s_short with
        {
            Draws = 1_000_000,
            Progress = new CancelWhenDrawing(source),
            CancellationToken = inOptions ? source.Token : default,
        };
        Task<Posterior> task = _model.SampleAsync(options, inOptions ? default : source.Token);
        FitCanceledException stop = await Assert.ThrowsAsync<FitCanceledException>(() => task);
        Assert.True(task.IsCanceled);
        Assert.Equal(source.Token, stop.CancellationToken);
        Assert.False(Assert.IsType<Posterior>(stop.Partial).IsComplete);
    }

    private sealed class CancelWhenDrawing(CancellationTokenSource source) : IProgress<SampleProgress>
    {
        public void Report(SampleProgress value)
        {
            if (value.Phase == SamplePhase.Sampling)
            {
                source.Cancel();
            }
        }
    }
}
