namespace Inference;

/// <summary>How to check calibration. The same options and seed give the same result, whatever the number of threads.</summary>
public sealed record CalibrationOptions
{
    /// <summary>How many data sets are simulated and fitted.</summary>
    public int Replicates { get; init; } = 200;

    /// <summary>
    /// The options of every fit; by default 2 chains. Its seed is that of the whole check, its threads share out the replicates,
    /// and its token stops them all. It cannot have an output folder.
    /// </summary>
    public SampleOptions Sampling { get; init; } = new() { Chains = 2 };

    /// <summary>Told how many replicates have finished, from the thread of the latest.</summary>
    public IProgress<int>? Progress { get; init; }
}
