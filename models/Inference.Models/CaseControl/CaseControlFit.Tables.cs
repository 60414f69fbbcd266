using Inference.Models.Tables;

namespace Inference.Models.CaseControl;

public sealed partial class CaseControlFit
{
    /// <summary>Writes a CSV file with a row for each analysis of each exposure. A Bayesian estimate is the median.</summary>
    public void WriteEstimates(string path)
    {
        using var csv = CsvWriter.Create(
            path, "exposure", "sets", "analysis", "parameter", "estimate", "lower", "upper", "mean", "sd", "rhat", "ess_bulk");
        foreach (ExposureFit fit in Exposures)
        {
            void Classical(string analysis, string parameter, IntervalEstimate e) =>
                csv.WriteRow(fit.Name, fit.Data.Sets, analysis, parameter, e.Estimate, e.Lower, e.Upper, null, null, null, null);
            void Sampled(string analysis, params IEnumerable<ParameterSummary> summaries) => summaries.ToList().ForEach(s =>
                csv.WriteRow(fit.Name, fit.Data.Sets, analysis, s.Name, s.Median, s.Lower, s.Upper, s.Mean, s.Sd, s.RHat, s.EssBulk));

            Classical("conditional_logistic", MatchedSetsModel.OddsRatio, fit.ConditionalLogistic);
            Classical("mantel_haenszel", MatchedSetsModel.OddsRatio, fit.MantelHaenszel);
            Sampled("crude", fit.Crude);
            Sampled("informed", fit.Informed);
            Sampled("adjusted", fit.IsCorrected ? [fit.Adjusted.OddsRatio, .. fit.Adjusted.Accuracies.Select(each => each.Summary)] : []);
            foreach (CovariateFit covariate in fit.Covariates)
            {
                Classical("conditional_logistic", covariate.Crude.Name, covariate.ConditionalLogistic);
                Sampled("crude", covariate.Crude);
                Sampled("adjusted", covariate.Adjusted is null ? [] : [covariate.Adjusted]);
            }
        }
    }

    /// <summary>Writes a CSV file with a row for each point of each exposure's <see cref="ExposureFit.MapBias"/>.</summary>
    public void WriteBias(string path)
    {
        using var csv = CsvWriter.Create(
            path, "exposure", "case_sensitivity", "control_sensitivity", "odds_ratio", "chance_above_1", "fits_data");
        foreach (ExposureFit fit in Exposures.Where(exposure => exposure.IsCorrected))
        {
            foreach (BiasPoint at in fit.MapBias().Points)
            {
                csv.WriteRow(fit.Name, at.CaseSensitivity, at.ControlSensitivity, at.OddsRatio, at.ChanceAboveOne, at.FitsData ? 1 : 0);
            }
        }
    }

    /// <summary>Writes a CSV file with a row for each parameter of each corrected fit.</summary>
    public void WriteGrid(string path)
    {
        using var csv = CsvWriter.Create(
            path, "exposure", "sensitivity_lower", "sensitivity_upper", "specificity_lower", "specificity_upper",
            "parameter", "median", "lower", "upper", "mean", "sd", "rhat", "ess_bulk", "divergences");
        foreach (ExposureFit fit in Exposures)
        {
            foreach (SampledFit cell in fit.Grid)
            {
                (PriorRange sn, PriorRange sp) = (cell.SensitivityPrior!, cell.SpecificityPrior!);
                foreach (ParameterSummary s in cell.Estimates.Concat(fit.Covariates.Select((_, i) => cell.Covariate(i))))
                {
                    csv.WriteRow(
                        fit.Name, sn.Lower, sn.Upper, sp.Lower, sp.Upper,
                        s.Name, s.Median, s.Lower, s.Upper, s.Mean, s.Sd, s.RHat, s.EssBulk, cell.Posterior.Divergences);
                }
            }
        }
    }
}
