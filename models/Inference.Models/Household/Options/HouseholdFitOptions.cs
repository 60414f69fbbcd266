namespace Inference.Models.Household;

/// <summary>Which columns a fit uses, its conventions and its priors.</summary>
public sealed record HouseholdFitOptions
{
    /// <summary>The column of viral values. By default pcr_sample, if there is one.</summary>
    public string? ViralLoad { get; init; }

    /// <summary>Columns that act on susceptibility: numbers, yes or no, or categories.</summary>
    public IReadOnlyList<string> Susceptibility { get; init; } = [];

    /// <summary>Columns that act on infectivity.</summary>
    public IReadOnlyList<string> Infectivity { get; init; } = [];

    /// <summary>Covariates whose numbers are codes of categories, and not amounts.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>Which columns hold what, where they do not have the usual names.</summary>
    public HouseholdColumns Columns { get; init; } = new();

    /// <summary>Whether infections that no test caught are inferred.</summary>
    public InfectionModel Infections { get; init; }

    /// <summary>With hidden infections: the shape of the gamma distribution of the infectious period. 3 by default.</summary>
    public double? InfectiousShape { get; init; }

    /// <summary>With hidden infections and no viral values: the days from an infection until a test can find it. 1 by default.</summary>
    public int? DetectionDelay { get; init; }

    /// <summary>With hidden infections: the value that a positive test passes. By default a log10 load of 0, or a Ct of 40.</summary>
    public double? DetectionThreshold { get; init; }

    /// <summary>How days are counted, and whether unknown ones are sampled.</summary>
    public HouseholdConvention Convention { get; init; }

    /// <summary>The role whose phi and kappa are 1. By default adult if there is one, else the commonest.</summary>
    public string? ReferenceRole { get; init; }

    /// <summary>Roles that get their parameters even if nobody in the data has them.</summary>
    public IReadOnlyList<string> Roles { get; init; } = [];

    /// <summary>Priors that replace the defaults.</summary>
    public HouseholdPriors Priors { get; init; } = new();
}

/// <summary>How a fit counts days.</summary>
public enum HouseholdConvention
{
    /// <summary>Infectious from the day after infection, at risk while under test, and unknown days sampled.</summary>
    Default,

    /// <summary>As the R package HHBayes: infectious from the day of infection, at risk all study, and unknown days drawn once.</summary>
    Hhbayes,
}

/// <summary>Which infections a fit allows for.</summary>
public enum InfectionModel
{
    /// <summary>Those that tests caught. Results are taken as true, and anyone else is taken to have escaped.</summary>
    Seen,

    /// <summary>Also those that fell between tests or were missed by them: each person's whole history is unknown.</summary>
    Hidden,
}
