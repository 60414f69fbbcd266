namespace Inference.Sampling.Dynamics;

/// <summary>Moves a <see cref="Hamiltonian"/>'s current point, leaving the posterior invariant. It knows nothing of warm-up.</summary>
internal interface ITransition
{
    /// <param name="stepSize">The leapfrog step.</param>
    /// <param name="maxDepth">The trajectory has fewer than 2 to this power steps.</param>
    /// <param name="random">The chain's generator.</param>
    /// <param name="leastDepth">
    /// Trees and subtrees of a smaller depth are not checked for U-turns, which is as reversible as checking all.
    /// </param>
    /// <param name="splitsSteps">Whether a step that changes the energy too much is split, by a transition that can do so.</param>
    TransitionRecord Move(double stepSize, int maxDepth, RandomStream random, int leastDepth = 0, bool splitsSteps = false);
}

/// <summary>What happened in one transition.</summary>
internal struct TransitionRecord
{
    /// <summary>The mean of min(1, w) over the proposals, where w is a proposal's weight relative to the start.</summary>
    public double Acceptance;

    /// <summary>The mean of 2 min(1, w) / (1 + w), which counts a fall in energy as an error too and so is less noisy.</summary>
    public double SymmetricAcceptance;
    public int Depth;
    public int Leapfrogs;

    /// <summary>Those of the leapfrogs that were spent on splitting steps.</summary>
    public int SplitLeapfrogs;
    public bool Diverged;
}
