using System.Text.Json.Nodes;
using Inference.Cli.Output;
using Inference.Models.CaseControl;

namespace Inference.Cli.Commands;

/// <summary>The tables and the JSON of <c>inference case-control</c>.</summary>
internal static class CaseControlOutput
{
    public static CommandOutput Of(CaseControlFit fit)
    {
        var output = new CommandOutput { Json = { ["exposures"] = Json.List(fit.Exposures, ToJson) } };
        foreach (ExposureFit exposure in fit.Exposures)
        {
            output.Text(Heading(exposure)).Table(Estimates(exposure));
            if (exposure.Grid.Count > 1)
            {
                output.Table(Grid(exposure.Grid));
            }
        }

        string sameAsCrude = fit.Exposures.Any(exposure => exposure.Data.OddsRatioPrior is null)
            ? " With no odds-ratio prior (--or-prior), informed is the same as crude."
            : "";
        return output.Text(Legend(fit.Exposures[0].Grid) + sameAsCrude).Text(Diagnostics(fit.Fits)).With(fit.Findings);
    }

    private static string Heading(ExposureFit fit)
    {
        (int fewest, int most) = (fit.Data.Groups[0].Controls, fit.Data.Groups[^1].Controls);
        string controls = fewest == most ? Format.Count(most, "control") : $"{fewest} to {most} controls";
        string prior = fit.Data.OddsRatioPrior is { } range ? $"odds-ratio prior {range}" : "no odds-ratio prior";
        return $"{Terminal.Printable(fit.Name)}: {Format.Count(fit.Data.Sets, "set")} of a case and {controls}; {prior}";
    }

    private static TextTable Estimates(ExposureFit fit)
    {
        var table = new TextTable("", "estimate", "95% interval", "mean", "R-hat", "ESS");
        void Classical(string label, IntervalEstimate e) => table.Row(label, Format.Number(e.Estimate), Format.Range(e.Lower, e.Upper));
        void Sampled(string label, ParameterSummary s) => table.Row(
            label, Format.Number(s.Median), Format.Range(s.Lower, s.Upper), Format.Number(s.Mean), Format.Fixed(s.RHat, 3),
            Format.Fixed(s.EssBulk, 0));

        Classical("odds ratio, conditional logistic", fit.ConditionalLogistic);
        Classical("odds ratio, Mantel-Haenszel", fit.MantelHaenszel);
        Sampled("odds ratio, crude", fit.Crude);
        Sampled("odds ratio, informed", fit.Informed);
        Sampled("odds ratio, adjusted", fit.Adjusted.OddsRatio);
        Sampled("sensitivity", fit.Adjusted.Sensitivity);
        Sampled("specificity", fit.Adjusted.Specificity);
        return table;
    }

    private static TextTable Grid(IReadOnlyList<SampledFit> cells)
    {
        IEnumerable<string> columns = cells.Select(cell => $"SP {cell.SpecificityPrior!.Lower}").Distinct();
        var table = new TextTable(["adjusted odds ratio", .. columns]);
        foreach (var row in cells.GroupBy(cell => cell.SensitivityPrior!.Lower))
        {
            table.Row([$"SN {row.Key}", .. row.Select(cell => Format.Number(cell.OddsRatio.Median))]);
        }

        return table;
    }

    private static string Legend(IReadOnlyList<SampledFit> grid) =>
        "Crude takes every report of exposure as true. Informed adds the odds-ratio prior. Adjusted also allows for misreporting" +
        (grid is [var only]
            ? $", with a sensitivity of {only.SensitivityPrior} and a specificity of {only.SpecificityPrior}."
            : ": it is the average over the grid, whose priors of sensitivity (SN) and specificity (SP) " +
                $"run from the value shown to {grid[0].SensitivityPrior!.Upper}.") +
        " These three estimates are posterior medians.";

    private static string Diagnostics(IReadOnlyList<SampledFit> fits)
    {
        string rHat = Format.Fixed(fits.Select(fit => fit.Posterior.Summary().MaxRHat).Aggregate(Math.Max), 3);
        string ess = Format.Fixed(Math.Floor(fits.Select(fit => LeastEss(fit.Posterior.Summary())).Aggregate(Math.Min)), 0);
        return $"{fits.Count} fits of {Format.Count(fits[0].Posterior.DrawCount, "draw")}: R-hat at most {rHat}, ESS at least {ess}, " +
            $"{Format.Count(fits.Sum(fit => fit.Posterior.Divergences), "divergent draw")} in all.";
    }

    private static double LeastEss(Summary summary) => summary.MinEssTail < summary.MinEssBulk ? summary.MinEssTail : summary.MinEssBulk;

    private static JsonObject ToJson(ExposureFit fit) => new()
    {
        ["name"] = fit.Name,
        ["sets"] = fit.Data.Sets,
        ["people_left_out"] = fit.Data.PeopleLeftOut,
        ["sets_left_out"] = fit.Data.SetsLeftOut,
        ["counts"] = Json.List(fit.Data.Groups, group => Json.List(group.Counts, count => count)),
        ["or_prior"] = ToJson(fit.Data.OddsRatioPrior),
        ["conditional_logistic"] = ToJson(fit.ConditionalLogistic),
        ["mantel_haenszel"] = ToJson(fit.MantelHaenszel),
        ["crude"] = Json.Summary(fit.Crude),
        ["informed"] = Json.Summary(fit.Informed),
        ["adjusted"] = new JsonObject
        {
            ["odds_ratio"] = Json.Summary(fit.Adjusted.OddsRatio),
            ["sensitivity"] = Json.Summary(fit.Adjusted.Sensitivity),
            ["specificity"] = Json.Summary(fit.Adjusted.Specificity),
        },
        ["grid"] = Json.List(fit.Grid, cell => new JsonObject
        {
            ["sensitivity_prior"] = ToJson(cell.SensitivityPrior),
            ["specificity_prior"] = ToJson(cell.SpecificityPrior),
            ["odds_ratio"] = Json.Summary(cell.OddsRatio),
            ["sensitivity"] = Json.Summary(cell.Sensitivity!),
            ["specificity"] = Json.Summary(cell.Specificity!),
            ["divergences"] = cell.Posterior.Divergences,
        }),
    };

    private static JsonObject ToJson(IntervalEstimate interval) => Json.Interval(interval.Estimate, interval.Lower, interval.Upper);

    private static JsonArray? ToJson(PriorRange? range) => range is null ? null : Json.Numbers(range.Lower, range.Upper);
}
