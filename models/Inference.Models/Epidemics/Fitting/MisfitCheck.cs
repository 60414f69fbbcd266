using Inference.Results;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>
/// Whether the model describes the counts. A grave finding means that it plainly does not, so that no estimate is worth giving.
/// </summary>
internal sealed class MisfitCheck(Survey survey, Posterior posterior, CountPrediction[] predictions)
{
    // If the model is right, another is favoured by more than exp(5) = 150 times in under one case in 150.
    private const double FarBetter = 5;

    // The share of its height by which the curve may miss the counts for long stretches and still give their rough course.
    private const double LargestMiss = 0.4;

    private EpidemicOptions Options => survey.Model.Options;

    public Finding? Find()
    {
        Finding? totals = RunningTotals.Check(survey.Model.Counts);
        return totals is { IsGrave: true } ? totals : ReportedShare() ?? totals ?? Stretches();
    }

    private static Finding DoesNotFit(string why, string share) =>
        Found.Model("does-not-fit", $"The model does not fit these counts: {why}.").Grave().WithAdvice(reader => reader.UsesTheTool
            ? $"{string.Format(null, share, "--reported estimate")}If control measures or a new wave changed the spread, give the time "
                + "with --change, or fit one wave with --from and --to."
            : $"{string.Format(null, share, "EpidemicOptions.EstimateReported")}If control measures or a new wave changed the spread, "
                + "give the time in EpidemicOptions.Changes, or fit one wave with CountOptions.From and To.");

    private Finding? ReportedShare()
    {
        if (Options.Population is null || Options.EstimateReported)
        {
            return null;
        }

        var rival = new Survey(survey.Model.Counts, Options with { Reported = null, EstimateReported = true });
        if (!(rival.LogEvidence > survey.LogEvidence + FarBetter))
        {
            return null;
        }

        // A share near the one assumed changes no conclusion, however sure the counts are of it.
        double share = rival.Model.Coordinates.ReportedAt(rival.Peaks[0].Position), assumed = Options.Reported ?? 1;
        return Math.Abs(Math.Log(share / assumed)) < 0.2 ? null : DoesNotFit(
            share < assumed
                ? "they turn down long before so many people would run out, and a smaller reported share fits far better"
                : "there are too many of them for this population and share, and a larger reported share fits far better",
            "If only some cases are reported, use {0}. ");
    }

    // Noise that is independent leaves residuals whose correlation with their neighbours is below 2.5 / √n, 99 times in 100.
    private Finding? Stretches()
    {
        double dispersion = posterior.Draws(SirModel.Dispersion).Median();
        (double Count, double Mean)[] points =
            [.. predictions.Where(point => point.Observed is not null).Select(point => (point.Observed!.Value, point.Expected.Median))];
        double[] residuals =
        [
            .. points.Where(point => point.Mean > 0.5)
                .Select(point => (point.Count - point.Mean) / Math.Sqrt(point.Mean + (point.Mean * point.Mean / dispersion))),
        ];
        double correlation = residuals.Zip(residuals.Skip(1), (a, b) => a * b).Sum() / residuals.Sum(residual => residual * residual);

        // Counts that were smoothed follow one another too, but lie much closer to the curve than noise would.
        if (!(correlation > 2.5 / Math.Sqrt(residuals.Length)) || residuals.Average(residual => residual * residual) < 0.3)
        {
            return null;
        }

        // Products of neighbouring misses keep what is systematic in them, and lose the noise.
        double shared = points.Zip(points.Skip(1), (a, b) => (a.Count - a.Mean) * (b.Count - b.Mean)).Sum();
        double miss = Math.Sqrt(shared / points.Zip(points.Skip(1), (a, b) => a.Count * b.Count).Sum());
        string share = Options is { Population: not null, EstimateReported: false } ? "If only some cases are reported, use {0}. " : "";
        return miss > LargestMiss && correlation > 3 / Math.Sqrt(residuals.Length)
            ? DoesNotFit(
                Invariant($"for long stretches the curve misses them by about {Math.Min(100, 100 * miss):F0}% of their ")
                + Invariant($"size{(miss > 1 ? " or more" : "")}"),
                share)
            : Found.Model(
                "poor-fit",
                Invariant($"The counts stay above or below the curve for long stretches (neighbours correlate at {correlation:F2}). ")
                + "One outbreak with these rates does not describe them well, so the intervals and the forecast are too sure.");
    }
}
