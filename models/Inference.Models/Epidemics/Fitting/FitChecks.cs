using Inference.Results;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>What a well-sampled epidemic fit may still owe to its priors, or get wrong.</summary>
internal sealed class FitChecks(SirModel model, Posterior posterior)
{
    // An estimate leans on a prior if moving that prior by one of its standard deviations moves the estimate by this many of its own.
    private const double MostPull = 0.3;

    private readonly Dictionary<Estimand, double[]> _logs =
        model.Unknowns.ToDictionary(unknown => unknown, unknown => Logs(posterior, unknown));

    // Where the model plainly does not fit, what it says of the peak and the priors would only mislead.
    public IEnumerable<Finding> Findings(Survey survey, Finding? misfit) => misfit is { IsGrave: true }
        ? [misfit]
        : new[] { misfit, Undetermined(), Unfinished(), RivalMode(survey) }.Concat(model.Unknowns.Select(Conflict)).OfType<Finding>();

    /// <summary>The logs of what an unknown's prior is for.</summary>
    private static double[] Logs(Posterior posterior, Estimand unknown)
    {
        double[]? shares = unknown.IsOfReported ? posterior.Draws(SirModel.Reported) : null;
        return [.. posterior.Draws(unknown.Name).Select((draw, i) => Math.Log(draw * (shares?[i] ?? 1)))];
    }

    private static string Join(IEnumerable<Estimand> unknowns) => unknowns.Select(unknown => unknown.Words).ToArray() switch
    {
        [var only] => only,
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    // For a normal prior on x with mean m and deviation s, the posterior mean of any y has the slope Cov(x, y) / s² by m.
    private double Pull(Estimand prior, Estimand estimate) =>
        Math.Abs(_logs[prior].Covariance(_logs[estimate])) / (prior.Spread * _logs[estimate].StandardDeviation());

    private Finding? Undetermined()
    {
        Estimand[] loose = [.. model.Unknowns.Where(estimate => model.Unknowns.Exists(prior => Pull(prior, estimate) > MostPull))];
        if (loose.Length == 0)
        {
            return null;
        }

        IEnumerable<Estimand> priors = model.Unknowns.Where(prior => loose.Any(estimate => Pull(prior, estimate) > MostPull));
        string advice = model.Options.Population is null
            ? "Give the population if you know it, or a prior that you trust"
            : "Give a prior that you trust";
        return Found.Model(
            "rests-on-prior",
            $"The counts alone do not determine {Join(loose)}: "
            + $"{(loose.Length == 1 ? "its estimate leans" : "their estimates lean")} on the prior for {Join(priors)}.",
            $"{advice}, and try others to see what changes.").About(loose.Select(unknown => unknown.Name));
    }

    private Finding? Conflict(Estimand unknown)
    {
        double centre = _logs[unknown].Median();
        return Math.Abs(centre - Math.Log(unknown.Median)) <= 3 * unknown.Spread ? null : Found.Model(
            "prior-conflict",
            Invariant($"The estimate of {unknown.Words}, {Math.Exp(centre):G3}, is far from its prior, ")
            + Invariant($"which centres on {unknown.Median:G3}."),
            "Check what the counts count and the length of a step, or give a prior that suits them.").About(unknown.Name);
    }

    private Finding? Unfinished()
    {
        double chance = posterior.Draws("peak_time").Average(time => time > model.Counts.Steps[^1] ? 1 : 0);
        return chance < 0.05 ? null : Found.Model(
            "peak-to-come",
            Invariant($"The chance that the peak is still to come is {100 * chance:F0}%. ")
            + "The peak and the final size are then extrapolations, which hold only if nothing about the spread changes.");
    }

    private Finding? RivalMode(Survey survey)
    {
        (LocalFit[] peaks, SirCoordinates coordinates) = (survey.Peaks, survey.Model.Coordinates);
        double[][] visited = [.. posterior.Draws(SirModel.R0).Zip(posterior.Draws(SirModel.Period), model.Coordinates.Of)];
        LocalFit? rival = Array.Find(peaks, peak => peak.LogDensity > peaks[0].LogDensity - 4
            && (IsBeyond(peak.Position[0], 0) || IsBeyond(coordinates.LogPeriodAt(peak.Position), 1)));
        return rival is null || posterior.DrawCount < 400 ? null : Found.Model(
            "rival-fit",
            Invariant($"Another explanation, with an infectious period near {Math.Exp(coordinates.LogPeriodAt(rival.Position)):G3} ")
            + "steps, fits nearly as well, "
            + "and the chains did not visit it. The intervals leave it out.",
            "Choose between the two with a prior.");

        bool IsBeyond(double value, int k) => value < visited.Min(x => x[k]) || value > visited.Max(x => x[k]);
    }
}
