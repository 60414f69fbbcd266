using Inference.Cli.Output;

namespace Inference.Cli.Runs;

/// <summary>A bar for each chain of one fit, with the time left and the divergences so far.</summary>
internal sealed class ChainProgress(ProgressBars bars) : IProgress<SampleProgress>
{
    // With more chains than this, a chain takes over the bar of an earlier one.
    private const int MostBars = 16;

    private int announced;

    public void Report(SampleProgress value)
    {
        lock (bars)
        {
            for (; announced < Math.Min(value.Chains, MostBars); announced++)
            {
                bars.Show(announced, $"chain {announced + 1}", 0, "waiting for a thread");
            }
        }

        double fraction = (double)value.Completed / value.Total;
        string divergences = Format.Count(value.Divergences, "divergence");
        bars.Show(value.Chain % MostBars, $"chain {value.Chain + 1}", fraction, $"{Math.Floor(100 * fraction),3}%  " + value.Phase switch
        {
            SamplePhase.Warmup => $"warm-up, {ProgressBars.TimeLeft(value.Elapsed, fraction)}",
            SamplePhase.Sampling => $"sampling, {ProgressBars.TimeLeft(value.Elapsed, fraction)}, {divergences}",
            SamplePhase.Finished => $"done, {divergences}",
            _ => $"stopped, {divergences}",
        });
    }
}
