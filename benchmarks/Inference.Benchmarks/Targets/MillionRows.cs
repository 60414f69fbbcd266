using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Benchmarks.HandWritten;
using Inference.Graph;

namespace Inference.Benchmarks.Targets;

/// <summary>A logistic gradient of 100,000 rows and of a million on one thread, beside a loop that only reads as much memory.</summary>
internal sealed class MillionRows : ITarget
{
    private const int Rounds = 30;

    public string Name => "million-rows";

    public void Run()
    {
        foreach (int rows in (int[])[100_000, 1_000_000])
        {
            Evaluator model = new Regression(rows).Logistic().Compile().Density.CreateEvaluator();
            model.Continuous.Fill(0.1);

            // A column for each slope, and the outcome in the intercept's place.
            Memory<double> data = Wide.Aligned(Enumerable.Repeat(1.0, rows * model.Continuous.Length));
            double gradient = Fastest(model.Run), reading = Fastest(() => Total(data));
            Console.WriteLine($"{rows,9:N0} rows: gradient {gradient:F0} µs; reading {data.Length * 8e-6:F0} MB {reading:F0} µs; "
                + $"ratio {gradient / reading:F2}");
        }
    }

    private static double Fastest(Action job) => Enumerable.Range(0, Rounds).Min(_ => Timing.Microseconds(job));

    [MethodImpl(Wide.Hot | MethodImplOptions.NoInlining)]
    private static unsafe double Total(Memory<double> data)
    {
        fixed (double* start = data.Span)
        {
            Vector512<double> even = Vector512<double>.Zero, odd = even;
            for (double* next = start, end = start + data.Length - 15; next < end; next += 16)
            {
                even += Vector512.Load(next);
                odd += Vector512.Load(next + 8);
            }

            return Vector512.Sum(even + odd);
        }
    }
}
