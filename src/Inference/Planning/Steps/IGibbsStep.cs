namespace Inference;

/// <summary>Your own update of some unknowns, for a model that knows a better one than the engine would find.</summary>
/// <remarks>
/// Each chain has its own instance, so it may hold scratch memory. Checkpoints save the unknowns and the random stream, and nothing
/// of the step: let an update depend only on those two, and a resumed run gives the same draws.
/// </remarks>
public interface IGibbsStep
{
    /// <summary>
    /// Called once an iteration. It must leave the posterior unchanged, as a draw from the conditional distribution of its unknowns,
    /// or a Metropolis move, does.
    /// </summary>
    /// <param name="state">The current values of all unknowns. The step sets its own.</param>
    /// <param name="random">The chain's random numbers.</param>
    void Update(ChainState state, RandomStream random);
}
