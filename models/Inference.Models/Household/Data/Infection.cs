using System.Collections.ObjectModel;

namespace Inference.Models.Household;

/// <summary>One episode of infection, or a person who had none. Days are counted from 1.</summary>
public sealed record Infection
{
    /// <summary>The household's id.</summary>
    public required string Household { get; init; }

    /// <summary>The person's id within the household.</summary>
    public required string Person { get; init; }

    /// <summary>The person's role.</summary>
    public required string Role { get; init; }

    /// <summary>The day of infection; null for a person who was never infected.</summary>
    public int? InfectionDay { get; init; }

    /// <summary>The last infectious day, if known.</summary>
    public int? InfectiousEnd { get; init; }

    /// <summary>The last immune day, if known.</summary>
    public int? ResolvedDay { get; init; }

    /// <summary>The id of the housemate who passed it on; null for the community, or if infectors are not known.</summary>
    public string? Infector { get; init; }

    /// <summary>False for a person who was immune on entering the study.</summary>
    public bool SusceptibleAtStart { get; init; } = true;

    /// <summary>Whether the household was recruited through this person, who then counts in no attack rate.</summary>
    public bool IsIndex { get; init; }

    /// <summary>From a fit of hidden infections: the chance that this infection happened at all.</summary>
    public double? Probability { get; init; }

    /// <summary>How far a simulated episode's viral values lie from its role's curve.</summary>
    internal double Level { get; init; }

    /// <summary>The person's covariates by column.</summary>
    public IReadOnlyDictionary<string, string> Covariates { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}
