using System.Text.Json.Serialization;

namespace Inference.Models.Household;

/// <summary>Whom the simulator follows, how it tests them, and the true parameters.</summary>
public sealed record HouseholdSimulationOptions
{
    /// <summary>The number of households.</summary>
    public int Households { get; init; } = 50;

    /// <summary>
    /// For each role, the chances that a household has 0, 1, 2, ... such members. It replaces the default as a whole:
    /// 2 adults, an infant, up to 2 toddlers and up to 2 elderly. Members are numbered in this order.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Profile { get; init; }

    /// <summary>The true parameters.</summary>
    public HouseholdParameters Parameters { get; init; } = new();

    /// <summary>Days from an infection to its last infectious day.</summary>
    public GammaDays InfectiousPeriod { get; init; } = new() { Shape = 3, Scale = 1 };

    /// <summary>The true viral curves, if they are to differ from <see cref="HouseholdOptions.Curves"/>, which the fit is told.</summary>
    public ViralCurves? Curves { get; init; }

    /// <summary>Days between tests. The first is on day 1.</summary>
    public int TestInterval { get; init; } = 1;

    /// <summary>Whether a household is tested daily from its first positive test on.</summary>
    public bool DailyAfterPositive { get; init; }

    /// <summary>A test can be positive from this log10 load (1e-6 by default), or up to this Ct value (40 by default).</summary>
    public double? DetectionThreshold { get; init; }

    /// <summary>The chance that a test within the threshold is positive.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>The chance that a test outside an episode is negative. A person's first test always is.</summary>
    public double Specificity { get; init; } = 1;

    /// <summary>The standard deviation of a measured viral value around the true one.</summary>
    public double VlNoise { get; init; }

    /// <summary>The standard deviation of each episode's own level around its role's curve.</summary>
    public double VlSpread { get; init; }

    /// <summary>
    /// Whether tests show viral values. If not, a test can be positive from <see cref="HouseholdFitOptions.DetectionDelay"/> days after
    /// an infection to its last infectious day, whatever the viral value.
    /// </summary>
    public bool ViralValues { get; init; } = true;

    /// <summary>Whether tests carry their true episode. A real study does not know it.</summary>
    public bool EpisodeIds { get; init; } = true;

    /// <summary>Yes-or-no traits, such as vaccination.</summary>
    public IReadOnlyList<SimulatedCovariate> Covariates { get; init; } = [];
}

/// <summary>A trait that some simulated people have, and that multiplies a hazard by 1 - efficacy.</summary>
public sealed record SimulatedCovariate
{
    /// <summary>The name of its column.</summary>
    [JsonRequired]
    public string Name { get; init; } = "";

    /// <summary>The chance of having it, by role or under "default". 0 for other roles.</summary>
    [JsonRequired]
    public IReadOnlyDictionary<string, double> Coverage { get; init; } = new Dictionary<string, double>();

    /// <summary>At most 1. Below 0, the trait raises the hazard.</summary>
    public double Efficacy { get; init; }

    /// <summary>What it acts on.</summary>
    public CovariateEffect EffectOn { get; init; }
}

/// <summary>The side of transmission that a covariate acts on.</summary>
public enum CovariateEffect
{
    /// <summary>The hazard that its bearer faces.</summary>
    Susceptibility,

    /// <summary>The hazard that its bearer poses.</summary>
    Infectivity,

    /// <summary>Both.</summary>
    Both,
}

/// <summary>Known values of the parameters that a fit estimates.</summary>
public sealed record HouseholdParameters
{
    /// <summary>The community's hazard, a day, at the height of the season.</summary>
    public double Alpha { get; init; } = 5e-4;

    /// <summary>The same for roles that differ from <see cref="Alpha"/>.</summary>
    public IReadOnlyDictionary<string, double>? AlphaByRole { get; init; }

    /// <summary>An infectious housemate's hazard, a day, whatever their viral value.</summary>
    public double Beta1 { get; init; } = 8e-3;

    /// <summary>Their further hazard at f = 1.</summary>
    public double Beta2 { get; init; } = 8e-3;

    /// <summary>The midpoint of f: by default 3 for log10 loads and 40 for Ct values.</summary>
    public double? VlMidpoint { get; init; }

    /// <summary>The slope of f: by default 2.5 for log10 loads and 2 for Ct values.</summary>
    public double? VlSlope { get; init; }

    /// <summary>The shape of the generation curve.</summary>
    public double GenShape { get; init; } = 3;

    /// <summary>The rate of the generation curve.</summary>
    public double GenRate { get; init; } = 0.5;

    /// <summary>Susceptibility by role or under "default". Otherwise 4 for infant, 5 for toddler and 1 for the rest.</summary>
    public IReadOnlyDictionary<string, double>? Phi { get; init; }

    /// <summary>Infectivity by role or under "default". Otherwise 1.2 for toddler and 1 for the rest.</summary>
    public IReadOnlyDictionary<string, double>? Kappa { get; init; }

    /// <summary>Effects on log susceptibility by covariate. They take the place of a simulated covariate's efficacy.</summary>
    public IReadOnlyDictionary<string, double>? BetaSusc { get; init; }

    /// <summary>Effects on log infectivity by covariate. They take the place of a simulated covariate's efficacy.</summary>
    public IReadOnlyDictionary<string, double>? BetaInf { get; init; }

    internal double PhiOf(string role) =>
        ByRole.Value(Phi, role) ?? role.ToLowerInvariant() switch { "infant" => 4, "toddler" => 5, _ => 1 };

    internal double KappaOf(string role) => ByRole.Value(Kappa, role) ?? (ByRole.Alike.Equals(role, "toddler") ? 1.2 : 1);

    internal double AlphaOf(string role) => ByRole.Value(AlphaByRole, role) ?? Alpha;

    /// <summary>The two parameters of f.</summary>
    internal (double First, double Second) Of(Response response) => response switch
    {
        Response.Log10 => (VlMidpoint ?? 3, VlSlope ?? 2.5),
        Response.Ct => (VlMidpoint ?? 40, VlSlope ?? 2),
        _ => (GenShape, GenRate),
    };
}
