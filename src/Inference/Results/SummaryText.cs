using System.Globalization;
using System.Text;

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
        // Three digits of the spread, so that a narrow posterior far from 0 still shows its width. Heavy tails inflate the sd.
        double interval = (row.Upper - row.Lower) / 4;
        double spread = interval > 0 && !(row.Sd < interval) ? interval : row.Sd;
        string format = "G6";
        if (spread is >= 1e-6 and < 1e9 && Math.Abs(row.Median) < 1e15)
        {
            format = FixedFormat(spread, digits: 3);
        }
        else if (spread > 0 && double.IsFinite(spread))
        {
            double digits = 3 + Math.Clamp(Math.Log10(Math.Abs(row.Median) / spread), 0, 14);
            format = "G" + ((int)digits).ToString(CultureInfo.InvariantCulture);
        }

        string errorFormat = row.McseMean is >= 1e-6 and < 1e9 ? FixedFormat(row.McseMean, digits: 2) : "G2";
        return
        [
            Printable(row.Name), Number(row.Mean, format), Number(row.Sd, format),
            Number(row.Lower, format), Number(row.Median, format), Number(row.Upper, format),
            Number(row.McseMean, errorFormat), Number(row.EssBulk, "F0"), Number(row.EssTail, "F0"),
            row.IsConstant ? "constant" : Number(row.RHat, "F3"),
        ];
    }

    private static string FixedFormat(double size, int digits) =>
        "F" + Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))).ToString(CultureInfo.InvariantCulture);

    private static string Number(double value, string format) => value switch
    {
        double.NaN => "-",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => value.ToString(Math.Abs(value) < 1e15 || format[0] == 'G' ? format : "G3", CultureInfo.InvariantCulture),
    };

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
