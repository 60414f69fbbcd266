using System.Text;
using Spectre.Console;

namespace Inference.Cli.Output;

/// <summary>Columns of plain text, each as wide as its widest cell: nothing is wrapped or cut, so a pipe gets every digit.</summary>
internal sealed class TextTable(params string[] headers)
{
    private readonly List<string[]> rows = [];

    /// <summary>How many columns, from the left, hold words. The rest hold numbers and are aligned to the right.</summary>
    public int LabelColumns { get; init; } = 1;

    /// <summary>Adds a row, which may stop short of the last columns.</summary>
    public TextTable Row(params string[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cells.Length, headers.Length);
        rows.Add(Array.ConvertAll(cells, Terminal.Printable));
        return this;
    }

    public override string ToString()
    {
        string[] titles = Array.ConvertAll(headers, Terminal.Printable);
        int[] widths = [.. titles.Select((title, i) => rows.Select(row => i < row.Length ? row[i] : "").Append(title).Max(WidthOf))];
        string[] rule = [.. widths.Select(width => new string('-', width))];
        return string.Join(Environment.NewLine, rows.Prepend(rule).Prepend(titles).Select(Line));

        string Line(string[] cells) => string.Join("  ", cells.Select(Pad)).TrimEnd();

        string Pad(string cell, int column)
        {
            string padding = new(' ', widths[column] - WidthOf(cell));
            return column < LabelColumns ? cell + padding : padding + cell;
        }
    }

    // A Chinese character takes two cells and a combining mark none.
    private static int WidthOf(string cell) => Ascii.IsValid(cell) ? cell.Length : cell.GetCellWidth();
}
