using System.Text.RegularExpressions;
using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Epidemics;

/// <summary>The time of each row of a table: a day's number where the calendar is known, and NaN where it is missing.</summary>
/// <param name="Values">The times.</param>
/// <param name="Source">The column that messages point to; null if the rows are only numbered.</param>
/// <param name="AreDays">Whether the values are numbers of days.</param>
/// <param name="WeekSystem">Set if they were written as weeks.</param>
internal sealed partial record RowTimes(double[] Values, Column? Source, bool AreDays = false, WeekSystem? WeekSystem = null)
{
    public static readonly string[] WeekNames =
    [
        "week", "iso_week", "epi_week", "mmwr_week", "week_number", "week_no", "wk", "year_week", "woche", "kw", "meldewoche", "semaine",
        "semana", "settimana",
    ];

    public static readonly string[] YearNames =
        ["iso_year", "epi_year", "mmwr_year", "year", "yr", "jahr", "meldejahr", "année", "annee", "año", "ano", "anno"];

    public static readonly string[] PlainNames = ["date", "step", "day", "week", "month", "time", "t"];

    /// <summary>Whether these are week numbers without a year, which were counted on past the new year.</summary>
    public int? WeeksInYear { get; init; }

    /// <summary>Whether they were written as weeks or months. Each then stands at its last day, when its count is complete.</summary>
    public bool ArePeriods { get; init; }

    [GeneratedRegex("week|wk|woche|semaine|semana|settimana|^kw$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WeekWord { get; }

    public static RowTimes Read(Table table, Column? counts, CountOptions options, List<Finding> findings)
    {
        Column[] columns = (options.LineList ?? options.Time) switch
        {
            null => Find(table, counts!, findings),
            var name when table.Find(name) is { } only => WithYear(table, only),
            var names => table.RequireAll(names.Split(',', StringSplitOptions.TrimEntries)),
        };
        if (counts is not null && columns.Contains(counts))
        {
            throw new InputException($"Column {SafeText.Quote(counts.Name)} cannot hold both the counts and the times.");
        }

        return columns switch
        {
            [] => new([.. Enumerable.Range(1, table.RowCount).Select(row => (double)row)], null),
            [var only] => OfColumn(only, options, findings),
            [var year, var part] => OfParts(year, part, null, options),
            [var year, var month, var day] => OfParts(year, month, day, options),
            _ => throw new InputException("--time takes one column, or those of year,week or year,month or year,month,day."),
        };
    }

    private static Column[] WithYear(Table table, Column column) =>
        IsNumbered(column, WeekWord.IsMatch(column.Name) ? 53 : 12) && (WeekWord.IsMatch(column.Name) || column == table.Find("month"))
        && table.Find(YearNames) is { Kind: ColumnKind.Number } year && year.Numbers().All(value => !(value is < 1500 or > 2199))
            ? [year, column]
            : [column];

    private static bool IsNumbered(Column column, int highest) =>
        column.Kind == ColumnKind.Number && column.Numbers().All(value => double.IsNaN(value) || (value >= 1 && value <= highest));

    private static Column[] Find(Table table, Column counts, List<Finding> findings)
    {
        Column[] others = [.. table.Columns.Where(column => column != counts)];
        Column? found = table.Find("date") ?? Array.Find(others, column => column.Kind == ColumnKind.Date);

        // Beside a year and a month, the "date" may be the day of the month.
        if (table.Find(YearNames) is { } year && table.Find("month") is { } month && (found ?? table.Find("day")) is { } day
            && IsNumbered(day, 31))
        {
            return [year, month, day];
        }

        found ??= PlainNames.Select(name => table.Find(name)).FirstOrDefault(column => column is not null && column != counts)
            ?? Array.Find(others, column => column.Name.Contains("date", StringComparison.OrdinalIgnoreCase))
            ?? Array.Find(others, column => column.Kind == ColumnKind.Text && ParseAll(column) is not null)
            ?? WeekNames.Select(name => table.Find(name))
                .FirstOrDefault(column => column is not null && (WithYear(table, column).Length > 1 || ParseAll(column) is not null));
        if (found is not null || others.Length == 0)
        {
            return found is null ? [] : WithYear(table, found);
        }

        found = others.FirstOrDefault(column => column.Name.Length > 0 && column.Kind == ColumnKind.Number && Rises(column.Numbers()));
        string guess = found is null
            ? "No column of dates or step numbers was found, so each row is taken to be one step."
            : $"Column {SafeText.Quote(found.Name)} is taken to number the steps.";
        string otherwise = found is null ? "If there is one, name it" : "If it does not, name the right one";
        findings.Add(
            Found.Input("guessed-times", guess).Advising("--time", "the argument time", setting => $"{otherwise} with {setting}."));
        return found is null ? [] : [found];

        // Step numbers mostly go up by the same amount, which a rising count does not.
        static bool Rises(double[] values) =>
            values.Zip(values.Skip(1), (before, after) => after - before).CountBy(gap => gap)
                .Any(gap => gap.Key > 0 && 2 * gap.Value >= values.Length);
    }

    /// <summary>Null unless every cell that is not missing has a year with a week or month.</summary>
    private static (int Year, int Part, bool IsMarkedAsWeek)?[]? ParseAll(Column column)
    {
        string?[] texts = column.Texts();
        var parts = new (int, int, bool)?[texts.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            if (texts[row] is { } text && (parts[row] = Weeks.Parse(text)) is null)
            {
                return null;
            }
        }

        return Array.Exists(parts, part => part is not null) ? parts : null;
    }

    private static RowTimes OfColumn(Column column, CountOptions options, List<Finding> findings)
    {
        // 2020.25 is a quarter into a year, unless the column is called a week.
        bool isNamedWeek = WeekWord.IsMatch(column.Name);
        if (column.Kind != ColumnKind.Date && ParseAll(column) is { } parts
            && (isNamedWeek || column.Kind == ColumnKind.Text || column.Numbers().All(value => !(value % 1 > 0))))
        {
            bool areWeeks = isNamedWeek || parts.Any(part => part is { IsMarkedAsWeek: true } or { Part: > 12 });
            return OfYears(
                Array.ConvertAll(parts, part => ((int, int)?)(part is var (year, each, _) ? (year, each) : null)),
                areWeeks,
                column,
                options);
        }

        // Excel's serial dates and 20240131 look like numbers. No line list is numbered from day 20,000, which is in 1954.
        double least = options.LineList is null ? 15000100 : 20000;
        if (column.Kind is ColumnKind.Date or ColumnKind.Text || column.Name.Contains("date", StringComparison.OrdinalIgnoreCase)
            || (column.Kind == ColumnKind.Number
                && column.Numbers().All(value => double.IsNaN(value) || (value > least && value < 22000000))))
        {
            bool isNumbers = column.Kind == ColumnKind.Text && column.Texts().FirstOrDefault(text => text is not null) is { Length: < 5 };
            return isNumbers
                ? new(column.Numbers(), column)
                : new(Array.ConvertAll(column.Dates(), date => date?.DayNumber ?? double.NaN), column, AreDays: true);
        }

        double[] numbers = column.Numbers();
        if (options.Step is null && Array.FindIndex(numbers, number => Math.Abs(number % 1) > 0) is >= 0 and var fraction)
        {
            throw column.Error(fraction, "a whole number of steps (or give the length of a step with --step)");
        }

        return isNamedWeek && IsNumbered(column, 53) ? OfSeason(numbers, column, findings) : new(numbers, column);
    }

    // A season's weeks run 40, ..., 52, 1, ..., 20, and sorting them would put January first.
    private static RowTimes OfSeason(double[] weeks, Column column, List<Finding> findings)
    {
        double[] written = Array.FindAll(weeks, double.IsFinite), present = [.. written.Distinct().Order()];
        int inYear = present.Contains(53) ? 53 : 52, falls = written.Zip(written.Skip(1)).Count(pair => pair.Second < pair.First);
        (double Before, double After) gap = present.Zip(present.Skip(1)).DefaultIfEmpty().MaxBy(pair => pair.Second - pair.First);
        bool inOrder = falls == 1 && written[^1] < written[0];
        double start = inOrder ? written[0] : gap.After;
        if (present.Length < 3 || present[0] + inYear - present[^1] > 3 || (!inOrder && gap.After - gap.Before < 10))
        {
            return new(weeks, column);
        }

        findings.Add(Found.Input(
            "new-year",
            FormattableString.Invariant($"Column {SafeText.Quote(column.Name)} has no year, so week 1 is taken to follow week {inYear}."))
                .AsNote());
        return new(Array.ConvertAll(weeks, week => week < start ? week + inYear : week), column) { WeeksInYear = inYear };
    }

    private static RowTimes OfParts(Column year, Column part, Column? day, CountOptions options)
    {
        (int?[] years, int?[] parts) = (year.Integers(), part.Integers());
        if (Array.FindIndex(years, value => value is < 1500 or > 2199) is >= 0 and var odd)
        {
            throw year.Error(odd, "a year from 1500 to 2199");
        }

        bool areWeeks = day is null && (WeekWord.IsMatch(part.Name) || parts.Max() > 12);
        RowTimes times = OfYears(
            [.. years.Zip(parts, (a, b) => a is null || b is null ? ((int, int)?)null : (a.Value, b.Value))], areWeeks, part, options);
        foreach ((int row, int? number) in (day?.Integers() ?? []).Index().Where(each => double.IsFinite(times.Values[each.Index])))
        {
            int days = DateTime.DaysInMonth(years[row]!.Value, parts[row]!.Value);
            times.Values[row] += number < 1 || number > days
                ? throw day!.Error(row, "a day that the month has")
                : number - days ?? double.NaN;
        }

        return times with { Source = day ?? part, ArePeriods = day is null };
    }

    private static RowTimes OfYears((int Year, int Part)?[] times, bool areWeeks, Column column, CountOptions options)
    {
        (int Year, int Part)[] present = [.. times.OfType<(int, int)>().Distinct().DefaultIfEmpty((2000, 1))];
        WeekSystem? system = areWeeks ? options.Weeks ?? Weeks.Choose(present, column.Name) : null;
        double[] days = [.. times.Select((time, row) => time is var (year, part) ? LastDay(year, part, row) : double.NaN)];
        return new(days, column, AreDays: true, system) { ArePeriods = true };

        double LastDay(int year, int part, int row)
        {
            int highest = system is { } known ? Weeks.CountIn(year, known) : 12;
            if (part < 1 || part > highest)
            {
                throw column.Error(row, FormattableString.Invariant($"a {(areWeeks ? "week" : "month")} of {year}, from 1 to {highest}"));
            }

            return Weeks.DaysOf(year, part, system).Last;
        }
    }
}
