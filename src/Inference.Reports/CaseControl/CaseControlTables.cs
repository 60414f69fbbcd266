using Inference.Models.CaseControl;
using Inference.Reports.Pages;

namespace Inference.Reports;

/// <summary>The tables of a matched case-control study's report.</summary>
internal static class CaseControlTables
{
    public static PageTable Headline(CaseControlFit fit, ExposureFit[] corrected)
    {
        string[] further = corrected.Length > 0 ? ["Corrected for misreporting"] : [];
        string?[] caption =
        [
            "Odds ratios with 95% intervals. As reported is conditional logistic regression.",
            corrected.Length > 0 ? "The corrected one is a posterior median." : null,
            corrected is [{ Grid.Count: > 1 }, ..] ? "It is averaged over 25 assumptions about how often people misreport." : null,
            fit.Exposures.Count > 1 ? "Each exposure stands alone, adjusted for the matching and for the covariates shown." : null,
        ];
        var table =
            new PageTable(["Exposure", "As reported", .. further, "Adjusted for"]) { Caption = string.Join(' ', caption.OfType<string>()) };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            OddsRatioRow[] rows = [.. OddsRatioRow.Of(exposure)];
            string prior = exposure.Data.OddsRatioPrior is null ? "" : ", with the prior";
            table.Row([
                NameOf(exposure),
                rows[0].ToString(),
                .. further.Select(_ => (Cell)(exposure.IsCorrected ? $"{rows[^1]}{prior}" : "none, as it is graded")),
                exposure.Data.Covariates.Count == 0 ? "no covariates" : Format.List(exposure.Data.Covariates, 100)]);
        }

        return table;
    }

    public static PageTable Analyses(CaseControlFit fit)
    {
        var table = new PageTable("Analysis", "Odds ratio", "95% interval")
        {
            Caption =
                "As reported takes every report of exposure as true. Only a row that says so uses an odds-ratio prior from other studies.",
        };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            table.Heading(NameOf(exposure));
            foreach (OddsRatioRow row in OddsRatioRow.Of(exposure))
            {
                table.Row(row.Name, Format.Number(row.Estimate, row.Digits), Format.Range(row.Lower, row.Upper, row.Digits));
            }
        }

        return table;
    }

    public static PageTable Covariates(CaseControlFit fit)
    {
        OddsRatioRow[] fullest = [.. fit.Exposures.SelectMany(fit.CovariatesToShow, (_, each) => OddsRatioRow.Of(each))
            .MaxBy(rows => rows.Count())!];
        var table = new PageTable(["Covariate", .. fullest.Select(row => row.Name)])
        {
            Caption = "Odds ratios with 95% intervals, for one unit of a number, given the exposure and the other covariates. "
                + "Covariates are taken to be measured without error.",
        };
        foreach (ExposureFit exposure in fit.Exposures.Where(exposure => fit.CovariatesToShow(exposure).Count > 0))
        {
            table.Heading($"With {exposure.Name}");
            foreach (CovariateFit each in fit.CovariatesToShow(exposure))
            {
                IEnumerable<string> cells = OddsRatioRow.Of(each).Select(row => row.ToString()).Append(Format.Missing).Take(fullest.Length);
                table.Row([each.Reference is null ? each.Name : $"{each.Name}, against {each.Reference}", .. cells]);
            }
        }

        return table;
    }

    public static PageTable Accuracy(ExposureFit[] corrected)
    {
        bool isShared = corrected[0].Grid[0] is { CaseSensitivityPrior: null, CaseSpecificityPrior: null };
        var table = new PageTable(["Exposure", .. corrected[0].Adjusted.Accuracies.Select(each => OddsRatioRow.Capitalised(each.Label))])
        {
            Caption = "Medians and 95% intervals. Sensitivity is the chance that an exposed person reports it; specificity, that an "
                + "unexposed person says so."
                + (isShared ? " Both are taken to be the same for cases and controls, so the answer does not allow for recall bias." : ""),
        };
        static string Shown(ParameterSummary found) => found.IsConstant ? $"{Format.Short(found.Median)}, fixed" : Format.Estimate(found);
        foreach (ExposureFit exposure in corrected)
        {
            table.Row([exposure.Name, .. exposure.Adjusted.Accuracies.Select(each => Shown(each.Summary))]);
        }

        return table;
    }

    public static IEnumerable<PageTable> Data(CaseControlFit fit) =>
        fit.Exposures.GroupBy(exposure => exposure.Data.IsByPerson).Select(group => group.Key ? People(group) : Counts(group));

    public static PageTable Priors(CaseControlFit fit)
    {
        bool anyCorrected = fit.Exposures.Any(exposure => exposure.IsCorrected);
        string?[] caption =
        [
            "A range is the 2.5% and 97.5% points of a beta distribution; for an odds ratio λ, that of λ / (1 + λ).",
            anyCorrected ? "Counts k/n are Beta(k + 1, n − k + 1). Sensitivity and specificity add up to more than 1." : null,
            fit.Exposures.Any(exposure => !exposure.Data.IsByPerson)
                ? "The chances that 0, 1, 2, ... people of a set are truly exposed have a flat Dirichlet prior, restricted to those that "
                    + "a shared chance of exposure can give."
                : null,
            fit.Exposures.Any(exposure => exposure.Data.IsByPerson)
                ? "A covariate's log odds ratios, of disease and of exposure, are N(0, 2.5) for a yes against a no, or for two standard "
                    + "deviations of a number. The sets' log odds of exposure are N(μ, σ), with μ from N(0, 2.5) and σ from N⁺(0, 1.5)."
                : null,
        ];
        var table = new PageTable("Quantity", "Prior") { Caption = string.Join(' ', caption.OfType<string>()) };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            string unit = exposure.Data is { IsGraded: true, Reference: null } ? " for two standard deviations" : "";
            string vague = $"{Format.Range(OddsRatioRow.VaguePrior.Lower, OddsRatioRow.VaguePrior.Upper)}{unit}, as none was given";
            table.Row($"Odds ratio of {exposure.Name}", exposure.Data.OddsRatioPrior?.ToString() ?? vague);
        }

        (string Name, Func<SampledFit, PriorRange?> Of)[] accuracies =
        [
            ("Sensitivity", cell => cell.SensitivityPrior), ("Specificity", cell => cell.SpecificityPrior),
            ("The cases' own sensitivity", cell => cell.CaseSensitivityPrior),
            ("The cases' own specificity", cell => cell.CaseSpecificityPrior),
        ];
        foreach ((string name, Func<SampledFit, PriorRange?> of) in accuracies)
        {
            if (fit.Fits.Select(of).OfType<PriorRange>().Distinct().ToArray() is [_, ..] priors)
            {
                table.Row(name, string.Join("; ", priors.AsEnumerable()));
            }
        }

        return table;
    }

    private static string NameOf(ExposureFit fit) => fit.Data switch
    {
        { Reference: { } level } => $"{fit.Name}, against {level}",
        { IsGraded: true } => $"{fit.Name}, for each unit",
        _ => fit.Name,
    };

    private static PageTable People(IEnumerable<ExposureFit> exposures)
    {
        bool anyValidated = exposures.Any(exposure => exposure.Data.Cases.Validated + exposure.Data.Controls.Validated > 0);
        string[] further = anyValidated ? ["Validated", "Exposed, and said so", "Unexposed, and said so"] : [];
        var table = new PageTable(
            ["Group", "People", "Report the exposure", "Blank", .. further])
        { Caption = "The people of the sets that were used." };
        static string Share((int Correct, int Total) found) => $"{Format.Count(found.Correct)} of {Format.Count(found.Total)}";
        foreach (Exposure data in exposures.Select(exposure => exposure.Data))
        {
            string sizes = Format.List([.. data.SetSizes.Select(size => $"{Format.Count(size.Sets)} of {size.Cases}:{size.Controls}")]);
            table.Heading($"{data.Name}: {Format.Count(data.Sets, "set")} ({sizes})");
            foreach ((string name, GroupCounts group) in new[] { ("Cases", data.Cases), ("Controls", data.Controls) })
            {
                Cell[] validation = anyValidated
                    ? [Format.Count(group.Validated), Share(group.TrulyExposed), Share(group.TrulyUnexposed)]
                    : [];
                string exposed = data is { IsGraded: true, Reference: null } ? Format.Missing : Format.Count(group.Exposed);
                table.Row([name, Format.Count(group.People), exposed, Format.Count(group.Blank), .. validation]);
            }
        }

        return table;
    }

    private static PageTable Counts(IEnumerable<ExposureFit> exposures)
    {
        var table = new PageTable("Controls a set", "Exposed controls", "Case exposed", "Case not exposed")
        {
            Caption = "Matched sets, counted by what the case and its controls report.",
        };
        foreach (ExposureFit exposure in exposures)
        {
            table.Heading($"{exposure.Name}: {Format.Count(exposure.Data.Sets, "set")}");
            foreach (MatchedCounts group in exposure.Data.Groups)
            {
                foreach (int exposed in Enumerable.Range(0, group.Controls + 1)
                    .Where(m => group.Count(true, m) + group.Count(false, m) > 0))
                {
                    table.Row(
                        Format.Count(group.Controls),
                        Format.Count(exposed),
                        Format.Count(group.Count(true, exposed)),
                        Format.Count(group.Count(false, exposed)));
                }
            }
        }

        return table;
    }
}
