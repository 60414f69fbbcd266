using Inference.Benchmarks.Suites;

namespace Inference.Benchmarks.Targets;

/// <summary>Large models, and what ten times the rows costs in compiling, in a gradient and in memory.</summary>
internal sealed class Scaling : ITarget
{
    private const int Rows = 100_000, Groups = 10_000, Repeats = 3;

    public string Name => "scaling";

    public void Run()
    {
        (Regression small, Regression large) = (new(Rows), new(10 * Rows));
        (string, Func<Regression, Model>)[] models =
        [
            ("normal regression", data => data.Linear()),
            ("logistic regression", data => data.Logistic()),
            ($"hierarchy of {Groups:N0} groups", data => data.Hierarchy(Groups)),
        ];
        foreach ((string title, Func<Regression, Model> build) in models)
        {
            Console.WriteLine(title);
            (Cost few, Cost many) = (Measure(() => build(small)), Measure(() => build(large)));
            Console.WriteLine($"  {Rows,9:N0} rows: {few}\n  {10 * Rows,9:N0} rows: {many}");
            Console.WriteLine(
                $"  ratios: compiling {many.Compile.Wall / few.Compile.Wall:F1} ({many.Compile.Processor / few.Compile.Processor:F1} "
                + "in CPU), "
                + $"a gradient {many.Gradient.Wall / few.Gradient.Wall:F1} ({many.Gradient.Processor / few.Gradient.Processor:F1} in CPU), "
                + $"allocated {many.Allocated / few.Allocated:F1}, held {many.Held / few.Held:F1}");
        }
    }

    private static Cost Measure(Func<Model> build)
    {
        CompiledModel? model = null;
        double[] position = [], gradient = [];
        long before = 0, allocated = 0;

        // Compiling runs from the first declaration to the first gradient, and so includes the JIT.
        Timing compile = Timing.Median(Repeats, () =>
        {
            model = null;
            (before, allocated) = (GC.GetTotalMemory(forceFullCollection: true), GC.GetTotalAllocatedBytes(precise: true));
            return Timing.Of(() =>
            {
                model = build().Compile();
                (position, gradient) = (Posteriors.Position(model.Dimension), new double[model.Dimension]);
                model.Evaluate(position, gradient);
            });
        });
        allocated = GC.GetTotalAllocatedBytes(precise: true) - allocated;
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        return new(
            compile, Timing.Median(Repeats, () => Timing.Each(() => model!.Evaluate(position, gradient))), allocated / 1e6, held / 1e6);
    }

    private sealed record Cost(Timing Compile, Timing Gradient, double Allocated, double Held)
    {
        public override string ToString() => $"compiles in {Compile.Wall:F3} s ({Compile.Processor:F3} of CPU), "
            + $"a gradient {1e6 * Gradient.Wall:F2} µs ({1e6 * Gradient.Processor:F2} of CPU), {Allocated:F0} MB allocated, "
            + $"{Held:F0} MB held";
    }
}
