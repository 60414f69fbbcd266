using System.Text.Json.Serialization;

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

/// <summary>The priors of a fit. A rate's prior is given either for its log or for the rate itself.</summary>
public sealed record HouseholdPriors
{
    /// <summary>Normal(-5, 1) by default.</summary>
    public HouseholdPrior? LogBeta1 { get; init; }

    /// <summary>Instead of <see cref="LogBeta1"/>.</summary>
    public HouseholdPrior? Beta1 { get; init; }

    /// <summary>Normal(-5, 1) by default.</summary>
    public HouseholdPrior? LogBeta2 { get; init; }

    /// <summary>Instead of <see cref="LogBeta2"/>.</summary>
    public HouseholdPrior? Beta2 { get; init; }

    /// <summary>Normal(-6, 2) by default.</summary>
    public HouseholdPrior? LogAlpha { get; init; }

    /// <summary>Instead of <see cref="LogAlpha"/>.</summary>
    public HouseholdPrior? Alpha { get; init; }

    /// <summary>For each role but the reference; Normal(0, 1) by default.</summary>
    public HouseholdPrior? LogPhi { get; init; }

    /// <summary>Instead of <see cref="LogPhi"/>.</summary>
    public HouseholdPrior? Phi { get; init; }

    /// <summary>For each role but the reference; Normal(0, 1) by default.</summary>
    public HouseholdPrior? LogKappa { get; init; }

    /// <summary>Instead of <see cref="LogKappa"/>.</summary>
    public HouseholdPrior? Kappa { get; init; }

    /// <summary>For each effect on log susceptibility; Normal(0, 1) by default.</summary>
    public HouseholdPrior? BetaSusc { get; init; }

    /// <summary>For each effect on log infectivity; Normal(0, 1) by default.</summary>
    public HouseholdPrior? BetaInf { get; init; }

    /// <summary>Cut at 0. By default Normal(4, 1) for log10 loads and Normal(33, 2) for Ct values.</summary>
    public HouseholdPrior? VlMidpoint { get; init; }

    /// <summary>Cut at 0. By default LogNormal(0, 0.5) for log10 loads and Normal(4, 2) for Ct values.</summary>
    public HouseholdPrior? VlSlope { get; init; }

    /// <summary>Cut to [1, 20]. LogNormal(log 3, 0.2) by default.</summary>
    public HouseholdPrior? GenShape { get; init; }

    /// <summary>Cut to [0.1, 5]. LogNormal(log 0.5, 0.2) by default.</summary>
    public HouseholdPrior? GenRate { get; init; }
}

/// <summary>The families that a prior can come from.</summary>
public enum PriorFamily
{
    /// <summary>With a mean and a standard deviation.</summary>
    Normal,

    /// <summary>With a lower and an upper end.</summary>
    Uniform,

    /// <summary>With the mean and the standard deviation of the log.</summary>
    Lognormal,
}

/// <summary>A normal, uniform or lognormal prior.</summary>
public sealed record HouseholdPrior
{
    /// <summary>The family.</summary>
    [JsonPropertyName("dist")]
    [JsonRequired]
    public PriorFamily Family { get; init; }

    /// <summary>Its two parameters.</summary>
    [JsonPropertyName("params")]
    [JsonRequired]
    public IReadOnlyList<double> Parameters { get; init; } = [0, 1];

    /// <summary>A normal prior.</summary>
    public static HouseholdPrior Normal(double mean, double sd) => new() { Family = PriorFamily.Normal, Parameters = [mean, sd] };

    /// <summary>A uniform prior.</summary>
    public static HouseholdPrior Uniform(double lower, double upper) => new() { Family = PriorFamily.Uniform, Parameters = [lower, upper] };

    /// <summary>A lognormal prior, from the mean and the standard deviation of the log.</summary>
    public static HouseholdPrior LogNormal(double mu, double sigma) => new() { Family = PriorFamily.Lognormal, Parameters = [mu, sigma] };
}
