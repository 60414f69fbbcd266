using System.Runtime.CompilerServices;

namespace Inference.Sampling.Dynamics;

/// <summary>
/// Hamiltonian Monte Carlo with a Metropolis test at the trajectory's end (Neal 2011). Each path's length is drawn from half to
/// one and a half times the mean, since a fixed one can match a period of the motion and bring the chain back to where it was.
/// </summary>
internal sealed unsafe class StaticHmc : ITransition
{
    private readonly Hamiltonian _hamiltonian;
    private readonly double _pathLength;
    private readonly VectorPool _pool;
    private readonly double* _momentum;

    public StaticHmc(Hamiltonian hamiltonian, double pathLength)
    {
        (_hamiltonian, _pathLength) = (hamiltonian, pathLength);
        _pool = new VectorPool(hamiltonian.Dimension, 1);
        _momentum = _pool.Take();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Move(double stepSize, int maxDepth, RandomStream random, int leastDepth = 0, bool splitsSteps = false)
    {
        Hamiltonian hamiltonian = _hamiltonian;
        int steps = (int)Math.Clamp(Math.Round((0.5 + random.NextDouble()) * _pathLength / stepSize), 1, (1 << maxDepth) - 1);
        Point* start = hamiltonian.Current, proposal = hamiltonian.Spare;
        hamiltonian.DrawMomentum(_momentum, random);
        for (int step = 1; step <= steps; step++)
        {
            if (Hamiltonian.Diverged(
                start->Energy - hamiltonian.Leapfrog(step == 1 ? start : proposal, _momentum, stepSize, proposal, _momentum)))
            {
                hamiltonian.CountRejection(proposal);
                return new TransitionRecord { Leapfrogs = step, Diverged = true };
            }
        }

        double weight = Math.Exp(start->Energy - proposal->Energy), acceptance = Math.Min(1, weight);
        if (random.NextDouble() < weight)
        {
            proposal->Offset = steps;
            hamiltonian.CurrentIndex = (int)(proposal - hamiltonian.Points);
        }

        return new TransitionRecord { Leapfrogs = steps, Acceptance = acceptance, SymmetricAcceptance = 2 * acceptance / (1 + weight) };
    }
}
