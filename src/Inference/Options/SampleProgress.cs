namespace Inference;

/// <summary>What a chain is doing.</summary>
public enum SamplePhase
{
    /// <summary>Tuning; its draws are not kept.</summary>
    Warmup,

    /// <summary>Drawing from the posterior.</summary>
    Sampling,

    /// <summary>Done, with all its draws.</summary>
    Finished,

    /// <summary>Stopped early.</summary>
    Cancelled,
}

/// <summary>How far one chain has come.</summary>
public sealed record SampleProgress
{
    /// <summary>The chain's index, from 0.</summary>
    public int Chain { get; init; }

    /// <summary>The number of chains in the run.</summary>
    public int Chains { get; init; }

    /// <summary>What the chain is doing.</summary>
    public SamplePhase Phase { get; init; }

    /// <summary>The iterations done, warm-up included.</summary>
    public int Completed { get; init; }

    /// <summary>The iterations in all, warm-up included.</summary>
    public int Total { get; init; }

    /// <summary>The divergent draws since warm-up ended.</summary>
    public int Divergences { get; init; }

    /// <summary>The time that the chain has run, including any before it was resumed.</summary>
    public TimeSpan Elapsed { get; init; }
}
