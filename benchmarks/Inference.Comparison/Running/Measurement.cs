using Inference.Comparison.Cases;

namespace Inference.Comparison.Running;

internal enum Outcome
{
    Done,
    OverTheLimit,
    Failed,
}

/// <summary>One sampler on one case with one seed. A figure that is unknown or undefined is null.</summary>
internal sealed record Measurement(string Case, string Sampler, int Seed, Outcome Outcome)
{
    public DateTimeOffset Finished { get; init; } = DateTimeOffset.UtcNow;

    /// <summary>The limit that it ran past, or why it failed.</summary>
    public string? Note { get; init; }

    public double? Seconds { get; init; }

    public double? Gradients { get; init; }

    public double? FirstDrawSeconds { get; init; }

    public double? LastDrawSeconds { get; init; }

    public double? PeakBytes { get; init; }

    public double? Divergences { get; init; }

    public double? EssBulk { get; init; }

    public double? EssTail { get; init; }

    public double? RHat { get; init; }

    /// <summary>The largest distance of a mean from the reference's, in posterior standard deviations.</summary>
    public double? ErrorInSds { get; init; }

    /// <summary>The same in standard errors, the run's and the reference's together.</summary>
    public double? ErrorInStandardErrors { get; init; }

    public bool IsUnmixed => RHat > 1.05;

    public bool IsOffTheReference => ErrorInStandardErrors > 4;

    /// <summary>Scores the draws. Every sampler's go through this, and so through the same estimators.</summary>
    public Measurement With(Fit fit, Posterior draws, IReadOnlyList<ReferenceMoments> reference)
    {
        Summary summary = draws.Summary();

        // A value that never moved has no ESS, and must not drop out of the minimum.
        double Least(Func<ParameterSummary, double> ess) => summary.Rows.Min(row => double.IsNaN(ess(row)) ? 0 : ess(row));
        double? Error(Func<ReferenceMoments, double> unit) =>
            reference.Count == 0
                ? null
                : Finite(reference.Select(each => Math.Abs(summary[each.Name].Mean - each.Mean) / unit(each)).Aggregate(Math.Max));
        return this with
        {
            Seconds = fit.Seconds > 0 ? fit.Seconds : null,
            Gradients = fit.Gradients,
            FirstDrawSeconds = fit.FirstDrawSeconds,
            LastDrawSeconds = fit.LastDrawSeconds,
            PeakBytes = fit.PeakBytes,
            Divergences = fit.Divergences,
            EssBulk = Least(row => row.EssBulk),
            EssTail = Least(row => row.EssTail),
            RHat = Finite(summary.MaxRHat),
            ErrorInSds = Error(each => each.Sd),
            ErrorInStandardErrors = Error(each => double.Hypot(summary[each.Name].McseMean, each.Sd / Math.Sqrt(each.Ess))),
        };
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
