namespace Inference.Benchmarks.Targets;

/// <summary>The gradient of each model written with loops, against that of the same model written with arrays.</summary>
internal sealed class LoopGradients : ITarget
{
    private const int Rows = 5000, Rounds = 40;

    public string Name => "loops";

    public void Run()
    {
        foreach ((string name, Func<int, bool, Model> build) in LoopModels.All)
        {
            Model written = build(Rows, true);
            CompiledModel loops = null!, arrays = build(Rows, false).Compile();
            Timing compiling = Timing.Of(() => loops = written.Compile());

            // The two take turns, and the fastest turn of each counts, so other load matters little.
            (double withLoops, double withArrays) = (double.MaxValue, double.MaxValue);
            for (int round = 0; round < Rounds; round++)
            {
                (withLoops, withArrays) = (Math.Min(withLoops, Microseconds(loops)), Math.Min(withArrays, Microseconds(arrays)));
            }

            Console.WriteLine($"{name,-18} loops {withLoops,8:F2} µs, arrays {withArrays,8:F2} µs, ratio {withLoops / withArrays:F2}; "
                + $"compiled in {compiling.Wall:F2} s ({compiling.Processor:F2} of CPU)");
        }
    }

    private static double Microseconds(CompiledModel model)
    {
        double[] position = [.. Enumerable.Range(0, model.Dimension).Select(i => 0.3 * Math.Sin(i + 1))], slopes = [.. position];
        return Timing.Microseconds(() => model.Evaluate(position, slopes));
    }
}
