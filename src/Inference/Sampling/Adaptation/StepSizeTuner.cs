using System.Runtime.CompilerServices;
using Inference.Sampling.Dynamics;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Finds the step size that gives a target acceptance: roughly by a search, then by dual averaging (Hoffman and Gelman 2014).
/// </summary>
internal sealed unsafe class StepSizeTuner(Hamiltonian hamiltonian, double target, double largest)
{
    private readonly double _logLargest = Math.Log(largest);
    private readonly double[] _momentum = GC.AllocateArray<double>(hamiltonian.Stride + 1, pinned: true);
    private double _step, _anchor, _shortfall, _logAverage;
    private int _updates, _averaged;

    /// <summary>The step to try next.</summary>
    public double Step => _step;

    /// <summary>Starts afresh from a search near the guess.</summary>
    public void Restart(double guess, RandomStream random) => RestartAt(Search(guess, random));

    /// <summary>
    /// After a new metric, leaves the steps so far out of the final one. Starts afresh only if they are far off, because a young
    /// tuner swings widely and ends on a smaller step than need be.
    /// </summary>
    public void Reconsider(RandomStream random)
    {
        double recent = _averaged > 0 ? Math.Exp(_logAverage) : _step, found = Search(recent, random);
        _averaged = 0;
        if (found > 3 * recent || found < recent / 3)
        {
            RestartAt(found);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(double acceptance)
    {
        _shortfall += (target - acceptance - _shortfall) / (++_updates + AveragingDelay);
        double logStep = Math.Min(_logLargest, _anchor - (_shortfall * Math.Sqrt(_updates) / AveragingShrinkage));
        double root = Math.Sqrt(++_averaged), weight = 1 / (root * Math.Sqrt(root));
        _logAverage = (weight * logStep) + ((1 - weight) * _logAverage);
        _step = Math.Max(SmallestStep, Math.Exp(logStep));
    }

    /// <summary>
    /// The step for sampling. A search tries single steps only, so its result is halved to be safe for whole trajectories.
    /// </summary>
    public double Finish(RandomStream random) =>
        _averaged >= LeastAveragedSteps ? Math.Max(SmallestStep, Math.Exp(_logAverage)) : Search(_step, random) / 2;

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _step);
        archive.Transfer(ref _anchor);
        archive.Transfer(ref _shortfall);
        archive.Transfer(ref _logAverage);
        archive.Transfer(ref _updates);
        archive.Transfer(ref _averaged);
    }

    private void RestartAt(double step) => (_step, _anchor, _shortfall, _updates, _averaged) = (step, Math.Log(10 * step), 0, 0, 0);

    // Doubles or halves the guess to the largest step at which one leapfrog is accepted often enough.
    private double Search(double guess, RandomStream random)
    {
        double step = Math.Min(guess, largest);
        if (IsAccepted(step, random))
        {
            while (2 * step <= largest && IsAccepted(2 * step, random))
            {
                step *= 2;
            }

            return step;
        }

        do
        {
            step /= 2;
        }
        while (step > SmallestStep && !IsAccepted(step, random));
        return step;
    }

    private bool IsAccepted(double step, RandomStream random)
    {
        Point* start = hamiltonian.Current, trial = hamiltonian.Spare;
        var momentum = (double*)Unsafe.AsPointer(ref _momentum[0]);
        double shortfall = 0, allowed = SearchTrials * (1 - target);
        for (int i = 0; i < SearchTrials && shortfall <= allowed; i++)
        {
            hamiltonian.DrawMomentum(momentum, random);
            double logWeight = start->Energy - hamiltonian.Leapfrog(start, momentum, step, trial, momentum);
            shortfall += Hamiltonian.Diverged(logWeight) ? 1 : 1 - Math.Min(1, Math.Exp(logWeight));
        }

        return shortfall <= allowed;
    }
}
