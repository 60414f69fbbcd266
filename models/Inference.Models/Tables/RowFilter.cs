using Inference.Models.Tables.Text;

namespace Inference.Models.Tables;

/// <summary>Chooses rows by the conditions of <see cref="TableOptions.Where"/>.</summary>
internal static class RowFilter
{
    /// <summary>A row must meet the conditions on every column, and may have any of the values that are given for one.</summary>
    public static Table Apply(Table table, IReadOnlyList<string> conditions)
    {
        (string Column, bool Keep, string Value)[] parsed = [.. conditions.Select(condition => Parse(table, condition))];
        table.RequireAll(parsed.Select(each => each.Column).Distinct());
        return parsed.GroupBy(each => (Column: table[each.Column].Name, each.Keep), each => each.Value)
            .Aggregate(table, (rest, values) => Apply(rest, rest[values.Key.Column], [.. values], values.Key.Keep));
    }

    public static Table Apply(Table table, Column column, string[] values, bool keep)
    {
        bool[] matched = new bool[table.RowCount];
        foreach (string value in values)
        {
            int[] found = RowsWith(column, CellText.Trim(value));

            // A value that no row has is a slip, even beside others that match.
            if (found.Length == 0)
            {
                string[] present = [.. column.Texts().OfType<string>().Distinct()];
                throw new InputException($"No row of {table.Name} has {SafeText.Quote(value)} in the column {SafeText.Quote(column.Name)}."
                    + $"{Names.Suggest(value, present.Take(10_000))} Its values are {Names.List(present)}.");
            }

            Array.ForEach(found, row => matched[row] = true);
        }

        int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => matched[row] == keep)];
        return rows.Length > 0 ? table.WithRows(rows) : throw new InputException($"--where leaves no row of {table.Name}.");
    }

    private static int[] RowsWith(Column column, string value)
    {
        // NA is also Namibia and North America, so a mark for a missing value is matched as it is written.
        Func<int, bool> Among<T>(T[] values, T wanted) => row => Equals(values[row], wanted);
        Func<int, bool> matches = value switch
        {
            "" => column.IsMissing,
            _ when CellText.IsMissing(value) => row => CellText.Trim(column.Text(row)) == value,
            _ when column.Kind == ColumnKind.Date && DateText.IsDate(value) =>
                Among(column.Dates(), DateText.Parse(value, "--where", column.Table.Options.DateOrder)),
            _ when value is ['0', >= '0' and <= '9', ..] && column.Texts().Contains(value) => Among(column.Texts(), value),
            _ => Among(column.Matches(value), true),
        };
        return [.. Enumerable.Range(0, column.Table.RowCount).Where(matches)];
    }

    private static (string Column, bool Keep, string Value) Parse(Table table, string condition)
    {
        // A column's name may hold an equals sign itself.
        int[] signs = [.. condition.Index().Where(each => each is { Item: '=', Index: > 0 }).Select(each => each.Index)];
        int sign = signs.FirstOrDefault(at => table.Find(condition[..at].TrimEnd('!')) is not null, signs.FirstOrDefault());
        return sign == 0
            ? throw new InputException(
                $"--where is {SafeText.Quote(condition)}: expected COLUMN=VALUE, or COLUMN!=VALUE to leave rows out.")
            : (condition[..sign].TrimEnd('!').Trim(), condition[sign - 1] != '!', condition[(sign + 1)..]);
    }
}
