using Inference.Reports.Pages;

namespace Inference.Reports;

/// <summary>A paragraph or a table of a page that is made with <see cref="Report.Of"/>. All text is plain: the page escapes it.</summary>
public sealed class ReportBlock
{
    private ReportBlock(Action<Section> addTo) => AddTo = addTo;

    internal Action<Section> AddTo { get; }

    /// <summary>A paragraph.</summary>
    public static ReportBlock Paragraph(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(section => section.Text(text));
    }

    /// <summary>A table, whose rows each have a cell for each header.</summary>
    public static ReportBlock Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        ArgumentNullException.ThrowIfNull(headers);
        ArgumentNullException.ThrowIfNull(rows);
        var table = new PageTable([.. headers]);
        foreach (IReadOnlyList<string> row in rows)
        {
            table.Row(row.Count == headers.Count
                ? [.. row.Select(text => new Cell(text))]
                : throw new InputException(
                    $"A row has {Format.Count(row.Count, "cell")}, but the table has {Format.Count(headers.Count)}."));
        }

        return new(section => section.Add(table));
    }
}
