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
            (string, IntervalEstimate)[] classical =
                [("conditional_logistic", fit.ConditionalLogistic), ("mantel_haenszel", fit.MantelHaenszel)];
            foreach ((string analysis, IntervalEstimate e) in classical)
            {
                csv.WriteRow(
                    fit.Name, fit.Data.Sets, analysis, MatchedSetsModel.OddsRatio, e.Estimate, e.Lower, e.Upper, null, null, null, null);
            }

            AdjustedEstimates adjusted = fit.Adjusted;
            (string, ParameterSummary)[] sampled =
            [
                ("crude", fit.Crude), ("informed", fit.Informed),
                ("adjusted", adjusted.OddsRatio), ("adjusted", adjusted.Sensitivity), ("adjusted", adjusted.Specificity),
            ];
            foreach ((string analysis, ParameterSummary s) in sampled)
            {
                csv.WriteRow(fit.Name, fit.Data.Sets, analysis, s.Name, s.Median, s.Lower, s.Upper, s.Mean, s.Sd, s.RHat, s.EssBulk);
            }
        }
    }

    /// <summary>Writes a CSV file with a row for each parameter of each adjusted fit.</summary>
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
                foreach (ParameterSummary s in new[] { cell.OddsRatio, cell.Sensitivity!, cell.Specificity! })
                {
                    csv.WriteRow(
                        fit.Name, sn.Lower, sn.Upper, sp.Lower, sp.Upper,
                        s.Name, s.Median, s.Lower, s.Upper, s.Mean, s.Sd, s.RHat, s.EssBulk, cell.Posterior.Divergences);
                }
            }
        }
    }
}
