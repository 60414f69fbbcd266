namespace Inference.Models.CaseControl;

/// <summary>A covariate of a simulated population. It confounds if neither of its odds ratios is 1.</summary>
public sealed record SimulatedCovariate
{
    /// <summary>Its column's name.</summary>
    public required string Name { get; init; }

    /// <summary>The odds ratio of disease for one unit.</summary>
    public double OddsRatio { get; init; } = 1;

    /// <summary>The odds ratio of being truly exposed, for one unit.</summary>
    public double ExposureOddsRatio { get; init; } = 1;

    /// <summary>For a yes or no, the share who have it. Without this the covariate is standard normal.</summary>
    public double? Prevalence { get; init; }
}

/// <summary>A population from which matched sets are drawn, and how its people report their exposure.</summary>
public sealed record PopulationTruth
{
    /// <summary>The odds ratio of the true exposure, given the covariates and the set.</summary>
    public required double OddsRatio { get; init; }

    /// <summary>The chance of being truly exposed, for average covariates in the median set.</summary>
    public double Prevalence { get; init; } = 0.3;

    /// <summary>The standard deviation, from set to set, of the log odds of being exposed.</summary>
    public double SetSpread { get; init; } = 0.5;

    /// <summary>The risk of disease of an unexposed person with average covariates.</summary>
    public double Risk { get; init; } = 0.01;

    /// <summary>The covariates, which are independent of each other.</summary>
    public IReadOnlyList<SimulatedCovariate> Covariates { get; init; } = [];

    /// <summary>The cases in each set.</summary>
    public int Cases { get; init; } = 1;

    /// <summary>The controls in each set.</summary>
    public int Controls { get; init; } = 2;

    /// <summary>The chance that an exposed control reports it.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>The chance that an unexposed control says so.</summary>
    public double Specificity { get; init; } = 1;

    /// <summary>The cases' sensitivity; by default the controls'.</summary>
    public double? CaseSensitivity { get; init; }

    /// <summary>The cases' specificity; by default the controls'.</summary>
    public double? CaseSpecificity { get; init; }

    /// <summary>The chance that a person's true exposure is validated.</summary>
    public double Validated { get; init; }

    /// <summary>The chance that a person's report is blank.</summary>
    public double BlankReports { get; init; }
}
