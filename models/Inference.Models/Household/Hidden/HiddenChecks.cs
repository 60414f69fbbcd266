using Inference.Results;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Says where a fit of hidden infections rests on its assumptions more than on the tests.</summary>
internal static class HiddenChecks
{
    // A posterior this wide, against its prior, has over a third of its precision from the prior.
    private const double MostWidth = 0.6;

    public static IEnumerable<Finding> Run(HiddenStudy study, Posterior posterior)
    {
        ParameterSpace space = study.Space;
        double share = space.IsFree(space.Mean)
            ? posterior.Draws(HistoryParameters.InfectiousMean).Select(days => Math.Log(days)).StandardDeviation()
                / space.Widths[space.Mean]
            : 0;
        if (share > MostWidth)
        {
            ParameterSummary mean = posterior.Summary()[HistoryParameters.InfectiousMean];
            yield return Found.Model(
                "rests-on-prior",
                Invariant($"The tests say little about how long an infection lasts: ")
                + Invariant($"infectious_mean is {mean.Lower:G3} to {mean.Upper:G3} days, ")
                + Invariant($"{100 * Math.Min(share, 1):F0}% as wide as its prior. The number of hidden infections, and so the hazards, ")
                + "rest on that prior.",
                "Set fit.priors.infectious_mean from what is known of the pathogen, and see how the results change with it.")
                    .About(mean.Name);
        }

        int unfit = study.Subjects.Count(subject => subject.Runs() is var runs && runs.Zip(runs.Skip(1)).Any(pair =>
            study.Immunity[subject.Role].Between(1, pair.Second.First - pair.First.Last - 1) < 1e-5));
        if (unfit > 0 && !study.AllowsFalsePositives)
        {
            yield return Found.Model(
                "early-reinfection",
                Invariant($"People who turn positive again too early for the immunity assumed: {unfit}. ")
                + "With no false positives allowed, the "
                + "fit may explain them by one very long episode, which lengthens infectious_mean and lowers the sensitivity.",
                "Shorten immunity in the config, or give specificity a prior such as a beta with 99 and 1.");
        }

        if (posterior.Summary()[Tally.Infections].Upper + study.Subjects.Count(subject => subject.IsPrevalent) > 0.98 * study.Capacity)
        {
            yield return Found.Model(
                "early-reinfection",
                Invariant($"The fit reached its limit of {study.Capacity} episodes, ")
                + "which is far more than the immunity assumed should allow.",
                "Shorten immunity in the config.");
        }
    }
}
