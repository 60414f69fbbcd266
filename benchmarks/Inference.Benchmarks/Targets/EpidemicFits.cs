using System.Diagnostics;
using Inference.Models.Epidemics;
using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>Two epidemics, each from its file to its forecast. They lie in ../shared/data, outside the repository.</summary>
internal sealed class EpidemicFits : ITarget
{
    private const string Folder = "../shared/data";

    public string Name => "epidemic";

    public void Run()
    {
        // The first fit pays for the JIT, as a user's does.
        Fit("boarding school", "boarding_school_1978/boarding_school.csv", "in_bed", new() { Population = 763, Initial = 1 });
        Fit("Bombay plague", "bombay_plague/bombay.csv", "mort", new() { Observed = CountKind.Removals });
    }

    private static void Fit(string name, string file, string column, EpidemicOptions options)
    {
        string path = Path.Combine(Folder, file);
        if (!File.Exists(path))
        {
            Console.WriteLine($"{name}: skipped, as there is no {path}");
            return;
        }

        for (int seed = 1; seed <= 3; seed++)
        {
            (var clock, TimeSpan before) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            EpidemicFit fit = Epidemic.Fit(EpidemicCounts.FromTable(Table.Read(path), column), options, new SampleOptions { Seed = seed });
            Summary summary = fit.Posterior.Summary();
            (double seconds, double cpu) = (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
            Console.WriteLine(
                Invariant($"{name}, seed {seed}: {seconds:F2} s ({cpu:F2} s of CPU); R-hat at most {summary.MaxRHat:F3}, ") +
                Invariant($"bulk ESS at least {summary.MinEssBulk:F0}, {fit.Posterior.Divergences} divergent"));
        }
    }
}
