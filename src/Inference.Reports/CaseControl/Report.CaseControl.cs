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
        ExposureFit[] corrected = [.. fit.Exposures.Where(exposure => exposure.IsCorrected)];
        report.AnswerWithOddsRatios(fit, corrected);
        report.Section("Odds ratios").Add(Plots.OddsRatios(fit)).Add(CaseControlTables.Analyses(fit));
        if (fit.Exposures.Any(exposure => fit.CovariatesToShow(exposure).Count > 0))
        {
            report.Section("Covariates").Add(CaseControlTables.Covariates(fit));
        }

        if (corrected.Length > 0)
        {
            Section misreporting = report.Section("Misreporting").Add(CaseControlTables.Accuracy(corrected));
            if (corrected[0].Grid.Count > 1)
            {
                misreporting.Add(Plots.AccuracyGrid(fit));
            }

            report.Section("How much bias would overturn the result")
                .Text(string.Join(' ', corrected.Select(TippingPoint))).Add(Plots.RecallBias(fit));
        }

        Section data = report.Section("Data");
        CaseControlTables.Data(fit).ToList().ForEach(table => data.Add(table));
        report.AddCaseControlSampling(fit);
        report.Priors.Add(CaseControlTables.Priors(fit));
        report.Run.AddData(fit.Exposures.SelectMany(each => each.Data.Values()));
        return report;
    }

    private static string TippingPoint(ExposureFit fit)
    {
        BiasMap map = fit.MapBias();
        (double lowest, double highest) = (map.Sensitivities[0], map.Sensitivities[^1]);
        (string better, string worse) = map.Points[^1].Evidence > 0 ? ("cases", "controls") : ("controls", "cases");
        string name = Plots.BiasTitle(fit);
        string premise = $"For {name}, if {Format.Percent(highest)} of exposed {better} report it,";
        return map.TippingPoint() switch
        {
            var at when at == highest => $"For {name}, the interval holds 1 even if cases and controls recall equally well.",
            { } at => $"{premise} the interval reaches 1 once only about {Format.Percent(at)} of exposed {worse} do.",
            null when map.Points.Any(point => double.IsNaN(point.Evidence)) => $"For {name}, parts of the map could not be worked out.",
            null => $"{premise} the interval stays clear of 1 even if only {Format.Percent(lowest)} of exposed {worse} do.",
        };
    }

    private void AnswerWithOddsRatios(CaseControlFit fit, ExposureFit[] corrected)
    {
        static string Direction(LabelledOddsRatio row) => row switch
        {
            { Lower: > 1 } => "higher",
            { Upper: < 1 } => "lower",
            _ => "not clearly changed",
        };

        IEnumerable<string> findings = fit.Exposures.GroupBy(exposure => Direction(exposure.OddsRatios[^1]))
            .Select(group => $"{group.Key} with {Format.List([.. group.Select(exposure => exposure.Name)])}");
        Answer.Text(
            $"Given the priors{(corrected.Length == fit.Exposures.Count ? ", and corrected for misreporting" : "")}, "
            + $"the odds of being a case are {string.Join("; ", findings)}.").Add(CaseControlTables.Headline(fit, corrected));
    }

    private void AddCaseControlSampling(CaseControlFit fit)
    {
        (ExposureFit exposure, SampledFit worst) = fit.Exposures
            .SelectMany(exposure => exposure.IsCorrected ? exposure.Grid : exposure.Fits, (exposure, run) => (exposure, run))
            .MinBy(pair => (-pair.run.Posterior.Warnings.Count, pair.run.Posterior.Summary().MinEssBulk));
        Section sampling = AddSampling(
            worst.Posterior,
            worst.Posterior.Variables.Select(variable => variable.Name).Where(name => !name.StartsWith("zeta", StringComparison.Ordinal)),
            fit.Fits.Count == 1
                ? null
                : $"There are {Format.Count(fit.Fits.Count)} fits, named as their folders are: crude is as reported, informed adds the "
                    + "odds-ratio prior, and adjusted is corrected for misreporting. Of those behind the answer, "
                    + $"the fit '{worst.Analysis}' of {exposure.Name} sampled worst, and is shown here.",
            fit.Seed);
        foreach (ExposureFit each in fit.Exposures)
        {
            sampling.Add(
                PageTable.Of(
                    each.Fits.Where(run => run.Analysis != "informed" || each.Data.OddsRatioPrior is not null)
                        .Select(run => (run.Analysis, run.OddsRatio)),
                    worst.Posterior.Chains.Count,
                    $"The odds ratio in every fit of {each.Name}"));
        }
    }
}
