using Inference.Benchmarks.Suites;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// The ratios of <see cref="HandWrittenSuite"/> in a few seconds, and in processor time, for a machine that is not quiet.
/// </summary>
internal sealed class HandWrittenRatios : ITarget
{
    private const int Calls = 100, Repeats = 5;

    public string Name => "hand-written";

    public void Run()
    {
        foreach (string name in HandWrittenSuite.Names)
        {
            var suite = new HandWrittenSuite { Posterior = name };
            suite.Prepare();
            (double written, double emitted) = (Microseconds(suite.HandWritten), Microseconds(suite.Emitted));
            Console.WriteLine($"{name}: {emitted:F2} µs emitted, {written:F2} µs hand-written; ratio {emitted / written:F2}");
        }
    }

    private static double Microseconds(Func<double> gradient) => 1e6 / Calls * Timing.Median(Repeats, () => Timing.Each(() =>
    {
        for (int call = 0; call < Calls; call++)
        {
            gradient();
        }
    })).Processor;
}
