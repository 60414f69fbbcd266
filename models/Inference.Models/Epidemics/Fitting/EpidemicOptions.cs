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
    private readonly CountKind? _observed;

    /// <summary>What the counts count: by default the people ill, but new infections for running totals and line lists.</summary>
    public CountKind Observed
    {
        get => _observed ?? CountKind.Prevalence;
        init => _observed = value;
    }

    /// <summary>The number of people at risk. It is estimated when null.</summary>
    public double? Population { get; init; }

    /// <summary>The number infected one step before the first count. It is estimated when null.</summary>
    public double? Initial { get; init; }

    /// <summary>The share of cases that the counts hold, above 0 and up to 1. Null stands for all of them.</summary>
    public double? Reported { get; init; }

    /// <summary>Whether to estimate that share, with a log-uniform prior from 1e-4 to 1. It needs <see cref="Population"/>.</summary>
    public bool EstimateReported { get; init; }

    /// <summary>
    /// The steps from which the transmission rate is multiplied by a further factor, each with the prior LogNormal(0, 1).
    /// <see cref="EpidemicCounts.StepOf"/> gives the step of a date.
    /// </summary>
    public IReadOnlyList<double> Changes { get; init; } = [];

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

    /// <summary>These options with the changes in order, and with the kind of count that the counts imply if none was given.</summary>
    internal EpidemicOptions For(EpidemicCounts counts) => this with
    {
        Observed = _observed ?? (counts.NotPrevalence is null ? CountKind.Prevalence : CountKind.Incidence),
        Changes = [.. Changes.Order()],
    };
}
