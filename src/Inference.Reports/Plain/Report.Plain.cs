using Inference.Reports.Pages;
using Inference.Results;

namespace Inference.Reports;

public sealed partial class Report
{
    /// <summary>A page of paragraphs and tables, for a result that has no report of its own.</summary>
    /// <param name="title">The page's title, unless the options give one.</param>
    /// <param name="blocks">What the page shows, from the top down.</param>
    /// <param name="findings">The result's warnings, which give the verdict, and its notes.</param>
    /// <param name="options">The command and the data behind the result.</param>
    public static Report Of(string title, IEnumerable<ReportBlock> blocks, IReadOnlyList<Finding> findings, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        ArgumentNullException.ThrowIfNull(findings);
        var report = new Report(title, options, Verdict.OfCalculation("This page holds the results alone, with no plots.", findings));
        foreach (ReportBlock block in blocks.Concat(findings.Notes().Select(ReportBlock.Paragraph)))
        {
            block.AddTo(report.Answer);
        }

        return report;
    }
}
