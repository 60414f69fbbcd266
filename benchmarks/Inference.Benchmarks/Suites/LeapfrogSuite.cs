using System.Numerics;
using BenchmarkDotNet.Attributes;
using Inference.Running;
using Inference.Sampling.Dynamics;

namespace Inference.Benchmarks.Suites;

/// <summary>
/// What the sampler itself costs for each leapfrog step, tree building included, on a density that costs next to nothing.
/// </summary>
[MemoryDiagnoser]
public class LeapfrogSuite
{
    // The step is so small that no trajectory turns, and so each has exactly this many steps.
    private const int Depth = 4, Steps = (1 << Depth) - 1;
    private const double StepSize = 1e-4;

    private readonly RandomStream _random = new(1);
    private Nuts _nuts = null!;

    [Params(10, 26, 400)]
    public int Dimension { get; set; }

    [Params(MetricKind.Diagonal, MetricKind.LowRank, MetricKind.Dense)]
    public MetricKind Metric { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var density = new StandardNormal(Dimension);
        var hamiltonian = new Hamiltonian(new DensityTarget(density, () => density, null).CreateChain(0));
        int rank = Metric switch { MetricKind.Dense => Dimension, MetricKind.LowRank => 1, _ => 0 };
        double[][] directions =
            [.. Enumerable.Range(0, rank).Select(k => Enumerable.Range(0, Dimension).Select(i => i == k ? 1.0 : 0).ToArray())];
        hamiltonian.Metric.Correction = rank == 0 ? null : new Correction(directions, [.. directions.Select(_ => 2.0)]);
        hamiltonian.Evaluate();
        _nuts = new Nuts(hamiltonian, Depth);
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    public int Leapfrog() => _nuts.Move(StepSize, Depth, _random).Leapfrogs;

    private sealed class StandardNormal(int dimension) : ILogDensity
    {
        public int Dimension => dimension;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
        {
            Vector<double> squares = default;
            int i = 0;
            for (; i <= position.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                var x = new Vector<double>(position[i..]);
                (-x).CopyTo(gradient[i..]);
                squares += x * x;
            }

            double sum = Vector.Sum(squares);
            for (; i < position.Length; i++)
            {
                gradient[i] = -position[i];
                sum += position[i] * position[i];
            }

            return -0.5 * sum;
        }
    }
}
