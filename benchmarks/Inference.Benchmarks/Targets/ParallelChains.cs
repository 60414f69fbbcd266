using System.Diagnostics;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

/// <summary>Four chains of a logistic regression, on one thread and on two.</summary>
internal sealed class ParallelChains : ITarget
{
    private const int Rows = 3000, Predictors = 6, Repeats = 5;

    public string Name => "parallel-chains";

    public void Run()
    {
        var random = new RandomStream(1);
        double[,] x = new double[Rows, Predictors];
        int[] y = new int[Rows];
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Predictors; j++)
            {
                x[i, j] = random.NextNormal();
            }

            y[i] = random.NextDouble() < 1 / (1 + Math.Exp(-x[i, 0])) ? 1 : 0;
        }

        var model = new Model();
        model.Observe("y", BernoulliLogit(MatMul(x, model.Parameter("beta", Normal(0, 2), length: Predictors))), y);
        CompiledModel compiled = model.Compile();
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
