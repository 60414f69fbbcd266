namespace Inference.Models.Epidemics;

/// <summary>What the counts of an epidemic count.</summary>
public enum CountKind
{
    /// <summary>The people who are ill at that time.</summary>
    Prevalence,

    /// <summary>The new infections in the step that ends at that time.</summary>
    Incidence,

    /// <summary>The recoveries and deaths in the step that ends at that time.</summary>
    Removals,
}

/// <summary>
/// What is known about an epidemic, and what to forecast. Each prior is log-normal, and is given by its central 95% range.
/// </summary>
public sealed record EpidemicOptions
{
    /// <summary>What the counts count.</summary>
    public CountKind Observed { get; init; } = CountKind.Prevalence;

    /// <summary>The number of people at risk. It is estimated when null.</summary>
    public double? Population { get; init; }

    /// <summary>The number infected one step before the first count. It is estimated when null.</summary>
    public double? Initial { get; init; }

    /// <summary>How many steps to forecast beyond the last count.</summary>
    public int Forecast { get; init; } = 7;

    /// <summary>The prior of R0; by default LogNormal(log 2, 0.75), or 0.46 to 8.7.</summary>
    public (double Lower, double Upper)? R0Prior { get; init; }

    /// <summary>The prior of the infectious period, in steps; by default LogNormal(log 3, 0.75), or 0.69 to 13.</summary>
    public (double Lower, double Upper)? InfectiousPeriodPrior { get; init; }

    /// <summary>The prior of a population that is not given; by default LogNormal(log of twice the counts' total, 1).</summary>
    public (double Lower, double Upper)? PopulationPrior { get; init; }

    /// <summary>The prior of an initial number that is not given; by default LogNormal(log of the first count or of 1, 1.5).</summary>
    public (double Lower, double Upper)? InitialPrior { get; init; }
}
