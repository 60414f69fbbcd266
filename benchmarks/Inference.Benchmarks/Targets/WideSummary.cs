using System.Diagnostics;

namespace Inference.Benchmarks.Targets;

/// <summary>The summary, with all diagnostics, of 10,000 parameters in four chains of 1,000 draws.</summary>
internal sealed class WideSummary : ITarget
{
    private const int Parameters = 10_000;

    public string Name => "wide-summary";

    public void Run()
    {
        var random = new RandomStream(1);
        double[] Chain()
        {
            double x = 0;
            return [.. Enumerable.Range(0, 1000).Select(_ => x = (0.5 * x) + random.NextNormal())];
        }

        Posterior posterior = Posterior.FromChains(
            [.. Enumerable.Range(0, Parameters).Select(i => $"x[{i}]")],
            [.. Enumerable.Range(0, 4).Select(_ => Enumerable.Range(0, Parameters).Select(_ => Chain()).ToArray())]);
        TimeSpan processorTime = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        Summary summary = posterior.Summary();
        Console.WriteLine(
            $"{summary.Rows.Count:N0} parameters: {clock.Elapsed.TotalSeconds:F2} s, " +
            $"{(Environment.CpuUsage.TotalTime - processorTime).TotalSeconds:F2} s of processor time");
    }
}
