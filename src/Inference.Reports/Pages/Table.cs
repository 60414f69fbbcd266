namespace Inference.Reports.Pages;

/// <summary>A table of texts. Columns of numbers, as <see cref="Format"/> writes them, are set flush right.</summary>
internal sealed class Table(params string[] headers)
{
    public IReadOnlyList<string> Headers => headers;

    /// <summary>How to read the table; it stands below.</summary>
    public string? Caption { get; init; }

    /// <summary>If set, the table is folded away behind this text until the reader opens it.</summary>
    public string? FoldedAs { get; init; }

    public List<Cell[]> Rows { get; } = [];

    public Table Row(params Cell[] cells)
    {
        Rows.Add(cells);
        return this;
    }
}

/// <summary>A cell; a flagged one is marked as needing attention.</summary>
internal readonly record struct Cell(string Text, bool Flagged = false)
{
    public static implicit operator Cell(string text) => new(text);
}
