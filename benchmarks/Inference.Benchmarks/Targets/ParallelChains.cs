using System.Diagnostics;

namespace Inference.Benchmarks.Targets;

/// <summary>Four chains of a logistic regression, on one thread and on two.</summary>
internal sealed class ParallelChains : ITarget
{
    private const int Repeats = 5;

    public string Name => "parallel-chains";

    public void Run()
    {
        // The long runs come first, so that the JIT has finished with the second core before the short ones.
        Measure(30_000);
        Measure(3000);
    }

    private static void Measure(int rows)
    {
        CompiledModel compiled = new Regression(rows).Logistic().Compile();
        Seconds(threads: 2, seed: 0);
        (double One, double Two)[] times = [.. Enumerable.Range(1, Repeats).Select(seed => (Seconds(1, seed), Seconds(2, seed)))];
        double one = times.Select(time => time.One).Order().ElementAt(Repeats / 2);
        double two = times.Select(time => time.Two).Order().ElementAt(Repeats / 2);
        Console.WriteLine(
            $"{rows:N0} rows, four chains, median of {Repeats}: {one:F3} s on one thread, {two:F3} s on two; ratio {two / one:F2}");

        double Seconds(int threads, int seed)
        {
            long start = Stopwatch.GetTimestamp();
            Sampler.Sample(compiled, new SampleOptions { Seed = seed, Threads = threads });
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }
}
