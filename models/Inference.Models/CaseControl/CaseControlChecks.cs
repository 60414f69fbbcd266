using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>The warnings of a case-control analysis: what was left out, what the data cannot say, and fits that did not converge.</summary>
internal static class CaseControlChecks
{
    // A stray divergence among many thousands of draws in 25 fits moves no figure; each fit's own posterior still reports it.
    private const double MostDivergentShare = 0.001;

    public static IEnumerable<Finding> Of(IReadOnlyList<Exposure> given, CaseControlOptions options, IReadOnlyList<ExposureFit> fits)
    {
        foreach ((string name, PriorRange? range) in new[] { ("sensitivity", options.Sensitivity), ("specificity", options.Specificity) })
        {
            if (range?.Upper == 1)
            {
                yield return Found.Input("accuracy-limit", Invariant(
                    $"The upper end of 1 for the {name} was read as {BetaPrior.HighestAccuracy}: no beta prior has its 97.5% point at 1."));
            }
        }

        foreach ((Exposure data, ExposureFit fit) in given.Zip(fits))
        {
            if (data.OddsRatioPrior is { } own && own != fit.Data.OddsRatioPrior)
            {
                yield return Found.Input(
                    "unused-setting",
                    $"{fit.Name}: its own odds-ratio prior, {own}, was replaced by the one given for all, {options.OddsRatioPrior}.");
            }

            Finding?[] findings = [LeftOut(data), OneSided(fit), Conflict(fit), PriorSetsAnswer(fit), Strained(fit), .. Sampling(fit)];
            foreach (Finding finding in findings.OfType<Finding>())
            {
                yield return finding.After($"{fit.Name}: ");
            }
        }

        // The fits' notes are of no concern to the whole, but for this one.
        IEnumerable<Finding> all = fits.SelectMany(exposure => exposure.Fits).SelectMany(fit => fit.Posterior.Findings);
        if (all.LastOrDefault(finding => finding.Kind == "resumed-across-releases") is { } resumed)
        {
            yield return resumed;
        }
    }

    private static Finding? LeftOut(Exposure data)
    {
        string people = data.PeopleLeftOut == 1 ? "1 person" : Invariant($"{data.PeopleLeftOut} people");
        string sets = data.SetsLeftOut == 1 ? "1 set" : Invariant($"{data.SetsLeftOut} sets");
        return data.PeopleLeftOut + data.SetsLeftOut == 0
            ? null
            : Found.Input(
                "people-left-out", $"left out {people} with a blank exposure, and {sets} that had no case or no control to compare.");
    }

    private static Finding? OneSided(ExposureFit fit) => OneSidedness(fit) is { } text ? Found.Model("one-sided-sets", text) : null;

    private static string? OneSidedness(ExposureFit fit) => fit.ConditionalLogistic.Estimate switch
    {
        double.NaN => "there is no discordant set: in each one, all report the same. The classical odds ratios do not exist, " +
            "and the prior, not the data, sets the others.",
        0 => "no discordant set has an exposed case, so the classical odds ratios are 0 and have no interval. " +
            "The prior, not the data, sets the lower limits of the others.",
        double.PositiveInfinity =>
            "no discordant set has an unexposed case, so the classical odds ratios are infinite and have no interval. " +
            "The prior, not the data, sets the upper limits of the others.",
        _ => null,
    };

    private static Finding? Conflict(ExposureFit fit)
    {
        (double lower, double upper) = double.IsNaN(fit.ConditionalLogistic.Lower)
            ? (fit.Crude.Lower, fit.Crude.Upper)
            : (fit.ConditionalLogistic.Lower, fit.ConditionalLogistic.Upper);
        return fit.Data.OddsRatioPrior is { } prior && (prior.Upper < lower || prior.Lower > upper)
            ? Found.Model(
                "prior-conflict",
                Invariant($"the odds-ratio prior ({prior}) and the study's own interval ({lower:G3} to {upper:G3}) do not overlap."),
                "Check that the prior applies to this population.")
            : null;
    }

    private static Finding? PriorSetsAnswer(ExposureFit fit)
    {
        ParameterSummary adjusted = fit.Adjusted.OddsRatio, crude = fit.Crude;
        if (fit.Data.OddsRatioPrior is { } prior)
        {
            // Precisions add, so the squared ratio of the widths is the prior's share of the information.
            double widths = Math.Log(adjusted.Upper / adjusted.Lower) / Math.Log(prior.Upper / prior.Lower);
            return widths * widths > 0.5
                ? Found.Model(
                    "rests-on-prior",
                    $"the prior, more than the data, sets the adjusted odds ratio: its interval is about as wide as the prior's ({prior}).",
                    "The crude odds ratio shows what the study says by itself.")
                : null;
        }

        // Once errors alone can explain all the exposed controls (or cases), the likelihood is level from some odds ratio onwards.
        static bool Stretched(double reach, double crudeReach) => reach > 4 && Math.Log(reach) > 2 * Math.Log(crudeReach);
        bool above = Stretched(adjusted.Upper / adjusted.Median, crude.Upper / crude.Median);
        bool below = Stretched(adjusted.Median / adjusted.Lower, crude.Median / crude.Lower);
        return above || below
            ? Found.Model(
                "rests-on-prior",
                $"the adjusted odds ratio has a very long tail, and the prior, not the data, sets its {(above ? "upper" : "lower")} limit.",
                "Quote the median, not the mean, and give an odds-ratio prior or narrower ranges of accuracy if you have them.")
            : null;
    }

    // The model can only explain sets that are more alike than its prior of ζ expects by calling the reports noise.
    private static Finding? Strained(ExposureFit fit)
    {
        (ParameterSummary Found, double Least)[] accuracies =
        [
            (fit.Adjusted.Sensitivity, fit.Grid.Min(cell => cell.SensitivityPrior!.Lower)),
            (fit.Adjusted.Specificity, fit.Grid.Min(cell => cell.SpecificityPrior!.Lower)),
        ];
        return Array.Find(accuracies, accuracy => accuracy.Found.Median < accuracy.Least) is ({ } found, var least)
            ? Found.Model(
                "prior-conflict",
                Invariant($"the fit puts the {found.Name} at {found.Median:G2}, below the lower end of its prior ({least}). ")
                + "The model is " +
                "at odds with that prior, as can happen with many controls in a set, so do not rely on the adjusted odds ratio.")
            : null;
    }

    // Twenty-five fits tend to fail alike, so only the worst is spelt out.
    private static IEnumerable<Finding> Sampling(ExposureFit exposure)
    {
        var doubtful = exposure.Fits.Select(fit => (Fit: fit, Doubts: Doubts(fit.Posterior))).Where(fit => fit.Doubts.Length > 0).ToList();
        if (doubtful.Count == 0)
        {
            return [];
        }

        (SampledFit worst, Finding[] doubts) =
            doubtful.MaxBy(fit => (fit.Doubts.Any(doubt => doubt.IsGrave), fit.Doubts.Length, fit.Fit.Posterior.Divergences));
        string where = doubtful.Count == 1
            ? $"in the fit {worst.Analysis}"
            : Invariant($"in the fit {worst.Analysis}, the worst of {doubtful.Count} doubtful ones");
        return doubts.Select(doubt => doubt.After($"{where}: "));
    }

    private static Finding[] Doubts(Posterior posterior)
    {
        Finding[] warnings = [.. posterior.Findings.Where(finding => finding.Severity == FindingSeverity.Warning).ReadyMade()];
        return warnings is [{ Kind: "divergences" }] && posterior.Divergences < MostDivergentShare * posterior.DrawCount ? [] : warnings;
    }
}
