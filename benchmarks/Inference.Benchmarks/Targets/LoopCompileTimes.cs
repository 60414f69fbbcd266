using System.Diagnostics;

namespace Inference.Benchmarks.Targets;

/// <summary>Writing and compiling a regression with an Observe for each row. Run it alone, for a cold start and a true peak.</summary>
internal sealed class LoopCompileTimes : ITarget
{
    public string Name => "loop-compile-time";

    public void Run()
    {
        foreach (int rows in (int[])[5000, 5000, 1_000_000])
        {
            Model model = null!;
            Timing writing = Timing.Of(() => model = LoopModels.Regression(rows, loops: true));
            Timing compiling = Timing.Of(() => model.Compile().Evaluate([0, 0, 0], new double[3]));
            using var process = Process.GetCurrentProcess();
            Console.WriteLine($"{rows,9:N0} rows: written in {writing.Wall:F2} s ({writing.Processor:F2} of CPU), compiled in "
                + $"{compiling.Wall:F2} s ({compiling.Processor:F2} of CPU), peak memory {process.PeakWorkingSet64 / 1e9:F2} GB");
        }
    }
}
