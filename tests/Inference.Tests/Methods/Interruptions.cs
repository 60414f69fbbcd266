using Inference.Tests.Sampling;

namespace Inference.Tests.Methods;

internal static class Interruptions
{
    /// <summary>Stops a run again and again, each time so many evaluations after its first report, until it is complete.</summary>
    public static Posterior Repeat(TestDensity density, SampleOptions options, int evaluations, out int stops)
    {
        for (stops = 0; stops < 200; stops++)
        {
            using var stop = new CancellationTokenSource();
            (int left, bool isCounting) = (evaluations, false);
            var counting = new TestDensity(density.Dimension, (x, gradient) =>
            {
                if (isCounting && --left == 0)
                {
                    stop.Cancel();
                }

                return density.Evaluate(x, gradient);
            });
            Posterior posterior = Sampler.Sample(
                counting, options with { Resume = true, CancellationToken = stop.Token, Progress = new Listener(_ => isCounting = true) });
            if (posterior.IsComplete)
            {
                return posterior;
            }
        }

        throw new InvalidOperationException("The run makes no progress.");
    }
}
