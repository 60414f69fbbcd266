using Inference.Modes;
using Inference.Sampling;
using Inference.Sampling.Adaptation;

namespace Inference.Running;

/// <summary>Moves a chain to the leading mode if it is in one whose mass is surely negligible. It reads no other chain.</summary>
/// <param name="chain">A chain without sweeps, whose start was left to chance.</param>
/// <param name="census">The modes that were found before the run.</param>
/// <param name="terrain">The chain's own density.</param>
internal sealed class Rescue(Chain chain, Census census, Terrain terrain)
{
    // Up to here, importance sampling with a large error is still right to within that error.
    private const int FewDimensions = 20;

    /// <returns>Whether the chain was moved.</returns>
    public bool TryMove(bool isAtStart)
    {
        var here = new Mode([.. chain.Position], chain.LogDensity);

        double usualDepth = WarmupSettings.UsualDepth(terrain.Dimension);
        if (census.Modes.Count == 0 || (census.Modes is [var only] && (isAtStart || only.Height - here.Height < usualDepth)))
        {
            return false;
        }

        long before = terrain.Evaluations;
        Mode? leader = null;
        if (terrain.ClimbFrom(here.Position) is { } end && census.With([end], terrain) is var known
            && known.Find(end, terrain) is { } mode && known.IsNegligible(mode))
        {
            // A climb may leap to a spike that the chain itself is nowhere near.
            bool isThere = isAtStart || Census.IsHopeless(mode, known.Leader!)
                || (mode.Height - here.Height < usualDepth && !terrain.HasValley(here, mode, depth: 2 + Math.Sqrt(terrain.Dimension)));

            // In many dimensions a peak that is poorly weighed may be the neck of a funnel, and no better a place.
            bool isBetter = terrain.Dimension <= FewDimensions || known.Leader!.Mass!.Error < 0.5 || Census.IsHopeless(mode, known.Leader);
            leader = isThere && isBetter ? known.Leader : null;
        }

        chain.Hamiltonian.Gradients += terrain.Evaluations - before;
        if (leader is null)
        {
            return false;
        }

        chain.Hamiltonian.Recentre(null);
        leader.Position.CopyTo(chain.Hamiltonian.Position);
        return chain.Hamiltonian.Evaluate();
    }
}
