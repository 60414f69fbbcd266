using System.Diagnostics;
using Inference.Models.Household;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// Fits of hidden infections to a year of weekly tests at the simulator's default truth, and the time that an ESS of 400 takes.
/// </summary>
internal sealed class HouseholdHidden : ITarget
{
    private const double Wanted = 400;

    public string Name => "household-hidden";

    public void Run()
    {
        var weekly = new HouseholdSimulationOptions { TestInterval = 7, EpisodeIds = false };
        Time("50 households, results only", weekly with { ViralValues = false }, draws: 1500);
        Time("50 households, exact viral values", weekly, draws: 1500);
        Time("50 households, noisy viral values", weekly with { VlNoise = 0.5, VlSpread = 0.7, Sensitivity = 0.9 }, draws: 1500);
        Time("500 households, exact viral values", weekly with { Households = 500 }, draws: 600);
    }

    private static void Time(string title, HouseholdSimulationOptions design, int draws)
    {
        HouseholdOptions options =
            new HouseholdOptions { Simulation = design, Fit = new() { Infections = InfectionModel.Hidden } }.WithFitMatchingSimulation();
        HouseholdTests tests = HouseholdTransmission.Simulate(options, seed: 1).Tests;
        TimeSpan processor = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        HouseholdFit fit = HouseholdTransmission.Fit(tests, options, new SampleOptions { Seed = 1, Warmup = 150, Draws = draws });
        double seconds = clock.Elapsed.TotalSeconds;
        ParameterSummary slowest = fit.Parameters.Values.Append(fit.Infections!).MinBy(row => row.EssBulk)!;
        Console.WriteLine($"{title}: {seconds:F1} s, {(Environment.CpuUsage.TotalTime - processor).TotalSeconds:F1} s of CPU, "
            + $"least bulk ESS {slowest.EssBulk:F0} ({slowest.Name}), least tail ESS {fit.Parameters.Values.Min(row => row.EssTail):F0}, "
            + $"largest R-hat {fit.Parameters.Values.Max(row => row.RHat):F3}; {seconds * Wanted / slowest.EssBulk:F0} s for a bulk ESS "
            + $"of {Wanted}");
    }
}
