namespace Inference;

/// <summary>
/// What the sampler did in one chain. A per-draw list is empty where the chain has no such statistic, as in a Gibbs run or in
/// chains from a plain table. With thinning, a draw's depth, leapfrogs and divergence cover all iterations since the last draw.
/// </summary>
public sealed record PosteriorChain
{
    internal PosteriorChain()
    {
    }

    /// <summary>The number of draws.</summary>
    public int Length { get; internal init; }

    /// <summary>The log density at each draw, on the unconstrained scale.</summary>
    public IReadOnlyList<double> LogDensity { get; internal init; } = [];

    /// <summary>The mean acceptance probability along each draw's trajectory.</summary>
    public IReadOnlyList<double> Acceptance { get; internal init; } = [];

    /// <summary>The step size of each draw.</summary>
    public IReadOnlyList<double> StepSize { get; internal init; } = [];

    /// <summary>How often each draw's trajectory was doubled; 0 for static HMC.</summary>
    public IReadOnlyList<int> TreeDepth { get; internal init; } = [];

    /// <summary>The leapfrog steps taken for each draw.</summary>
    public IReadOnlyList<int> Leapfrogs { get; internal init; } = [];

    /// <summary>Whether each draw's trajectory diverged.</summary>
    public IReadOnlyList<bool> Divergent { get; internal init; } = [];

    /// <summary>The Hamiltonian at each draw.</summary>
    public IReadOnlyList<double> Energy { get; internal init; } = [];

    /// <summary>The number of divergent draws.</summary>
    public int Divergences { get; internal init; }

    /// <summary>The number of draws whose trajectory reached the maximum tree depth.</summary>
    public int TreeDepthHits { get; internal init; }

    /// <summary>The energy Bayesian fraction of missing information; below 0.3 is poor. NaN without energies.</summary>
    public double EBfmi { get; internal init; } = double.NaN;

    /// <summary>The metric that warm-up arrived at, or null if there is none or it is not known.</summary>
    public MetricKind? Metric { get; internal init; }

    /// <summary>Whether steps that changed the energy too much were split into smaller ones, as in WALNUTS.</summary>
    public bool SplitsSteps { get; internal init; }

    /// <summary>How many transitions made an iteration: more than 1 where warm-up found that the chain mixes slowly.</summary>
    public int TransitionsPerIteration { get; internal init; } = 1;

    /// <summary>The coordinates that warm-up recentred, each with each of its scales.</summary>
    internal (int Effect, int Scale)[] Recentred { get; init; } = [];

    /// <summary>The variables whose density shows that they have a mean and an sd, however long their tails look.</summary>
    internal string[] WithMoments { get; init; } = [];

    /// <summary>The gradients evaluated in warm-up, the search for modes and for a start included.</summary>
    public long WarmupGradients { get; internal init; }

    /// <summary>The gradients evaluated after warm-up.</summary>
    public long SamplingGradients { get; internal init; }

    /// <summary>The time that warm-up took.</summary>
    public TimeSpan WarmupTime { get; internal init; }

    /// <summary>The time that the draws took.</summary>
    public TimeSpan SamplingTime { get; internal init; }

    /// <summary>The proposals after warm-up that were rejected because the density could not be evaluated, counted by cause.</summary>
    public IReadOnlyDictionary<string, long> Rejections { get; internal init; } = new Dictionary<string, long>();

    /// <summary>The same for warm-up, where such rejections are usual and harmless.</summary>
    public IReadOnlyDictionary<string, long> WarmupRejections { get; internal init; } = new Dictionary<string, long>();

    /// <summary>The step size that warm-up arrived at, before jitter.</summary>
    internal double AdaptedStepSize { get; init; } = double.NaN;

    /// <summary>The diagonal of the inverse metric.</summary>
    internal double[] MetricDiagonal { get; init; } = [];

    /// <summary>The shape of the tail of the importance weights, if its draws come from Pathfinder.</summary>
    internal double? ParetoK { get; init; }

    /// <summary>What its ladder saw, if it was tempered.</summary>
    internal Results.LadderRecord? Ladder { get; init; }

    /// <summary>The numbers that the run stored for each draw, whatever has been added or dropped since.</summary>
    internal int RecordedWidth { get; init; }

    /// <summary>The draws of each element of each variable.</summary>
    internal ReadOnlyMemory<double>[] Columns { get; init; } = [];
}
