using Inference.Reports.AnyModel;

namespace Inference.Reports.Pages;

internal enum Trust
{
    /// <summary>Every check passed.</summary>
    Sound,

    /// <summary>The numbers are right, but something limits what they mean.</summary>
    Caution,

    /// <summary>The numbers may be wrong.</summary>
    Unsound,
}

/// <summary>Whether to trust a result: a headline, and the reasons as plain sentences.</summary>
internal sealed record Verdict(Trust Trust, string Headline, IReadOnlyList<string> Reasons)
{
    /// <summary>The verdict on a result that was computed, not sampled.</summary>
    /// <param name="basis">A sentence on how it was computed, and so how exact it is.</param>
    /// <param name="warnings">The result's warnings.</param>
    public static Verdict OfCalculation(string basis, IReadOnlyList<string> warnings) => warnings.Count == 0
        ? new(Trust.Sound, "The calculation raised no warning.", [basis])
        : new(Trust.Caution, "Read these notes before you use the result.", [.. warnings, basis]);

    /// <summary>The verdict on a sampled result.</summary>
    /// <param name="posterior">Its draws.</param>
    /// <param name="warnings">The result's own warnings, which may repeat the posterior's.</param>
    public static Verdict Of(Posterior posterior, IEnumerable<string>? warnings = null) =>
        Of([posterior], posterior.Warnings.Union(warnings ?? []));

    /// <summary>The verdict on a result of several fits, whose warnings quote those of the fits that matter.</summary>
    public static Verdict Of(IReadOnlyList<Posterior> fits, IEnumerable<string> warnings)
    {
        var health = new Health(fits);
        string[] given = [.. warnings];
        bool failed = health.Warnings.Any(own => health.IsGrave || given.Any(warning => warning.Contains(own, StringComparison.Ordinal)));
        string figures = health + (health.Divergences > 0 && !failed ? " That is too few to move any figure." : "");
        string[] reasons = failed && fits.Count == 1 ? given : [.. given, figures];
        return (failed, health.IsGrave, given.Length > 0) switch
        {
            (true, true, _) => new(Trust.Unsound, "Do not use these estimates yet: the sampling failed its checks.", reasons),
            (true, false, _) => new(Trust.Caution, "Treat these estimates with care: the sampling did not pass every check.", reasons),
            (false, _, true) => new(Trust.Caution, "The sampling passed every check, but read these notes first.", reasons),
            _ => new(
                Trust.Sound,
                "The computation can be trusted: the sampling passed every check.",
                [.. reasons, "These checks are of the computation. Whether the model and its priors suit the study is for you to judge."]),
        };
    }
}
