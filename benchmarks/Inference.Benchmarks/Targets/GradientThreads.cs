using Inference.Benchmarks.Suites;
using Inference.Graph;

namespace Inference.Benchmarks.Targets;

/// <summary>One gradient of a large logistic regression, on one thread and on every core.</summary>
internal sealed class GradientThreads : ITarget
{
    private const int Repeats = 7;

    public string Name => "gradient-threads";

    public void Run()
    {
        foreach (int rows in (int[])[100_000, 1_000_000])
        {
            CompiledModel model = new Regression(rows).Logistic().Compile();
            int threads = Math.Max(2, Environment.ProcessorCount);
            (double one, double[] alone) = Measure(model, 1);
            (double all, double[] together) = Measure(model, threads);
            Console.WriteLine($"{rows:N0} rows: {1e6 * one:F0} µs on one thread, {1e6 * all:F0} µs on {threads}; ratio {all / one:F2}; "
                + (alone.SequenceEqual(together) ? "the same to the bit" : "THE RESULTS DIFFER"));
        }
    }

    private static (double Seconds, double[] Output) Measure(CompiledModel model, int threads)
    {
        Evaluator evaluator = model.Density.CreateEvaluator(threads);
        Posteriors.Position(model.Dimension).CopyTo(evaluator.Continuous);
        return (Timing.Median(Repeats, () => Timing.Each(evaluator.Run)).Wall, evaluator.Output.ToArray());
    }
}
