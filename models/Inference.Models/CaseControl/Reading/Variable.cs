using Inference.Models.Tables;

namespace Inference.Models.CaseControl;

/// <summary>
/// One thing that is known of everybody: a column of a table of people, or in a table of pairs the case's column and each control's.
/// </summary>
/// <param name="Name">Its name in the results.</param>
/// <param name="Columns">Where it stands. People are counted down the first column, then down the second, and so on.</param>
/// <param name="Rows">The row of each person of a column.</param>
internal sealed record Variable(string Name, Column[] Columns, int[] Rows)
{
    public string Place => $"{Columns[0].Table.Name}, column {SafeText.Quote(Columns[0].Name)}";

    public bool IsNumeric => Is(ColumnKind.Number)
        && Array.TrueForAll(Columns, column => column.Kind is ColumnKind.Number or ColumnKind.YesNo or ColumnKind.Empty);

    public bool IsYesNo => Is(ColumnKind.YesNo) && Array.TrueForAll(Columns, column => column.Kind is ColumnKind.YesNo or ColumnKind.Empty);

    public bool Is(ColumnKind kind) => Array.Exists(Columns, column => column.Kind == kind);

    public bool IsSameAs(Variable other) => Columns.Intersect(other.Columns).Any();

    /// <summary>A value for each person.</summary>
    public T[] Read<T>(Func<Column, T[]> view) => [.. Columns.Select(view).SelectMany(values => Rows.Select(row => values[row]))];

    /// <summary>The distinct values in order, and each person's place among them, or -1. Numbers go by their value.</summary>
    public (string[] Levels, int[] Codes) Categories()
    {
        if (IsNumeric)
        {
            double[] numbers = Read(column => column.Numbers()), values = [.. numbers.Where(double.IsFinite).Distinct().Order()];
            return (
                Array.ConvertAll(values, value => FormattableString.Invariant($"{value}")),
                Array.ConvertAll(numbers, value => Math.Max(-1, Array.BinarySearch(values, value))));
        }

        static string?[] Labels(Factor factor) => Array.ConvertAll(factor.Codes, code => code < 0 ? null : factor.Levels[code]);
        string?[] labels = Read(column => Labels(column.Categories()));
        Factor all = Columns is [var only] && Rows.Length == only.Table.RowCount
            ? only.Categories()
            : Table.FromColumns((Name, labels)).Columns[0].Categories();
        return ([.. all.Levels], Array.ConvertAll(labels, label => label is null ? -1 : all.IndexOf(label)));
    }
}
