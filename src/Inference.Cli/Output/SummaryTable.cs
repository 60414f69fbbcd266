using Inference.Common;
using Inference.Results;

namespace Inference.Cli.Output;

/// <summary>The table of posterior summaries that every fit prints.</summary>
internal static class SummaryTable
{
    public static TextTable Of(IEnumerable<(string Name, ParameterSummary Summary)> rows)
    {
        var table = new TextTable("parameter", "median", "2.5%", "97.5%", "mean", "sd", "R-hat", "bulk ESS", "tail ESS");
        foreach ((string name, ParameterSummary s) in rows)
        {
            var cells = new SummaryCells(s, NumberStyle.Plain);
            table.Row(name, cells.Median, cells.Lower, cells.Upper, cells.Mean, cells.Sd, cells.RHat, cells.EssBulk, cells.EssTail);
        }

        return table;
    }
}
