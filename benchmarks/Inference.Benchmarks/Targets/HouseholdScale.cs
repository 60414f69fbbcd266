using System.Diagnostics;
using Inference.Models.Household;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// 5,000 households tested daily for a year: simulated, written, read and fitted, with a gradient's cost beside that for 500.
/// </summary>
internal sealed class HouseholdScale : ITarget
{
    public string Name => "household-scale";

    public void Run()
    {
        double small = GradientMicroseconds(500), large = GradientMicroseconds(5000);
        Console.WriteLine(
            $"a gradient: {small:F1} us for 500 households, {large:F1} us for 5,000, which is {large / small:F1} times as much");

        DirectoryInfo folder = Directory.CreateTempSubdirectory("inference-");
        try
        {
            string path = Path.Combine(folder.FullName, "tests.csv");
            var clock = Stopwatch.StartNew();
            HouseholdTransmission.Simulate(new() { Simulation = new() { Households = 5000 } }, seed: 1).Tests.Write(path);
            Console.WriteLine($"simulated and written in {clock.Elapsed.TotalSeconds:F1} s");

            clock.Restart();
            var tests = HouseholdTests.Read(path);
            Console.WriteLine($"{tests.Count:N0} tests read in {clock.Elapsed.TotalSeconds:F1} s");

            clock.Restart();
            HouseholdFit fit = HouseholdTransmission.Fit(tests, null, new SampleOptions { Seed = 1, Chains = 2, Draws = 500 });
            Console.WriteLine($"{fit.Episodes:N0} episodes fitted with 2 chains of 500 draws in {clock.Elapsed.TotalSeconds:F1} s, "
                + $"least bulk ESS {fit.Posterior.Summary().MinEssBulk:F0}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"peak memory {process.PeakWorkingSet64 / 1e6:F0} MB");
    }

    // The fastest of many batches, since anything else that runs can only slow one down.
    private static double GradientMicroseconds(int households)
    {
        const int Batch = 20;

        // With daily tests and one infection a person, no day is unknown, and the density can be evaluated by itself.
        var options = new HouseholdOptions { MaxInfections = 1, Simulation = new() { Households = households } };
        CompiledModel model = HouseholdTransmission.CreateModel(HouseholdTransmission.Simulate(options, seed: 1).Tests, options).Compile();
        double[] position = [-5, -5, -7, .. Enumerable.Repeat(0.5, model.Dimension - 3)], gradient = new double[model.Dimension];
        double fastest = double.PositiveInfinity;
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 1.5;)
        {
            long start = Stopwatch.GetTimestamp();
            for (int i = 0; i < Batch; i++)
            {
                model.Evaluate(position, gradient);
            }

            fastest = Math.Min(fastest, Stopwatch.GetElapsedTime(start).TotalMicroseconds / Batch);
        }

        return fastest;
    }
}
