using System.Text.Json.Serialization;

namespace Inference.Models.Household;

/// <summary>
/// The settings of a household study, as in its JSON config. Those at the top hold for the simulator and the fit alike;
/// <see cref="Simulation"/> and <see cref="Fit"/> hold the rest.
/// </summary>
public sealed partial record HouseholdOptions
{
    /// <summary>The date of day 1. By default 2024-07-01 in a simulation, and the first test's date in a fit.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>The date of the last day. By default the 365th day in a simulation, and the last test's day in a fit.</summary>
    public DateOnly? End { get; init; }

    /// <summary>Community case counts, which give the community hazard its shape over time.</summary>
    public IReadOnlyList<SurveillanceCount>? Surveillance { get; init; }

    /// <summary>Instead of <see cref="Surveillance"/>: for each role, the multiplier of the community hazard on days 1, 2, ...</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Seasonality { get; init; }

    /// <summary>The hazard within a household of n people is multiplied by n^(-delta).</summary>
    public double Delta { get; init; }

    /// <summary>Contact weights by the role of the target, then of the source. A pair that is left out has weight 1.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? RoleMixing { get; init; }

    /// <summary>
    /// Instead of <see cref="RoleMixing"/>: contact weights between a household's members in order of their ids, with a row for
    /// each target and a column for each source. A smaller household takes the top left corner.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? ContactMatrix { get; init; }

    /// <summary>What infectiousness follows. By default the viral values if there are any, else it is constant.</summary>
    public Infectiousness? Infectiousness { get; init; }

    /// <summary>The scale of the viral values. By default log10 in a simulation, and judged from the values in a fit.</summary>
    public ViralScale? ViralScale { get; init; }

    /// <summary>The viral value by role and days since infection.</summary>
    public ViralCurves Curves { get; init; } = new();

    /// <summary>Days of immunity after an infection, by role or under "default". Gamma(16, 10) unless set.</summary>
    public IReadOnlyDictionary<string, GammaDays>? Immunity { get; init; }

    /// <summary>The most infections that a person can have. No limit by default.</summary>
    public int? MaxInfections { get; init; }

    /// <summary>Settings of the simulator alone.</summary>
    public HouseholdSimulationOptions Simulation { get; init; } = new();

    /// <summary>Settings of the fit alone.</summary>
    public HouseholdFitOptions Fit { get; init; } = new();
}

/// <summary>What the second term of a source's infectiousness, beta2 * f, follows.</summary>
public enum Infectiousness
{
    /// <summary>The viral value: measured, or else from the role's curve.</summary>
    Viral,

    /// <summary>A gamma density over the days since infection.</summary>
    Generation,

    /// <summary>Nothing: f is 1.</summary>
    Constant,
}

/// <summary>The scale of a column of viral values.</summary>
public enum ViralScale
{
    /// <summary>The log10 of a viral load.</summary>
    Log10,

    /// <summary>A cycle threshold: lower means more virus.</summary>
    Ct,

    /// <summary>A viral load as it is; the model uses its log10.</summary>
    Copies,
}

/// <summary>A duration in whole days: a gamma variable, rounded up.</summary>
public sealed record GammaDays
{
    /// <summary>The gamma distribution's shape.</summary>
    [JsonRequired]
    public double Shape { get; init; }

    /// <summary>Its scale, in days. The mean is shape times scale.</summary>
    [JsonRequired]
    public double Scale { get; init; }
}

/// <summary>The community's case count on a date, or on a day of the study.</summary>
public sealed record SurveillanceCount
{
    /// <summary>The date, unless <see cref="DayIndex"/> is given.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>The day of the study, from 1, unless <see cref="Date"/> is given.</summary>
    public int? DayIndex { get; init; }

    /// <summary>The count, or any measure in proportion to it.</summary>
    [JsonRequired]
    public double Cases { get; init; }
}
