using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>A count at a time, NaN if it is missing, with the table's row that messages point to.</summary>
internal readonly record struct TimedCount(double Time, double Count, int Row);

/// <summary>The counts of a table in order of time, from any of its layouts: a row a time, a row a case, or a column a date.</summary>
internal sealed record CountSource(string Name, RowTimes Times, List<TimedCount> Counts)
{
    public static CountSource Read(Table table, CountOptions options, List<Finding> findings)
    {
        Require.That(table.RowCount > 0, $"{table.Name} has no rows under its header, and so too few counts.");
        if (options.LineList is not null)
        {
            Require.That(
                options.Time is null && !options.Cumulative,
                "A line list is counted by its own column, so it takes neither --time nor --cumulative.");
            return OfCases(table, options, findings);
        }

        Column? column = options.Column is null ? null : table.Find(options.Column);
        if (column is null && OfDatesAcross(table, options) is { } across)
        {
            return across;
        }

        column ??= options.Column is { } name
            ? table.RequireAll([name, .. options.Time is { } time && !time.Contains(',') ? [time] : Array.Empty<string>()])[0]
            : throw new InputException(
                "Name the column of counts with --column, or for a row a case, its column of dates with --line-list. "
                + $"The columns of {table.Name} are {Names.List([.. table.Columns.Select(each => each.Name)])}.");
        double[] counts = Whole(column);
        RowTimes times = RowTimes.Read(table, column, options, findings);

        // A row with neither a time nor a count is there for the sake of other columns.
        int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => !double.IsNaN(times.Values[row]) || !double.IsNaN(counts[row]))];
        Require.That(rows.Length > 0, $"Column {SafeText.Quote(column.Name)} of {table.Name} has no counts.");
        if (rows.FirstOrDefault(row => double.IsNaN(times.Values[row]), -1) is >= 0 and var blank)
        {
            throw times.Source!.Error(
                blank, $"a value (or leave out the counts with no time, with --where {SafeText.Quote(times.Source.Name + "!=")})");
        }

        CheckOrder(table, times, rows, column, options);
        return new(column.Name, times, Gather(table, rows.Select(row => new TimedCount(times.Values[row], counts[row], row)), findings));
    }

    private static double[] Whole(Column column)
    {
        double[] numbers = column.WholeNumbers();
        int bad = Array.FindIndex(numbers, count => !double.IsNaN(count) && !(Math.Abs(count) <= 1e12 && double.IsInteger(count)));
        return bad < 0 ? numbers : throw column.Error(bad, "a count, which is a whole number from 0 to 1e12");
    }

    // A sum with a part missing would pass for a fall in the counts, so it is missing too.
    private static List<TimedCount> Gather(Table table, IEnumerable<TimedCount> rows, List<Finding> findings)
    {
        TimedCount[][] groups = [.. rows.GroupBy(row => row.Time).OrderBy(group => group.Key).Select(group => group.ToArray())];
        (int fewest, int most) = (groups.Min(group => group.Length), groups.Max(group => group.Length));
        if (fewest < most)
        {
            findings.Add(Found.Input(
                "uneven-sums",
                Invariant($"The counts of {table.Name} are sums of {fewest} to {most} rows, so a row that is absent counts as no cases.")));
        }

        return [.. groups.Select(group => group[0] with { Count = group.Sum(row => row.Count) })];
    }

    private static CountSource OfCases(Table table, CountOptions options, List<Finding> findings)
    {
        Column? weights = options.Column is null ? null : table[options.Column];
        RowTimes times = RowTimes.Read(table, weights, options, findings);
        double[]? sizes = weights is null ? null : Whole(weights.Required());
        int[] dated = [.. Enumerable.Range(0, table.RowCount).Where(row => double.IsFinite(times.Values[row]))];
        string name = SafeText.Quote(times.Source!.Name);
        Require.That(dated.Length > 0, $"Column {name} of {table.Name} has no dates.");
        if (dated.Length < table.RowCount)
        {
            findings.Add(Found.Input(
                "missing-counts",
                Invariant($"{table.RowCount - dated.Length:N0} of the {table.RowCount:N0} rows have no {name} and are left out.")));
        }

        // A step holds the cases of the days that end with its own date.
        (double first, double last) = (dated.Min(row => times.Values[row]), dated.Max(row => times.Values[row]));
        double step = options.Step ?? 1, end = Math.Max(step - (times.WeekSystem is null ? 1 : 7), 0);
        List<TimedCount> counts =
        [
            .. from row in dated
               group row by first + end + (step * Math.Floor(((times.Values[row] - first) / step) + 1e-9)) into bin
               orderby bin.Key
               select new TimedCount(bin.Key, bin.Sum(row => sizes?[row] ?? 1), bin.First()),
        ];
        if (counts[^1].Time > last && options.To is null && counts[^1].Count > 0.1 * counts.Max(count => count.Count))
        {
            findings.Add(Found.Input(
                "partial-step", "The list ends before its last step does, so that step may pass for a fall in the cases.")
                .Advising("--to", "CountOptions.To", setting => $"If the outbreak was still going on, leave the step out with {setting}."));
        }

        return new(weights?.Name ?? "cases", times, counts);
    }

    /// <summary>
    /// The step of a line list. A few cases may be evenly spaced by chance; many show the spacing, and then this is null.
    /// </summary>
    public double? StepOfCases()
    {
        bool areMonths = Times.ArePeriods || (Times.AreDays && Counts.All(count => DateOnly.FromDayNumber((int)count.Time).Day == 1));
        return Times.WeekSystem is not null ? 7 : Counts.Count >= 8 || areMonths ? null : 1;
    }

    private static CountSource? OfDatesAcross(Table table, CountOptions options)
    {
        // R puts an X before a name that starts with a digit.
        static string Bare(Column column) => column.Name is ['X', >= '0' and <= '9', ..] ? column.Name[1..] : column.Name;
        Column[] dated =
            [.. table.Columns.Where(column => DateText.IsDate(Bare(column)) || Weeks.Parse(Bare(column)) is { IsMarkedAsWeek: true })];
        if (dated.Length < 3)
        {
            return null;
        }

        Column[] labels = [.. table.Columns.Except(dated)];
        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        if (options.Column is { } name)
        {
            rows = [.. labels.SelectMany(label => label.Matches(name).Index().Where(row => row.Item == true), (_, row) => row.Index)
                .Distinct()];
            Require.That(rows.Length > 0, $"{table.Name} has its dates across the columns, and no row is called {SafeText.Quote(name)}.");
        }

        Require.That(
            rows.Length == 1 || options.Sum,
            Invariant($"{table.Name} has its dates across the columns, and {rows.Length:N0} rows of counts. ")
            + "Choose one with --where COLUMN=VALUE"
            + $" (its other columns are {Names.List([.. labels.Select(label => label.Name)])}), or add them up with --sum.");
        Table header = table.Derive($"the header of {table.Name}", ("date", Array.ConvertAll(dated, Bare)));
        RowTimes times = RowTimes.Read(header, null, options with { Time = "date" }, []);
        CheckOrder(header, times, [.. Enumerable.Range(0, dated.Length)], header.Columns[0], options with { Sum = false });
        IEnumerable<TimedCount> counts =
            dated.Select(Whole).Select((values, i) => new TimedCount(times.Values[i], rows.Sum(row => values[row]), rows[0]));
        return new(options.Column ?? "counts", times, [.. counts.OrderBy(count => count.Time)]);
    }

    private static void CheckOrder(Table table, RowTimes times, int[] rows, Column counts, CountOptions options)
    {
        if (options.Sum || times is not { Source: { } column, Values: var values })
        {
            return;
        }

        Dictionary<double, int> firstRows = [];
        if (rows.FirstOrDefault(row => !firstRows.TryAdd(values[row], row), -1) is >= 0 and var again)
        {
            // Numbers name groups only if there are no more of them than rows at a time. Otherwise they are further counts.
            int first = firstRows[values[again]], groups = rows.CountBy(row => values[row]).Max(time => time.Value);
            Column? parting = table.Columns.Where(other => other != counts && other != column && other.Text(first) != other.Text(again))
                .OrderBy(other => other.Kind != ColumnKind.Text)
                .FirstOrDefault(other => other.Kind == ColumnKind.Text || other.Texts().Distinct().Count() <= groups);
            string where = parting is null
                ? ""
                : $"choose some rows, as with --where {SafeText.Quote($"{parting.Name}={parting.Text(first)}")}, or ";
            throw Fault(
                again,
                Invariant($"is repeated from row {table.RowNumber(first)}. Give one count for each time: {where}add them up with --sum."));
        }

        // In a time series, a row out of place is often a mistyped date, which sorting would hide. Newest first is an order too.
        (int Before, int Row)[] falls = [.. rows.Zip(rows.Skip(1)).Where(pair => values[pair.Second] < values[pair.First])];
        if (!options.Sort && falls.Length > 0 && !(falls.Length == rows.Length - 1 && rows.Length > 3))
        {
            throw Fault(
                falls[0].Row,
                $"is out of order: it follows {SafeText.Quote(column.Text(falls[0].Before))}. Correct it, or add --sort if it is right.");
        }

        InputException Fault(int row, string problem) =>
            table.Error(row, $"{SafeText.Quote(column.Text(row))} in column {SafeText.Quote(column.Name)} {problem}");
    }
}
