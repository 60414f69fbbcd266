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
internal sealed partial record Verdict(Trust Trust, string Headline, IReadOnlyList<string> Reasons)
{
    /// <summary>The verdict on a result that was computed, not sampled.</summary>
    /// <param name="basis">A sentence on how it was computed, and so how exact it is.</param>
    /// <param name="warnings">The result's warnings.</param>
    public static Verdict OfCalculation(string basis, IReadOnlyList<string> warnings) => warnings.Count == 0
        ? new(Trust.Sound, "The calculation raised no warning.", [basis])
        : new(Trust.Caution, "Read these notes before you use the result.", [.. warnings, basis]);
}
