namespace Inference.Sampling;

/// <summary>One chain's view of a target, with whatever discrete state the chain has. Used by one thread at a time.</summary>
internal interface IChainTarget : ILogDensity
{
    /// <summary>The density itself, where this only wraps it, so that a leapfrog step makes one call and not two.</summary>
    ILogDensity Density => this;

    /// <summary>Why the last evaluation was not finite, as a short phrase that is the same for the same cause; null if unknown.</summary>
    string? LastFailure => null;

    /// <summary>Whether there is state besides the position, which <see cref="Sweep"/> changes.</summary>
    bool HasSweeps => SaveState().Length > 0;

    /// <summary>Whether the model itself gives initial values.</summary>
    bool HasInitialValues => false;

    /// <summary>Whether the recorded values are enough to put the chain back where it was, as initial values.</summary>
    bool RecordsWholeState => true;

    /// <summary>Whether <see cref="Record"/> draws some of the values afresh.</summary>
    bool RecordsAtRandom => false;

    /// <summary>
    /// Fills in a position to start from, and sets any discrete state. Called with attempts 0, 1, ... until the density and its
    /// gradient are finite. Throws <see cref="InputException"/> for an initial value that is unknown or outside its support.
    /// </summary>
    void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random);

    /// <summary>Like <see cref="ProposeStart"/>, but further afield, and with no regard to initial values.</summary>
    void ProposeDispersed(Span<double> position, Dispersal dispersal, RandomStream random)
    {
        foreach (ref double coordinate in position)
        {
            coordinate = dispersal.Radius * ((2 * random.NextDouble()) - 1);
        }
    }

    /// <summary>The coordinates of one unknown, chosen at random.</summary>
    Range PickUnknown(RandomStream random)
    {
        int coordinate = random.NextInt(Dimension);
        return coordinate..(coordinate + 1);
    }

    /// <summary>The whole message for the user when no start was found, given the last position tried.</summary>
    string ExplainFailedStart(ReadOnlySpan<double> position);

    /// <summary>Runs before each gradient step, and may change the discrete state and the position.</summary>
    /// <returns>Whether anything changed, so that the density and gradient must be evaluated afresh.</returns>
    bool Sweep(Span<double> position, RandomStream random, bool isWarmup) => false;

    /// <summary>
    /// Writes the values of all variables at a position, each in row-major order. The last evaluation was usually elsewhere.
    /// The random stream is apart from the one that moves the chain.
    /// </summary>
    void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random);

    /// <summary>Everything besides the position on which later draws depend: the values of unknowns, and then any tuning.</summary>
    double[] SaveState() => [];

    /// <summary>Takes the place of <see cref="ProposeStart"/> when a chain resumes, perhaps from another release.</summary>
    /// <param name="storedPosition">The position when the state was saved.</param>
    /// <param name="state">What <see cref="SaveState"/> gave.</param>
    /// <param name="position">Gets the position to go on from.</param>
    /// <returns>False if the sizes are those of another model.</returns>
    bool TryRestore(ReadOnlySpan<double> storedPosition, ReadOnlySpan<double> state, Span<double> position) =>
        storedPosition.Length == position.Length && storedPosition.TryCopyTo(position);
}
