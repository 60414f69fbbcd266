using System.Diagnostics;

namespace Inference.Benchmarks.Targets;

/// <summary>Four chains of a logistic regression, on one thread and on two.</summary>
internal sealed class ParallelChains : ITarget
{
    private const int Rows = 3000, Repeats = 5;

    public string Name => "parallel-chains";

    public void Run()
    {
        CompiledModel compiled = new Regression(Rows).Logistic().Compile();
        Seconds(threads: 2, seed: 0);
        (double One, double Two)[] times = [.. Enumerable.Range(1, Repeats).Select(seed => (Seconds(1, seed), Seconds(2, seed)))];
        double one = times.Select(time => time.One).Order().ElementAt(Repeats / 2);
        double two = times.Select(time => time.Two).Order().ElementAt(Repeats / 2);
        Console.WriteLine($"four chains, median of {Repeats}: {one:F3} s on one thread, {two:F3} s on two; ratio {two / one:F2}");

        double Seconds(int threads, int seed)
        {
            long start = Stopwatch.GetTimestamp();
            Sampler.Sample(compiled, new SampleOptions { Seed = seed, Threads = threads });
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }
}
