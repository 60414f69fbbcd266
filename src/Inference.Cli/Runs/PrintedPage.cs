using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Inference.Cli.Output;
using Inference.Reports;
using Spectre.Console;

namespace Inference.Cli.Runs;

/// <summary>The page of a command that has no report of its own: the paragraphs and tables that it prints, and its findings.</summary>
internal static partial class PrintedPage
{
    [GeneratedRegex("^-*(  -*)*$")]
    private static partial Regex Rule { get; }

    public static Report Of(string title, CommandOutput output, ReportOptions options)
    {
        using var printed = new StringWriter();
        output.Print(new Terminal(Stream.Null, printed, TextWriter.Null), asJson: false);
        IEnumerable<ReportBlock> blocks = printed.ToString().ReplaceLineEndings("\n").TrimEnd('\n').Split("\n\n").SelectMany(Blocks);
        IEnumerable<Finding> findings = JsonNode.Parse(output.ToJson())!["findings"]!.AsArray().Select(finding => new Finding(
            $"{finding!["kind"]}",
            Enum.Parse<FindingSeverity>($"{finding["severity"]}", ignoreCase: true),
            Enum.Parse<FindingSubject>($"{finding["subject"]}", ignoreCase: true),
            $"{finding["text"]}"));
        return Report.Of(title, blocks, [.. findings], options);
    }

    // The rule under a table's header gives the width of each column.
    private static IEnumerable<ReportBlock> Blocks(string text)
    {
        string[] lines = text.Split('\n');
        if (lines is not [var header, { Length: > 0 } rule, .. var rows] || !Rule.IsMatch(rule))
        {
            return lines.Where(line => line.Length > 0).Select(ReportBlock.Paragraph);
        }

        int[] widths = Array.ConvertAll(rule.Split("  "), dashes => dashes.Length + 2);
        return [ReportBlock.Table(Cells(header, widths), rows.Select(row => Cells(row, widths)))];
    }

    private static string[] Cells(string line, int[] widths)
    {
        StringBuilder[] cells = Array.ConvertAll(widths, _ => new StringBuilder());
        (int column, int filled) = (0, 0);
        foreach (Rune letter in line.EnumerateRunes())
        {
            if (filled >= widths[column] && column < widths.Length - 1)
            {
                (column, filled) = (column + 1, 0);
            }

            cells[column].Append(letter.ToString());
            filled += letter.IsAscii ? 1 : letter.ToString().GetCellWidth();
        }

        return Array.ConvertAll(cells, cell => cell.ToString().Trim());
    }
}
