namespace Inference.Sampling;

/// <summary>A posterior as the chain runner sees it: what a draw holds, and a workspace for each chain. Shared by all threads.</summary>
internal interface ITarget
{
    /// <summary>The length of the block that gradient steps move. It is 0 when sweeps update everything.</summary>
    int Dimension { get; }

    /// <summary>What <see cref="IChainTarget.Record"/> writes, in order.</summary>
    IReadOnlyList<PosteriorVariable> Variables { get; }

    /// <summary>Sentences that go into the posterior's warnings. Read after the chains have run.</summary>
    IReadOnlyList<string> Warnings => [];

    /// <summary>The step that updates each unknown. A continuous parameter that is left out belongs to the gradient step.</summary>
    IReadOnlyDictionary<string, string> Steps => new Dictionary<string, string>();

    /// <summary>
    /// A rough count of the arithmetic operations in one gradient, or 0 if unknown. It tells warm-up how much a richer metric
    /// may cost. It must come from the model and never from a clock, since the draws depend on it.
    /// </summary>
    double GradientOperations => 0;

    /// <summary>Becomes <see cref="Posterior.Source"/>.</summary>
    object? Source => null;

    /// <summary>The target to run under these options, where the sampler asked for changes the plan. Called once, first.</summary>
    ITarget For(SampleOptions options) => this;

    /// <summary>Text that differs when the model or its data differ, and is the same in every process. Only checkpoints ask for it.</summary>
    string Fingerprint();

    /// <summary>Creates one chain's workspace. It is disposed of afterwards if it can be.</summary>
    /// <param name="spareThreads">How many threads besides its own the chain may use within a gradient.</param>
    IChainTarget CreateChain(int spareThreads);
}

/// <summary>One chain's view of a target, with whatever discrete state the chain has. Used by one thread at a time.</summary>
internal interface IChainTarget : ILogDensity
{
    /// <summary>Why the last evaluation was not finite, as a short phrase that is the same for the same cause; null if unknown.</summary>
    string? LastFailure => null;

    /// <summary>
    /// Fills in a position to start from, and sets any discrete state. Called with attempts 0, 1, ... until the density and its
    /// gradient are finite. Throws <see cref="InputException"/> for an initial value that is unknown or outside its support.
    /// </summary>
    void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random);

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

    /// <summary>Everything besides the position on which later draws depend.</summary>
    double[] SaveState() => [];

    /// <summary>Takes the place of <see cref="ProposeStart"/> when a chain resumes.</summary>
    void RestoreState(ReadOnlySpan<double> state)
    {
    }
}
