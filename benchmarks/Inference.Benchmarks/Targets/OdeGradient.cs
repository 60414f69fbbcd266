using System.Diagnostics;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>One gradient through a predator-prey system: two states, six sensitivities and two cycles seen at 20 times.</summary>
internal sealed class OdeGradient : ITarget
{
    private const int Batches = 501, BatchSize = 10;

    public string Name => "ode";

    public void Run()
    {
        foreach (OdeMethod method in new[] { OdeMethod.Auto, OdeMethod.Stiff })
        {
            var model = new Model();
            Expr p = Fn.Exp(model.Parameter("log_values", Dist.Normal(0, 3), length: 6));
            double[] times = [.. Enumerable.Range(1, 20).Select(year => (double)year)];
            var options = new OdeOptions { RelativeTolerance = 1e-5, AbsoluteTolerance = 1e-3, Method = method };
            Expr z = Fn.SolveOde((_, z) => [(p[0] - (p[1] * z[1])) * z[0], ((p[3] * z[0]) - p[2]) * z[1]], p[4..], times, 0, options);
            model.AddLogDensity(Dist.Normal(Fn.Log(z), 0.25).LogDensity(3));

            CompiledModel compiled = model.Compile();
            double[] position = [.. new[] { 0.55, 0.028, 0.8, 0.024, 34, 5.9 }.Select(value => Math.Log(value))], gradient = new double[6];
            double[] batches = [.. Enumerable.Range(0, Batches).Select(_ => MicrosecondsEach(compiled, position, gradient)).Order()];
            Console.WriteLine(
                Invariant($"{method}: {batches[Batches / 2]:F1} µs a gradient (the median batch; the fastest took {batches[0]:F1})"));
        }
    }

    private static double MicrosecondsEach(CompiledModel compiled, double[] position, double[] gradient)
    {
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < BatchSize; i++)
        {
            compiled.Evaluate(position, gradient);
        }

        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / BatchSize;
    }
}
