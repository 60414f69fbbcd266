using System.Globalization;
using System.Text;
using Inference.Common;

namespace Inference.Results;

/// <summary>A summary as plain text, the same in every locale.</summary>
internal static class SummaryText
{
    public static string Table(IReadOnlyList<ParameterSummary> rows, int maxRows)
    {
        IReadOnlyList<ParameterSummary> shown = rows.Count <= maxRows ? rows : Choose(rows, maxRows);
        List<string[]> lines = [["", "mean", "sd", "2.5%", "50%", "97.5%", "mcse", "ess bulk", "ess tail", "R-hat"]];
        foreach (ParameterSummary row in shown)
        {
            lines.Add(Cells(row));
        }

        int[] widths = new int[lines[0].Length];
        foreach (string[] line in lines)
        {
            for (int i = 0; i < widths.Length; i++)
            {
                widths[i] = Math.Max(widths[i], line[i].Length);
            }
        }

        var text = new StringBuilder();
        foreach (string[] line in lines)
        {
            text.Append(text.Length > 0 ? Environment.NewLine : "").Append(line[0].PadRight(widths[0]));
            for (int i = 1; i < widths.Length; i++)
            {
                text.Append(line[i].PadLeft(widths[i] + 2));
            }
        }

        if (shown.Count < rows.Count)
        {
            text.AppendLine().Append(
                CultureInfo.InvariantCulture,
                $"{rows.Count - shown.Count:N0} more rows are not shown. These are the first of each variable and those that mix worst.");
        }

        return text.ToString();
    }

    public static string Verdict(Posterior posterior, Summary summary)
    {
        var text = new StringBuilder().AppendLine().AppendLine();
        int chains = posterior.Chains.Count;
        text.Append(CultureInfo.InvariantCulture, $"{posterior.DrawCount:N0} draws from {chains} {(chains == 1 ? "chain" : "chains")}");
        if (posterior.Seed is { } seed)
        {
            text.Append(CultureInfo.InvariantCulture, $", seed {seed}");
        }

        text.Append(summary.Warnings.Count == 0 ? ". The checks found no problem." : ".");
        foreach (string note in summary.Notes)
        {
            text.AppendLine().Append("Note: ").Append(Printable(note));
        }

        foreach (string warning in summary.Warnings)
        {
            text.AppendLine().Append("Warning: ").Append(Printable(warning));
        }

        return text.ToString();
    }

    // A third of the room goes to the worst mixers. The rest is dealt out to the variables in turn.
    private static ParameterSummary[] Choose(IReadOnlyList<ParameterSummary> rows, int count)
    {
        var places = Enumerable.Range(0, rows.Count);
        var worst = places.Where(i => !rows[i].IsConstant).OrderBy(i => rows[i].EssBulk).Take(count / 3);
        var first = places.GroupBy(i => rows[i].Name.Split('[')[0])
            .SelectMany(variable => variable.Select((place, turn) => (place, turn)))
            .OrderBy(row => row.turn)
            .Select(row => row.place);
        return [.. worst.Union(first).Take(count).Order().Select(i => rows[i])];
    }

    private static string[] Cells(ParameterSummary row)
    {
        var cells = new SummaryCells(row, NumberStyle.Plain, alignsDecimals: true);
        return
        [
            Printable(row.Name), cells.Mean, cells.Sd, cells.Lower, cells.Median, cells.Upper, cells.Mcse, cells.EssBulk, cells.EssTail,
            row.IsConstant ? "constant" : cells.RHat,
        ];
    }

    // Names come from users' files, and must not steer a terminal.
    private static string Printable(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = char.IsControl(letters[i]) ? ' ' : letters[i];
        }

        return new string(letters);
    }
}
