using System.Runtime.CompilerServices;
using Inference.Numerics;
using Inference.Sampling.Dynamics;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Measures how sharply the posterior curves at warm-up's last draws. Leapfrog is unstable beyond a step of 2 / sqrt(curvature).
/// Where curvature varies, as in hierarchical models, a step with a good mean acceptance still diverges in the sharpest parts,
/// and too rarely for warm-up to see it happen. The curvature at ordinary draws shows it coming.
/// </summary>
internal sealed unsafe class CurvatureProbe(Hamiltonian hamiltonian)
{
    private readonly double[] _direction = GC.AllocateArray<double>(2 * hamiltonian.Stride, pinned: true);
    private double _sum, _sumOfPowers;
    private int _count;

    /// <summary>Power iteration on differences of gradients, going on from the sharpest direction at the last draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(double stepSize, RandomStream random)
    {
        Point* start = hamiltonian.Current, trial = hamiltonian.Spare;
        var momentum = (double*)Unsafe.AsPointer(ref _direction[0]);
        Span<double> direction = _direction.AsSpan(0, hamiltonian.Dimension);
        double step = stepSize / 4, curvature = 0;
        for (int i = 0; i < PowerIterations; i++)
        {
            double norm = Math.Sqrt(Vectors.Dot(direction, direction));
            if (!(norm is > 0 and < double.MaxValue))
            {
                hamiltonian.DrawMomentum(momentum, random);
                norm = Math.Sqrt(Vectors.Dot(direction, direction));
            }

            // With the first half kick taken out beforehand, the step goes exactly along the direction.
            for (int j = 0; j < direction.Length; j++)
            {
                direction[j] = (direction[j] / norm) - (0.5 * step * start->Force[j]);
            }

            bool isFinite = double.IsFinite(hamiltonian.Leapfrog(start, momentum, step, trial, momentum + hamiltonian.Stride));
            for (int j = 0; j < direction.Length; j++)
            {
                direction[j] = isFinite ? start->Force[j] - trial->Force[j] : 0;
            }

            curvature = Math.Sqrt(Vectors.Dot(direction, direction)) / step;
        }

        _sumOfPowers += curvature * curvature * curvature * curvature;
        _sum += curvature;
        _count++;
    }

    /// <summary>The mean of fourth powers leans toward the largest curvatures, without resting on a single one.</summary>
    private double Sharp => Math.Sqrt(Math.Sqrt(_sumOfPowers / _count));

    /// <summary>The curvature of the sharper places over the mean. NaN if none was measured.</summary>
    public double Unevenness => Sharp / (_sum / _count);

    /// <summary>The step, lowered if the sharper places call for it.</summary>
    public double Limit(double stepSize, double leastShare = LeastStepShare)
    {
        // The more curvature varies, the further the places not yet seen exceed it. A correction undoes a narrow direction
        // only where the draws were, which makes the rest sharper still.
        double unevenness = Math.Pow(Unevenness, hamiltonian.Metric.Correction is null ? 1 : 1.5);
        double limit = StableStepMargin / (Math.Sqrt(Sharp) * unevenness);
        return limit < stepSize ? Math.Max(limit, leastShare * stepSize) : stepSize;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(_direction.AsSpan(0, hamiltonian.Dimension));
        archive.Transfer(ref _sumOfPowers);
        archive.Transfer(ref _sum);
        archive.Transfer(ref _count);
    }
}
