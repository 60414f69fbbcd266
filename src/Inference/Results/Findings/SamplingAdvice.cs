using static System.FormattableString;

namespace Inference.Results;

/// <summary>What to do about each fault of sampling, in terms of what its reader can change.</summary>
/// <param name="isOurRun">False for chains from another sampler, whose settings have other names.</param>
internal sealed class SamplingAdvice(bool isOurRun)
{
    /// <summary>The options of the run, if it is ours.</summary>
    public SampleOptions? Run { get; init; }

    public string OnTrap(FindingReader reader) => reader is { WroteTheModel: true, UsesTheTool: false }
        ? "Compare the chains' draws. If a region is implausible, give initial values elsewhere, tighten the priors, "
            + "or lengthen the warm-up."
        : $"Tighten the priors, or lengthen the warm-up{Warmup(reader)}.";

    public string OnFrozen(FindingReader reader) => reader.WroteTheModel
        ? "Check the initial values and the step size, and look for a density that is not finite nearby."
        : OnStuck(reader);

    public string OnStuck(FindingReader reader) => "Do not use these draws. Try "
        + (reader.WroteTheModel ? "other initial values, " : "")
        + $"a longer warm-up{Warmup(reader)} or a higher target acceptance{Acceptance(reader)}.";

    public string OnNonFinite(FindingReader reader) => reader.WroteTheModel
        ? "Look for an overflow, a division by zero or the log of a negative number."
        : $"Narrow the priors, or raise the target acceptance{Acceptance(reader)}.";

    public string OnRHat(FindingReader reader) => $"Run more warm-up{Warmup(reader)} and draws{Ess(reader)}; if that does not help, "
        + (reader.WroteTheModel
            ? "look for several modes or for parameters that the data cannot tell apart."
            : "the data leave too much open, and the priors need to be narrower.");

    public string OnEss(FindingReader reader) => $"Ask for more draws{Ess(reader)}.";

    public string OnTreeDepth(FindingReader reader) => reader.WroteTheModel
        ? "Look for parameters that the data cannot tell apart or a missing prior, or raise the maximum tree depth"
            + $"{Setting(reader, null, nameof(SampleOptions.MaxTreeDepth))}."
        : "The draws are valid. Narrower priors on what the data leave open would speed the fit up.";

    public string OnEnergy(FindingReader reader) => reader.WroteTheModel
        ? "Write hierarchical effects in non-centred form, or use priors with lighter tails."
        : $"Ask for more draws{Draws(reader)}, or narrow the priors.";

    public string OnDivergences(FindingReader reader, double target)
    {
        string cure = reader.WroteTheModel
            ? "write hierarchical effects in non-centred form or tighten the priors."
            : "tighten the priors.";
        return target < 0.99
            ? Invariant($"Raise the target acceptance to {(target < 0.95 ? 0.95 : 0.99)}{Acceptance(reader)}; if they remain, {cure}")
            : char.ToUpperInvariant(cure[0]) + cure[1..];
    }

    private string Warmup(FindingReader reader) => Setting(reader, "--warmup", nameof(SampleOptions.Warmup));

    private string Draws(FindingReader reader) => Setting(reader, "--draws", nameof(SampleOptions.Draws));

    private string Ess(FindingReader reader)
    {
        double needed = Math.Max(4, Run?.Chains ?? 0) * SamplingLimits.LeastEssPerChain;
        string setting = reader.UsesTheTool ? "--ess" : $"{nameof(SampleOptions)}.{nameof(SampleOptions.TargetEss)} =";
        return Run is null || Run.TargetEss >= needed
            ? Setting(reader, "--max-draws", nameof(SampleOptions.MaxDraws))
            : Invariant($" ({setting} {needed} goes on until they suffice)");
    }

    private string Acceptance(FindingReader reader) => Setting(reader, "--target-acceptance", nameof(SampleOptions.TargetAcceptance));

    private string Setting(FindingReader reader, string? flag, string property) =>
        isOurRun && (reader.UsesTheTool ? flag : $"{nameof(SampleOptions)}.{property}") is { } name ? $" ({name})" : "";
}
