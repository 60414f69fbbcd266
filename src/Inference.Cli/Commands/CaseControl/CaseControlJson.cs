using System.Text.Json.Nodes;
using Inference.Cli.Output;
using Inference.Models.CaseControl;

namespace Inference.Cli.Commands;

/// <summary>The JSON of <c>inference case-control</c>. Its key "adjusted" means corrected for misreporting.</summary>
internal static class CaseControlJson
{
    public static JsonObject Of(ExposureFit fit)
    {
        // The cases' accuracies are given wherever a flag beyond those of a single yes or no is in use.
        bool hasCases = fit.Data.IsByPerson || fit.Grid[0] is not { CaseSensitivityPrior: null, CaseSpecificityPrior: null };
        AdjustedEstimates all = fit.Adjusted;
        JsonObject Summaries(JsonObject json, params ParameterSummary?[] summaries)
        {
            string[] keys = ["odds_ratio", "sensitivity", "specificity", "case_sensitivity", "case_specificity"];
            foreach ((string key, ParameterSummary? summary) in keys.Zip(summaries).Take(hasCases ? 5 : 3))
            {
                json[key] = Json.Summary(summary!);
            }

            return json;
        }

        return new()
        {
            ["name"] = fit.Name,
            ["sets"] = fit.Data.Sets,
            ["people_left_out"] = fit.Data.PeopleLeftOut,
            ["sets_left_out"] = fit.Data.SetsLeftOut,
            ["blank_reports"] = fit.Data.Cases.Blank + fit.Data.Controls.Blank,
            ["validated"] = fit.Data.Cases.Validated + fit.Data.Controls.Validated,
            ["graded"] = fit.Data.IsGraded,
            ["adjusted_for"] = Json.List(fit.Data.Covariates, name => name),
            ["counts"] = Json.List(fit.Data.Groups, group => Json.List(group.Counts, count => count)),
            ["or_prior"] = Of(fit.Data.OddsRatioPrior),
            ["conditional_logistic"] = Of(fit.ConditionalLogistic),
            ["mantel_haenszel"] = Of(fit.MantelHaenszel),
            ["crude"] = Json.Summary(fit.Crude),
            ["informed"] = Json.Summary(fit.Informed),
            ["adjusted"] = fit.IsCorrected
                ? Summaries([], all.OddsRatio, all.Sensitivity, all.Specificity, all.CaseSensitivity, all.CaseSpecificity)
                : null,
            ["covariates"] = Json.Map(fit.Covariates, covariate => covariate.Name, covariate => new JsonObject
            {
                ["reference"] = covariate.Reference,
                ["conditional_logistic"] = Of(covariate.ConditionalLogistic),
                ["crude"] = Json.Summary(covariate.Crude),
                ["adjusted"] = covariate.Adjusted is { } corrected ? Json.Summary(corrected) : null,
            }),
            ["grid"] = Json.List(fit.Grid, cell =>
            {
                JsonObject json = Summaries(
                    new() { ["sensitivity_prior"] = Of(cell.SensitivityPrior), ["specificity_prior"] = Of(cell.SpecificityPrior) },
                    cell.OddsRatio, cell.Sensitivity, cell.Specificity, cell.CaseSensitivity, cell.CaseSpecificity);
                json["divergences"] = cell.Posterior.Divergences;
                return json;
            }),
        };
    }

    private static JsonObject Of(IntervalEstimate interval) => Json.Interval(interval.Estimate, interval.Lower, interval.Upper);

    private static JsonArray? Of(PriorRange? range) => range is null ? null : Json.Numbers(range.Lower, range.Upper);
}
