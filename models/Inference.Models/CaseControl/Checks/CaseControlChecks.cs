using Inference.Models.Tables;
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
        (string, PriorRange?)[] accuracies =
        [
            ("sensitivity", options.Sensitivity), ("specificity", options.Specificity),
            ("cases' sensitivity", options.CaseSensitivity), ("cases' specificity", options.CaseSpecificity),
        ];
        foreach ((string name, PriorRange? range) in accuracies)
        {
            if (range is { Upper: 1, IsFixed: false })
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

            // These are the same for every level of a graded exposure, and so are said once.
            foreach (Finding finding in new[] { LeftOut(data), Graded(data) }.OfType<Finding>())
            {
                yield return finding.After($"{data.LevelOf ?? fit.Name}: ");
            }

            Finding?[] findings =
            [
                OneSided(fit), .. PeopleChecks.Of(fit), Conflict(fit),
                .. fit.IsCorrected ? new[] { PriorSetsAnswer(fit), Strained(fit) } : [], Tail(fit), .. Sampling(fit),
            ];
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
        static string People(int count) => count == 1 ? "1 person" : Invariant($"{count} people");
        (int ofCovariates, int ofExposure) = (data.PeopleWithBlankCovariate, data.PeopleLeftOut - data.PeopleWithBlankCovariate);
        string sets = data.SetsLeftOut == 1 ? "1 set" : Invariant($"{data.SetsLeftOut} sets");
        (int Count, string Text)[] groups =
        [
            (ofExposure, $"{People(ofExposure)} with a blank exposure"),
            (ofCovariates, $"{People(ofCovariates)} with a blank in {Names.List([.. data.BlankCovariates])}"),
            (data.SetsLeftOut, $"{sets} that had no case or no control to compare"),
        ];
        string[] parts = [.. groups.Where(group => group.Count > 0).Select(group => group.Text)];
        return parts.Length == 0 ? null : Found.Input("people-left-out", $"left out {string.Join(", and ", parts)}.");
    }

    private static Finding? Graded(Exposure data) => !data.IsGraded ? null : Found.Model(
        "graded-exposure",
        (data.Reference is { } reference
            ? $"this exposure is graded, so each level is compared with {SafeText.Quote(reference)}"
            : "this exposure is graded, so its odds ratio is for each unit")
        + ". It is not corrected for misreporting, because a sensitivity and a specificity describe only a yes or no.")
        .AsNote()
        .Advising("--exposed", "PeopleColumns.ExposedValues", how => $"To correct it, name the values that count as exposed with {how}.");

    private static Finding? OneSided(ExposureFit fit) => OneSidedness(fit) is { } text ? Found.Model("one-sided-sets", text) : null;

    private static string? OneSidedness(ExposureFit fit) => fit.ConditionalLogistic.Estimate switch
    {
        _ when !double.IsNaN(fit.ConditionalLogistic.Lower) => null,

        // Mantel and Haenszel use no covariate, so where they differ the cause is not the counts.
        var estimate when fit.Data.IsGraded || !estimate.Equals(fit.MantelHaenszel.Estimate) =>
            (double.IsNaN(estimate) ? "the sets say nothing about this exposure" : "this exposure separates cases from controls")
            + (fit.Covariates.Count > 0 ? " once the covariates are allowed for" : "")
            + ", so conditional logistic regression gives no interval. The prior, not the data, sets the limits of the others.",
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
                    $"the prior, more than the data, sets the corrected odds ratio: "
                    + $"its interval is about as wide as the prior's ({prior}).",
                    "The odds ratio as reported shows what the study says by itself.")
                : null;
        }

        // Once errors alone can explain all the exposed controls (or cases), the likelihood is level from some odds ratio onwards.
        static bool Stretched(double reach, double crudeReach) => reach > 4 && Math.Log(reach) > 2 * Math.Log(crudeReach);
        bool above = Stretched(adjusted.Upper / adjusted.Median, crude.Upper / crude.Median);
        bool below = Stretched(adjusted.Median / adjusted.Lower, crude.Median / crude.Lower);
        return above || below
            ? Found.Model(
                "rests-on-prior",
                $"the corrected odds ratio has a very long tail, and the prior, not the data, "
                + $"sets its {(above ? "upper" : "lower")} limit.",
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
            (fit.Adjusted.CaseSensitivity, fit.Grid[0].CaseSensitivityPrior?.Lower ?? 0),
            (fit.Adjusted.CaseSpecificity, fit.Grid[0].CaseSpecificityPrior?.Lower ?? 0),
        ];
        return Array.Find(accuracies, accuracy => accuracy.Found.Median < accuracy.Least) is ({ } found, var least)
            ? Found.Model(
                "prior-conflict",
                Invariant($"the fit puts the {found.Name.Replace('_', ' ')} at {found.Median:G2}, ")
                + Invariant($"below the lower end of its prior ({least:G3}). ")
                + (fit.Data.IsByPerson
                    ? "The data are at odds with that prior"
                    : "The model is at odds with that prior, as can happen with many controls in a set")
                + ", so do not rely on the corrected odds ratio.")
            : null;
    }

    // One note will do for all fits of an exposure, and only the odds ratios are shown with a mean.
    private static Finding? Tail(ExposureFit fit) => fit.Fits.SelectMany(run => run.Posterior.Findings)
        .Where(finding => finding.Kind == "heavy-tail" && finding.Variables.Any(IsOddsRatio)).ReadyMade().FirstOrDefault();

    private static bool IsOddsRatio(string name) => name.Split('[')[0] is MatchedSetsModel.OddsRatio or PeopleModel.CovariateOddsRatio;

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
        Finding[] warnings = [.. posterior.Findings.ReadyMade().Where(finding => finding.Severity == FindingSeverity.Warning)];
        return warnings is [{ Kind: "divergences" }] && posterior.Divergences < MostDivergentShare * posterior.DrawCount ? [] : warnings;
    }
}
