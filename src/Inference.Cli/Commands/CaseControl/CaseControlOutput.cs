using Inference.Cli.Output;
using Inference.Common;
using Inference.Models.CaseControl;

namespace Inference.Cli.Commands;

/// <summary>What <c>inference case-control</c> prints.</summary>
internal static class CaseControlOutput
{
    public static CommandOutput Of(CaseControlFit fit)
    {
        var output = new CommandOutput { Json = { ["exposures"] = Json.List(fit.Exposures, CaseControlJson.Of) } };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            output.Text($"{Heading(exposure.Data)}\n{Headline(exposure)}").Table(Estimates(exposure));
            if (fit.CovariatesToShow(exposure) is [_, ..] covariates)
            {
                output.Table(Covariates(exposure, covariates));
            }

            if (exposure.Grid.Count > 1)
            {
                output.Table(Grid(exposure.Grid));
            }
        }

        return output.Text(Legend(fit)).Text(Diagnostics(fit.Fits)).With(fit.Findings);
    }

    private static string Heading(Exposure data)
    {
        string Span(Func<SetSize, int> count, string noun) => (data.SetSizes.Min(count), data.SetSizes.Max(count)) switch
        {
            (1, 1) when noun == "case" => "a case",
            var (fewest, most) => fewest == most ? Format.Count(most, noun) : $"{fewest} to {most} {noun}s",
        };

        int validated = data.Cases.Validated + data.Controls.Validated;
        return $"{Terminal.Printable(data.Name)}: {Format.Count(data.Sets, "set")} of {Span(size => size.Cases, "case")} and "
            + $"{Span(size => size.Controls, "control")}; "
            + $"{(validated > 0 ? $"{Format.Count(validated, "person", "people")} validated; " : "")}"
            + (data.OddsRatioPrior is { } range ? $"odds-ratio prior {range}" : "no odds-ratio prior");
    }

    private static string Headline(ExposureFit fit)
    {
        (LabelledOddsRatio usual, LabelledOddsRatio fullest) = (fit.OddsRatios[0], fit.OddsRatios[^1]);
        string unit = fit.Data switch { { Reference: { } level } => $" against {level}", { IsGraded: true } => " for each unit", _ => "" };
        return Terminal.Printable(
            $"Odds ratio{unit}: {(double.IsNaN(usual.Estimate) ? "none" : Estimate(usual.Estimate, usual.Lower, usual.Upper))} as reported"
            + (fit.IsCorrected ? $"; {Estimate(fullest.Summary!)} {fullest.Label}." : "."))
            + "\n" + Terminal.Printable(
                $"Adjusted for {(fit.Data.Covariates.Count == 0 ? "no covariates" : string.Join(", ", fit.Data.Covariates))}.");
    }

    private static TextTable Estimates(ExposureFit fit)
    {
        var table = new TextTable("", "estimate", "95% interval", "mean", "R-hat", "ESS");
        void Add(string label, double estimate, double lower, double upper, ParameterSummary? sampled)
        {
            int digits = Digits(estimate, lower, upper);
            string[] rest = sampled is null
                ? []
                : [Format.Number(sampled.Mean, digits), Format.Fixed(sampled.RHat, 3), Format.Fixed(sampled.EssBulk, 0)];
            table.Row([label, Format.Number(estimate, digits), Format.Range(lower, upper, digits), .. rest]);
        }

        foreach (LabelledOddsRatio row in fit.OddsRatios)
        {
            Add(row.Label, row.Estimate, row.Lower, row.Upper, row.Summary);
        }

        foreach ((string label, ParameterSummary s) in fit.Adjusted.Accuracies.Where(each => !each.Summary.IsConstant))
        {
            Add(label, s.Median, s.Lower, s.Upper, s);
        }

        return table;
    }

    private static TextTable Covariates(ExposureFit fit, IReadOnlyList<CovariateFit> covariates)
    {
        string[] corrected = fit.IsCorrected ? ["corrected for misreporting"] : [];
        var table = new TextTable(["odds ratio of a covariate", "conditional logistic", "as reported, Bayesian", .. corrected]);
        foreach (CovariateFit each in covariates)
        {
            IntervalEstimate usual = each.ConditionalLogistic;
            table.Row([
                each.Reference is null ? each.Name : $"{each.Name} against {each.Reference}",
                Estimate(usual.Estimate, usual.Lower, usual.Upper),
                Estimate(each.Crude),
                .. corrected.Select(_ => Estimate(each.Adjusted!))]);
        }

        return table;
    }

    private static TextTable Grid(IReadOnlyList<SampledFit> cells)
    {
        IEnumerable<string> columns = cells.Select(cell => $"SP {cell.SpecificityPrior!.Lower}").Distinct();
        var table = new TextTable(["corrected odds ratio", .. columns]);
        foreach (var row in cells.GroupBy(cell => cell.SensitivityPrior!.Lower))
        {
            table.Row([$"SN {row.Key}", .. row.Select(cell => Format.Number(cell.OddsRatio.Median))]);
        }

        return table;
    }

    private static string Legend(CaseControlFit fit)
    {
        string?[] sentences =
        [
            "As reported takes every report of exposure as true.",
            fit.Exposures.FirstOrDefault(exposure => exposure.IsCorrected) is { Grid: var grid } ? Correction(grid) : null,
            "Bayesian estimates are posterior medians.",
            fit.Exposures.Any(exposure => exposure.Data.Covariates.Count > 0) ? "A number's odds ratio is for one of its units." : null,
            fit.Exposures.Count > 1 && fit.Exposures.Any(exposure => exposure.Data.Reference is null)
                ? "Each exposure stands alone: it is adjusted for another only if that one is also given as a --covariate."
                : null,
            fit.Exposures is [{ Covariates: [], Data.IsByPerson: false }] ? "To adjust for a confounder, give a --covariate." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Correction(IReadOnlyList<SampledFit> grid)
    {
        string?[] own =
        [
            grid[0].CaseSensitivityPrior is { } sensitivity ? $"a sensitivity of {sensitivity}" : null,
            grid[0].CaseSpecificityPrior is { } specificity ? $"a specificity of {specificity}" : null,
        ];
        return (grid is [var only]
                ? $"The correction assumes a sensitivity of {only.SensitivityPrior} and a specificity of {only.SpecificityPrior}"
                : "The correction is the average over the grid, whose priors of sensitivity (SN) and specificity (SP) "
                    + $"run from the value shown to {grid[0].SensitivityPrior!.Upper}")
            + (own is [null, null]
                ? ", for cases and controls alike."
                : $"; but for the cases, {string.Join(" and ", own.OfType<string>())}.");
    }

    private static string Diagnostics(IReadOnlyList<SampledFit> fits)
    {
        string draws = string.Join(" or ", fits.Select(fit => fit.Posterior.DrawCount).Distinct().Order());
        string rHat = Format.Fixed(fits.Select(fit => fit.Posterior.Summary().MaxRHat).Aggregate(Math.Max), 3);
        string ess = Format.Fixed(Math.Floor(fits.Select(fit => LeastEss(fit.Posterior.Summary())).Aggregate(Math.Min)), 0);
        return $"{Format.Count(fits.Count, "fit")} of {draws} draws: R-hat at most {rHat}, ESS at least {ess}, " +
            $"{Format.Count(fits.Sum(fit => fit.Posterior.Divergences), "divergent draw")} in all.";
    }

    private static double LeastEss(Summary summary) => summary.MinEssTail < summary.MinEssBulk ? summary.MinEssTail : summary.MinEssBulk;

    // An odds ratio for one gram, or one day, differs from 1 only in its later digits.
    private static int Digits(double estimate, double lower, double upper) => NumberStyle.DigitsFor(estimate, upper - lower);

    private static string Estimate(double estimate, double lower, double upper) => Format.Number(estimate, Digits(estimate, lower, upper))
        + (double.IsNaN(lower) ? "" : $" ({Format.Range(lower, upper, Digits(estimate, lower, upper))})");

    private static string Estimate(ParameterSummary summary) => Estimate(summary.Median, summary.Lower, summary.Upper);
}
