using System.Diagnostics;
using Inference.Models.Household;

namespace Inference.Benchmarks.Targets;

/// <summary>Two household studies, each from its file to its summary. They lie in ../shared/data, outside the repository.</summary>
internal sealed class HouseholdFits : ITarget
{
    private const string Folder = "../shared/data";

    public string Name => "household";

    public void Run()
    {
        Time("50 simulated households, daily tests", "household_simulated", folder => new()
        {
            Start = new(2024, 7, 1),
            MaxInfections = 1,
            Surveillance = HouseholdOptions.ReadSurveillance(Path.Combine(folder, "surveillance.csv")),
        });
        Time("Hong Kong 2008, days sampled", "hk_flu_2008", _ => new() { MaxInfections = 1, Fit = new() { ViralLoad = "copies_per_ml" } });
    }

    private static void Time(string title, string study, Func<string, HouseholdOptions> settings)
    {
        string folder = Path.Combine(Folder, study);
        if (!Directory.Exists(folder))
        {
            Console.WriteLine($"{title}: skipped, as there is no {folder}");
            return;
        }

        TimeSpan processor = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        HouseholdOptions options = settings(folder);
        var tests = HouseholdTests.Read(Path.Combine(folder, "tests.csv"), options);
        double reading = clock.Elapsed.TotalSeconds;
        Summary summary = HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1, Draws = 1500 }).Posterior.Summary();
        Console.WriteLine($"{title}: {clock.Elapsed.TotalSeconds:F2} s ({reading:F2} s reading), "
            + $"{(Environment.CpuUsage.TotalTime - processor).TotalSeconds:F2} s of CPU, "
            + $"least ESS {Math.Min(summary.MinEssBulk, summary.MinEssTail):F0}, largest R-hat {summary.MaxRHat:F3}");
    }
}
