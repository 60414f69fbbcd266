using Inference.Benchmarks.Suites;

namespace Inference.Benchmarks.Targets;

/// <summary>The figures of <see cref="CompileSuite"/> in a few seconds, with processor time for a machine that is not quiet.</summary>
internal sealed class CompileTimes : ITarget
{
    private const int Repeats = 7;

    public string Name => "compile-time";

    public void Run()
    {
        foreach (string name in CompileSuite.Names)
        {
            var suite = new CompileSuite { Posterior = name };
            suite.Prepare();
            Timing time = Timing.Median(Repeats, () => Timing.Of(() => suite.Compile()));
            Console.WriteLine($"{name}: {1000 * time.Wall:F1} ms ({1000 * time.Processor:F1} of CPU)");
        }
    }
}
