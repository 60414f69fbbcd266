using System.Collections;

namespace Inference.Models.Tables.Reading;

/// <summary>What a reader hands to a <see cref="Table"/>.</summary>
internal sealed record TableContents(
    string Name, List<(string Name, CellStore Cells)> Columns, RowNumbers RowNumbers, char? Delimiter, List<Finding> Findings)
{
    public static TableContents FromColumns(IEnumerable<(string Name, IEnumerable Values)> columns)
    {
        const string TableName = "the table";
        (string Name, IEnumerable Values)[] given = [.. columns];
        List<(string Name, CellStore Cells)> stored = [];
        var record = new Record();
        foreach ((string name, IEnumerable values) in given)
        {
            var cells = new CellStore(given.Length, tagged: true);
            foreach (object? value in values)
            {
                record.Start(0, []);
                record.AddValue(value);
                cells.Add(record[0]);
            }

            if (stored.Count > 0 && cells.RowCount != stored[0].Cells.RowCount)
            {
                throw new InputException(FormattableString.Invariant($"Column {SafeText.Quote(name)} has {cells.RowCount} values, ")
                    + FormattableString.Invariant($"but {SafeText.Quote(stored[0].Name)} has {stored[0].Cells.RowCount}."));
            }

            cells.Finish(cells.RowCount);
            stored.Add((name, cells));
        }

        var numbers = new RowNumbers();
        while (stored.Count > 0 && numbers.Count < stored[0].Cells.RowCount)
        {
            numbers.Add(numbers.Count + 1);
        }

        return new(TableName, stored, numbers, null, []);
    }

    public TableContents WithRows(int[] rows)
    {
        var numbers = new RowNumbers();
        Array.ForEach(rows, row => numbers.Add(RowNumbers[row]));
        return this with { Columns = Columns.ConvertAll(column => (column.Name, column.Cells.WithRows(rows))), RowNumbers = numbers };
    }
}
