using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>What a tempered run found besides its draws, and how well its ladders mixed.</summary>
public sealed class TemperingSummary
{
    // Two estimates further apart than so many of their standard errors disagree.
    private const double MostDisagreement = 4.5;

    internal TemperingSummary(LadderRecord[] chains)
    {
        Legs = [.. chains[0].Legs.Select((_, k) => LegRecord.Pool(Array.ConvertAll(chains, chain => chain.Legs[k])))];
        LegRecord best = Legs.OrderBy(leg => !leg.HasMixed).ThenBy(leg => double.IsNaN(leg.Error)).ThenBy(leg => leg.Error).First();
        double gap = Math.Abs(Legs[0].LogEvidence - Legs[^1].LogEvidence);
        LegsDisagree = Array.TrueForAll(Legs, leg => leg.HasMixed) && gap > MostDisagreement * double.Hypot(Legs[0].Error, Legs[^1].Error);
        (LogEvidence, LogEvidenceError) = (best.LogEvidence, LegsDisagree ? gap : best.Error);
    }

    /// <summary>
    /// The log of the integral of the density over all unknowns. It is the log marginal likelihood if every prior is proper and normalised.
    /// </summary>
    public double LogEvidence { get; }

    /// <summary>The standard error of <see cref="LogEvidence"/>. It holds only if the ladders have mixed.</summary>
    public double LogEvidenceError { get; }

    /// <summary>How many independent draws of a reference made their way to the posterior, in all chains together.</summary>
    public int RoundTrips => Legs.Sum(leg => leg.Trips);

    /// <summary>Those of them that came from the wide reference, and so could have brought a mode that no search had found.</summary>
    public int WideRoundTrips => Legs[0].Trips;

    /// <summary>The most densities that a chain sampled side by side.</summary>
    public int Temperatures => 1 + Legs.Sum(leg => leg.Rungs - 1);

    /// <summary>Whether at least 100 round trips came from one reference.</summary>
    public bool HasMixed => Array.Exists(Legs, leg => leg.HasMixed);

    internal LegRecord[] Legs { get; }

    internal bool LegsDisagree { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"Tempering: {RoundTrips:N0} round trips over {Temperatures} temperatures. The log evidence is {LogEvidence:F3}")
        + (HasMixed ? Invariant($" (standard error {LogEvidenceError:G2}).") : ", which is not reliable, since that is too few.");
}

public sealed partial class Posterior
{
    /// <summary>The log evidence and the round trips of a run with <see cref="SamplerKind.Tempering"/>; otherwise null.</summary>
    public TemperingSummary? Tempering => field ??= Chains.Where(chain => chain.Length > 0).Select(chain => chain.Ladder)
        .OfType<LadderRecord>().ToArray() is { Length: > 0 } ladders ? new TemperingSummary(ladders) : null;
}
