using System.Diagnostics;
using Inference.Models.RiskRatio;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>The coverage of all six risk-ratio intervals at the 60 settings of Meng, Jia and Yan (2020).</summary>
internal sealed class CoverageGrid : ITarget
{
    public string Name => "risk-ratio";

    public void Run()
    {
        // The first run pays for the JIT, as a user's does.
        foreach (int? replicates in new int?[] { null, null, 10_000 })
        {
            (var clock, TimeSpan before) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            CoverageStudy study = CoverageStudy.Run(new CoverageOptions { Replicates = replicates, Seed = 1 });
            (double seconds, double cpu) = (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
            string how = replicates is null ? "by exact sums" : Invariant($"with {replicates} replicates each");
            Console.WriteLine(Invariant($"{study.Settings.Count} settings {how} in {seconds:F2} s ({cpu:F2} s of CPU)"));
        }
    }
}
