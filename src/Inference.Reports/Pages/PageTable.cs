using Inference.Common;
using Inference.Results;

namespace Inference.Reports.Pages;

/// <summary>A table of texts. Columns of numbers, as <see cref="Format"/> writes them, are set flush right.</summary>
internal sealed class PageTable(params string[] headers)
{
    public IReadOnlyList<string> Headers => headers;

    /// <summary>How to read the table; it stands below.</summary>
    public string? Caption { get; init; }

    /// <summary>If set, the table is folded away behind this text until the reader opens it.</summary>
    public string? FoldedAs { get; init; }

    public List<Cell[]> Rows { get; } = [];

    /// <summary>Estimates and diagnostics, a row for each name. Figures that fail a check are flagged.</summary>
    public static PageTable Of(IEnumerable<(string Name, ParameterSummary Summary)> rows, int chains = 4, string? foldedAs = null)
    {
        var table = new PageTable("Name", "Median", "95% interval", "Mean", "SD", "R-hat", "Bulk ESS", "Tail ESS")
        {
            FoldedAs = foldedAs,
            Caption = "R-hat compares the chains and should be at most 1.01. ESS is the number of independent draws that the chains are "
                + "worth, for the centre and for the tails; 100 a chain are enough. Figures that fall short are highlighted.",
        };
        foreach ((string name, ParameterSummary row) in rows)
        {
            var cells = new SummaryCells(row, NumberStyle.Typeset);
            table.Row(
                name,
                cells.Median,
                double.IsNaN(row.Median) ? Format.Missing : $"{cells.Lower} to {cells.Upper}",
                cells.Mean,
                cells.Sd,
                new Cell(cells.RHat, !row.IsConstant && !(row.RHat <= SamplingLimits.HighestRHat)),
                new Cell(cells.EssBulk, row.EssBulk < SamplingLimits.LeastEssPerChain * chains),
                new Cell(cells.EssTail, row.EssTail < SamplingLimits.LeastEssPerChain * chains));
        }

        return table;
    }

    /// <summary>Adds a heading across all columns, over the rows that follow.</summary>
    public PageTable Heading(string text) => Row(new Cell(text) { IsHeading = true });

    public PageTable Row(params Cell[] cells)
    {
        Rows.Add(cells);
        return this;
    }
}

/// <summary>A cell; a flagged one is marked as needing attention.</summary>
internal readonly record struct Cell(string Text, bool Flagged = false)
{
    public bool IsHeading { get; init; }

    public static implicit operator Cell(string text) => new(text);
}
