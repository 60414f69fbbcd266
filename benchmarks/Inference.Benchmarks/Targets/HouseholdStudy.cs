using System.Diagnostics;
using Inference.Models.Studies;

namespace Inference.Benchmarks.Targets;

/// <summary>1,000 replicates of 50 households with daily tests and the default fit, with the memory in use along the way.</summary>
internal sealed class HouseholdStudy : ITarget, IProgress<int>
{
    private const int Replicates = 1000;

    private readonly Stopwatch clock = new();

    public string Name => "household-study";

    public void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("inference-");
        try
        {
            clock.Restart();
            var study = SimulationStudy.Create(folder.FullName, new HouseholdStudyPlan { Replicates = Replicates });
            DesignResult result = study.Run(new() { Progress = this }).Designs[0];
            double[] coverage = [.. result.Parameters.Values.Select(figures => 100 * figures.Coverage.Value)];
            Console.WriteLine($"{Replicates} replicates on {Environment.ProcessorCount} cores: {clock.Elapsed.TotalSeconds:F0} s, "
                + $"{Environment.CpuUsage.TotalTime.TotalSeconds:F0} s of CPU; {result.Failed} failed, "
                + $"{result.Unconverged} did not converge; "
                + $"coverage {coverage.Min():F1}% to {coverage.Max():F1}%, "
                + $"{result.NotUniform.Count} parameters with ranks that are not uniform");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public void Report(int value)
    {
        if (value > 0 && value % (Replicates / 10) == 0)
        {
            Console.WriteLine($"after {value,4}: {clock.Elapsed.TotalSeconds,4:F0} s, working set {Environment.WorkingSet >> 20} MB, "
                + $"heap {GC.GetTotalMemory(forceFullCollection: false) >> 20} MB");
        }
    }
}
