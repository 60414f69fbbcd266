using System.Text.Json.Nodes;
using Inference.Cli.Output;
using Inference.Models.RiskRatio;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

/// <summary>What <c>risk-ratio --pool</c> prints and writes.</summary>
internal static class PooledOutput
{
    public static CommandOutput Describe(PooledRiskRatio pooled, RiskRatioEstimate[] strata, CommandOutput output)
    {
        output.Json["pooled"] = new JsonObject
        {
            ["mantel_haenszel"] =
                Json.Interval(pooled.MantelHaenszel, pooled.MantelHaenszelInterval?.Lower, pooled.MantelHaenszelInterval?.Upper),
            ["exact"] = Json.Interval(pooled.Estimate, pooled.ExactInterval.Lower, pooled.ExactInterval.Upper),
            ["homogeneity_p"] = Json.Number(pooled.HomogeneityP),
            ["crude"] = Json.Number(pooled.Crude),
        };

        var table = new TextTable("", "ratio", $"lower {100 * pooled.Level:G10}%", $"upper {100 * pooled.Level:G10}%");
        void Row(string name, double estimate, RatioInterval? interval) =>
            table.Row(name, Format.Number(estimate, 5), Format.Number(interval?.Lower, 5), Format.Number(interval?.Upper, 5));
        Array.ForEach(
            strata, each => Row(SafeText.ForTerminal(each.Counts.Name ?? ""), each.Estimate, each.Intervals[IntervalMethod.Exact]));
        Row("pooled, exact", pooled.Estimate, pooled.ExactInterval);
        Row("pooled, Mantel-Haenszel", pooled.MantelHaenszel, pooled.MantelHaenszelInterval);

        string test = double.IsNaN(pooled.HomogeneityP)
            ? ""
            : $" The test of homogeneity gives p = {Format.Number(pooled.HomogeneityP, 2)}.";
        return output
            .Text($"The pooled risk ratio is {(double.IsNaN(pooled.Estimate) ? "undefined" : Format.Number(pooled.Estimate, 5))}. "
                + $"Ignoring the strata would give {Format.Number(pooled.Crude, 5)}.{test}")
            .Table(table).With(pooled.Findings);
    }

    public static void WriteCsv(string path, PooledRiskRatio pooled)
    {
        using var csv = CsvWriter.Create(path, "method", "estimate", "level", "lower", "upper", "homogeneity_p");
        RatioInterval? interval = pooled.MantelHaenszelInterval;
        csv.WriteRow("exact", pooled.Estimate, pooled.Level, pooled.ExactInterval.Lower, pooled.ExactInterval.Upper, pooled.HomogeneityP);
        csv.WriteRow("mantel-haenszel", pooled.MantelHaenszel, pooled.Level, interval?.Lower, interval?.Upper, pooled.HomogeneityP);
    }
}
