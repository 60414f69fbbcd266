namespace Inference.Models.Tables;

/// <summary>A fit's summaries as CSV, a row for each parameter.</summary>
internal static class EstimatesFile
{
    public static void Write(string path, IReadOnlyDictionary<string, ParameterSummary> parameters)
    {
        using var csv =
            CsvWriter.Create(path, "parameter", "mean", "sd", "lower", "median", "upper", "rhat", "ess_bulk", "ess_tail", "mcse_mean");
        foreach ((string name, ParameterSummary s) in parameters)
        {
            csv.WriteRow(name, s.Mean, s.Sd, s.Lower, s.Median, s.Upper, s.RHat, s.EssBulk, s.EssTail, s.McseMean);
        }
    }
}
