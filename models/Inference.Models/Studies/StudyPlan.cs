using System.Text.Json.Serialization;

namespace Inference.Models.Studies;

/// <summary>Where a simulation study's true parameters come from.</summary>
public enum StudyTruth
{
    /// <summary>Drawn for each replicate from the fit's priors, which checks calibration.</summary>
    Prior,

    /// <summary>The same in every replicate, which shows bias and power.</summary>
    Fixed,
}

/// <summary>
/// All that decides a simulation study's results: a <see cref="HouseholdStudyPlan"/> or a <see cref="CaseControlStudyPlan"/>.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "family")]
[JsonDerivedType(typeof(HouseholdStudyPlan), "household")]
[JsonDerivedType(typeof(CaseControlStudyPlan), "case-control")]
public abstract record StudyPlan
{
    private const int MostReplicates = 1_000_000;

    private protected StudyPlan()
    {
    }

    /// <summary>The number of replicates of each design.</summary>
    public int Replicates { get; init; } = 200;

    /// <summary>A replicate's random numbers come from this and its own number, and are the same in every design.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Where the true parameters come from.</summary>
    public StudyTruth Truth { get; init; }

    /// <summary>The chains of each fit.</summary>
    public int Chains { get; init; } = 2;

    /// <summary>The iterations that tune each chain.</summary>
    public int Warmup { get; init; } = 300;

    /// <summary>The draws kept from each chain.</summary>
    public int Draws { get; init; } = 500;

    /// <summary>The sampler's target acceptance; by default that of the family's fit.</summary>
    public double? TargetAcceptance { get; init; }

    /// <summary>The ESS until which each fit goes on drawing, as in <see cref="SampleOptions.TargetEss"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? TargetEss { get; init; }

    internal SampleOptions Sampling()
    {
        var sampling = new SampleOptions { Chains = Chains, Warmup = Warmup, Draws = Draws, TargetEss = TargetEss, Threads = 1 };
        return TargetAcceptance is { } target ? sampling with { TargetAcceptance = target } : sampling;
    }

    /// <summary>Checks every setting, so that no mistake shows only as a thousand failed replicates, and lays out the grid.</summary>
    internal Design[] CheckedDesigns()
    {
        Sampling().Validate();
        Require.That(Enum.IsDefined(Truth), (int)Truth, "The source of the truth", "Prior or Fixed");
        Design[] designs = [.. Designs()];
        Require.That(designs.Length > 0, 0, "The number of designs", "at least 1: give each list of the grid a value");
        int most = MostReplicates / designs.Length;
        Require.That(
            Replicates >= 1 && Replicates <= most,
            Replicates,
            "The number of replicates",
            FormattableString.Invariant($"from 1 to {most:N0}"));
        return designs;
    }

    /// <summary>What a user should know about these settings.</summary>
    internal abstract IEnumerable<Finding> Findings();

    private protected abstract IEnumerable<Design> Designs();
}
