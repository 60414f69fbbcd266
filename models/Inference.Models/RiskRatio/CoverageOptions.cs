namespace Inference.Models.RiskRatio;

/// <summary>The grid of a coverage study, and how to run it. The default is the grid of Meng, Jia and Yan (2020).</summary>
public sealed record CoverageOptions
{
    /// <summary>The values of n1, the person-time of the exposed.</summary>
    public IReadOnlyList<double> Times { get; init; } = [20, 50, 100];

    /// <summary>The values of n0, each tried with every n1. When null, n0 equals n1.</summary>
    public IReadOnlyList<double>? UnexposedTimes { get; init; }

    /// <summary>The values of λ0, the rate among the unexposed.</summary>
    public IReadOnlyList<double> Rates { get; init; } = [0.1, 0.2, 0.3, 0.5];

    /// <summary>The values of the true ratio R.</summary>
    public IReadOnlyList<double> Ratios { get; init; } = [0.1, 0.5, 1, 2, 3];

    /// <summary>The level of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The number of studies to simulate at each setting. When null, the result is an exact sum over both counts.</summary>
    public int? Replicates { get; init; }

    /// <summary>The seed of a simulation. When null, one is chosen and recorded in <see cref="CoverageStudy.Options"/>.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. By default, one for each processor. The results do not depend on it.</summary>
    public int? Threads { get; init; }
}
