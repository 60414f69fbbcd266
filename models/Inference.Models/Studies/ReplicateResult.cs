namespace Inference.Models.Studies;

/// <summary>How a replicate ended.</summary>
public enum ReplicateStatus
{
    /// <summary>Its fit passed the checks of <see cref="Calibration.ConvergenceProblem"/>.</summary>
    Converged,

    /// <summary>Its fit did not. It counts in every figure all the same, since leaving it out would bias them.</summary>
    Unconverged,

    /// <summary>It has no fit, as when nobody was infected.</summary>
    Failed,
}

/// <summary>One simulated data set and its fit.</summary>
public sealed record ReplicateResult
{
    /// <summary>Its number within its design, from 1.</summary>
    public required int Number { get; init; }

    /// <summary>How it ended.</summary>
    public required ReplicateStatus Status { get; init; }

    /// <summary>Why it failed or did not converge.</summary>
    public string? Problem { get; init; }

    /// <summary>Each parameter's truth and estimate. Empty if it failed.</summary>
    public IReadOnlyDictionary<string, ReplicateEstimate> Estimates { get; init; } = new Dictionary<string, ReplicateEstimate>();
}

/// <summary>One parameter in one replicate.</summary>
public sealed record ReplicateEstimate
{
    /// <summary>The value that the data were simulated from.</summary>
    public required double Truth { get; init; }

    /// <summary>The posterior mean.</summary>
    public required double Mean { get; init; }

    /// <summary>The posterior's 2.5% point.</summary>
    public required double Lower { get; init; }

    /// <summary>Its 50% point.</summary>
    public required double Median { get; init; }

    /// <summary>Its 97.5% point.</summary>
    public required double Upper { get; init; }

    /// <summary>The truth's place among the draws, from 0 to 1: see <see cref="RankTest.RankOf"/>.</summary>
    public required double Rank { get; init; }

    internal static ReplicateEstimate Of(double truth, ParameterSummary fit, double rank) =>
        new() { Truth = truth, Mean = fit.Mean, Lower = fit.Lower, Median = fit.Median, Upper = fit.Upper, Rank = rank };
}
