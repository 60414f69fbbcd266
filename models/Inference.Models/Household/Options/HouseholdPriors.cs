using System.Text.Json.Serialization;

namespace Inference.Models.Household;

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

    /// <summary>With hidden infections, as are all that follow: the mean infectious period. LogNormal(log 6, 0.7) by default.</summary>
    public HouseholdPrior? InfectiousMean { get; init; }

    /// <summary>Beta(9, 1) by default.</summary>
    public HouseholdPrior? Sensitivity { get; init; }

    /// <summary>Fixed at 1 by default.</summary>
    public HouseholdPrior? Specificity { get; init; }

    /// <summary>
    /// The sd of a measured value, at least 0.1. LogNormal(log 0.5, 0.5) by default. For Ct, both are 3.3 times as large.
    /// </summary>
    public HouseholdPrior? VlNoise { get; init; }

    /// <summary>The sd of an episode's own level, cut at 0. Normal(0, 1) by default, or Normal(0, 3.3) for Ct values.</summary>
    public HouseholdPrior? VlSpread { get; init; }

    /// <summary>For each role's peak log10 load. By default normal around its configured curve's, with an sd of 1.</summary>
    [JsonPropertyName("v_p")]
    public HouseholdPrior? Log10Peak { get; init; }

    /// <summary>For the day of that peak. By default lognormal around the configured one, with an sd of 0.25.</summary>
    [JsonPropertyName("t_p")]
    public HouseholdPrior? Log10PeakDay { get; init; }

    /// <summary>For its rate of growth. By default lognormal around the configured one, with an sd of 0.4.</summary>
    [JsonPropertyName("lambda_g")]
    public HouseholdPrior? Log10Growth { get; init; }

    /// <summary>For its rate of decay, likewise.</summary>
    [JsonPropertyName("lambda_d")]
    public HouseholdPrior? Log10Decay { get; init; }

    /// <summary>For each role's lowest Ct value. By default normal around its configured curve's, with an sd of 3.3.</summary>
    [JsonPropertyName("c_peak")]
    public HouseholdPrior? CtPeak { get; init; }

    /// <summary>For the day of that peak. By default lognormal around the configured one, with an sd of 0.25.</summary>
    [JsonPropertyName("t_peak")]
    public HouseholdPrior? CtPeakDay { get; init; }

    /// <summary>For the cycles a day before it. By default lognormal around the configured ones, with an sd of 0.4.</summary>
    [JsonPropertyName("r")]
    public HouseholdPrior? CtGrowth { get; init; }

    /// <summary>For the cycles a day after it, likewise.</summary>
    [JsonPropertyName("d")]
    public HouseholdPrior? CtDecay { get; init; }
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

    /// <summary>With two shapes.</summary>
    Beta,

    /// <summary>One value, which is taken as known.</summary>
    Fixed,
}

/// <summary>A normal, uniform, lognormal or beta prior, or a fixed value.</summary>
public sealed record HouseholdPrior
{
    /// <summary>The family.</summary>
    [JsonPropertyName("dist")]
    [JsonRequired]
    public PriorFamily Family { get; init; }

    /// <summary>Its two parameters, or the one fixed value.</summary>
    [JsonPropertyName("params")]
    [JsonRequired]
    public IReadOnlyList<double> Parameters { get; init; } = [0, 1];

    /// <summary>A normal prior.</summary>
    public static HouseholdPrior Normal(double mean, double sd) => new() { Family = PriorFamily.Normal, Parameters = [mean, sd] };

    /// <summary>A uniform prior.</summary>
    public static HouseholdPrior Uniform(double lower, double upper) => new() { Family = PriorFamily.Uniform, Parameters = [lower, upper] };

    /// <summary>A lognormal prior, from the mean and the standard deviation of the log.</summary>
    public static HouseholdPrior LogNormal(double mu, double sigma) => new() { Family = PriorFamily.Lognormal, Parameters = [mu, sigma] };

    /// <summary>A beta prior.</summary>
    public static HouseholdPrior Beta(double a, double b) => new() { Family = PriorFamily.Beta, Parameters = [a, b] };

    /// <summary>A value that is taken as known, and not estimated.</summary>
    public static HouseholdPrior Fixed(double value) => new() { Family = PriorFamily.Fixed, Parameters = [value] };
}
