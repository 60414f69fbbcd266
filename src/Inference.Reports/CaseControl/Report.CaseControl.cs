using Inference.Models.CaseControl;
using Inference.Reports.Pages;

namespace Inference.Reports;

public sealed partial class Report
{
    /// <summary>The report of a matched case-control study.</summary>
    public static Report For(CaseControlFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var report =
            new Report("Matched case-control study", options, Verdict.Of([.. fit.Fits.Select(run => run.Posterior)], fit.Findings));
        bool gridded = fit.Exposures[0].Grid.Count > 1;
        report.AnswerWithOddsRatios(fit, gridded);
        report.Section("Odds ratios").Add(Plots.OddsRatios(fit)).Add(AnalysesTable(fit));

        Section misreporting = report.Section("Misreporting").Add(AccuracyTable(fit));
        if (gridded)
        {
            misreporting.Add(Plots.AccuracyGrid(fit));
        }

        report.Section("Data").Add(CountsTable(fit));
        (ExposureFit exposure, SampledFit worst) = fit.Exposures
            .SelectMany(exposure => exposure.Grid, (exposure, run) => (exposure, run))
            .MinBy(pair => (-pair.run.Posterior.Warnings.Count, pair.run.Posterior.Summary().MinEssBulk));
        Section sampling = report.AddSampling(
            worst.Posterior,
            [worst.OddsRatio.Name, worst.Sensitivity!.Name, worst.Specificity!.Name],
            $"There are {Format.Count(fit.Fits.Count)} fits. Shown here is the adjusted one that sampled worst: "
            + $"{worst.Analysis}, of {exposure.Name}.",
            fit.Seed);
        foreach (ExposureFit each in fit.Exposures)
        {
            sampling.Add(
                PageTable.Of(
                    each.Fits.Select(run => (run.Analysis, run.OddsRatio)),
                    worst.Posterior.Chains.Count,
                    $"The odds ratio in every fit of {each.Name}"));
        }

        report.AddCaseControlPriors(fit);
        report.Run.AddData(
            fit.Exposures.SelectMany(each => each.Data.Groups)
                .SelectMany(group => group.Counts.Prepend(group.Controls), (_, count) => (double)count));
        return report;
    }

    private static PageTable AnalysesTable(CaseControlFit fit)
    {
        var table = new PageTable("Analysis", "Odds ratio", "95% interval")
        {
            Caption = "The two classical analyses and the crude fit take every report as true and use this study alone. The informed fit "
                + "adds the odds-ratio prior. The adjusted fit also allows for misreporting.",
        };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            table.Heading(exposure.Name);
            foreach (OddsRatioRow row in OddsRatioRow.Of(exposure).Where(row => row.Kind != OddsRatioKind.Prior))
            {
                table.Row(row.Name, Format.Number(row.Estimate), Format.Range(row.Lower, row.Upper));
            }
        }

        return table;
    }

    private static PageTable AccuracyTable(CaseControlFit fit)
    {
        var table = new PageTable("Exposure", "Sensitivity", "Specificity")
        {
            Caption = "Medians and 95% intervals. Sensitivity is the chance that an exposed person reports it; specificity, that an "
                + "unexposed person says so. Both are taken to be the same for cases and controls, so recall bias is not allowed for.",
        };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            table.Row(exposure.Name, Format.Estimate(exposure.Adjusted.Sensitivity), Format.Estimate(exposure.Adjusted.Specificity));
        }

        return table;
    }

    private static PageTable CountsTable(CaseControlFit fit)
    {
        var table = new PageTable("Controls a set", "Exposed controls", "Case exposed", "Case not exposed")
        {
            Caption = "Matched sets, counted by what the case and its controls report.",
        };
        foreach (ExposureFit exposure in fit.Exposures)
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

    private void AnswerWithOddsRatios(CaseControlFit fit, bool gridded)
    {
        var table = new PageTable("Exposure", "Odds ratio", "95% interval")
        {
            Caption = "Adjusted odds ratios: posterior medians, "
                + (fit.Exposures.Any(exposure => exposure.Data.OddsRatioPrior is not null) ? "with the odds-ratio prior and " : "")
                + "allowing for misreported exposure"
                + (gridded ? ", averaged over 25 assumptions about how often that happens." : "."),
        };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            ParameterSummary ratio = exposure.Adjusted.OddsRatio;
            table.Row(exposure.Name, Format.Number(ratio.Median), Format.Range(ratio.Lower, ratio.Upper));
        }

        IEnumerable<string> findings = fit.Exposures
            .GroupBy(exposure => exposure.Adjusted.OddsRatio switch
            {
                { Lower: > 1 } => "higher",
                { Upper: < 1 } => "lower",
                _ => "not clearly changed",
            })
            .Select(group => $"{group.Key} with {Format.List([.. group.Select(exposure => exposure.Name)])}");
        Answer.Text($"Given the priors, the odds of being a case are {string.Join("; ", findings)}.").Add(table);
    }

    private void AddCaseControlPriors(CaseControlFit fit)
    {
        var table = new PageTable("Quantity", "95% prior range")
        {
            Caption = "Each is a beta distribution with these 2.5% and 97.5% points; for an odds ratio λ, it is that of λ / (1 + λ). "
                + "Sensitivity and specificity must add up to more than 1. The chances that 0, 1, 2, ... people of a set are truly exposed "
                + "have a flat Dirichlet prior, restricted to those that a shared chance of exposure can give.",
        };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            string vague = $"{Format.Range(OddsRatioRow.VaguePrior.Lower, OddsRatioRow.VaguePrior.Upper)}, as none was given";
            table.Row($"Odds ratio of {exposure.Name}", exposure.Data.OddsRatioPrior?.ToString() ?? vague);
        }

        IReadOnlyList<SampledFit> grid = fit.Exposures[0].Grid;
        Priors.Add(table
            .Row("Sensitivity", string.Join("; ", grid.Select(cell => cell.SensitivityPrior).Distinct()))
            .Row("Specificity", string.Join("; ", grid.Select(cell => cell.SpecificityPrior).Distinct())));
    }
}
