using System.Diagnostics;
using Inference.Cli.Output;

namespace Inference.Cli.Runs;

/// <summary>One bar for a run of many short fits, whose chains would flicker past too fast to read.</summary>
internal sealed class FitProgress(ProgressBars bars, int fits) : IProgress<Posterior>
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private int finished;
    private long divergences;

    public void Report(Posterior value)
    {
        lock (clock)
        {
            divergences += value.Divergences;
            double fraction = (double)++finished / fits;
            string timeLeft = ProgressBars.TimeLeft(clock.Elapsed, fraction);
            bars.Show(0, "fits", fraction, $"{finished} of {fits}, {timeLeft}, {Format.Count(divergences, "divergence")}");
        }
    }
}
