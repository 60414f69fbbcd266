using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A study's table as a row for each test, whether it has that, a column for each visit, or a row for each episode.</summary>
internal sealed class TestRows
{
    private static readonly string[] ViralNames = ["ct", "ct_value", "cq", "viral_load", "log10_viral_load", "copies", "copies_per_ml"];

    private readonly ColumnFinder finder;
    private readonly Table table;
    private readonly ResultCoding coding;
    private readonly List<Finding> findings;

    // For each test, its row in the table; null where the rows are the tests.
    private int[]? sourceRows;

    /// <summary>Without <paramref name="needsTimes"/>, a table need say neither when tests were nor, with a row a person, whose.</summary>
    public TestRows(Table table, IEnumerable<Table> others, HouseholdOptions options, List<Finding> findings, bool needsTimes = true)
    {
        (this.table, this.findings, coding) = (table, findings, new(table, options.Fit.Columns));
        Require.That(table.RowCount > 0, $"{table.Name} has no rows.");
        HouseholdColumns names = Visits.Recognise(table, options.Fit.Columns with { Result = coding.Column }, findings);
        finder = new(table, others, names, findings);
        bool hasResults = names.Result is not null || finder.Find([.. Wanted.Result.Standard, .. Wanted.Result.Usual]) is not null;
        bool isWide = Visits.IsPattern(table, names.Result) || (!hasResults && Visits.IsPattern(table, options.Fit.ViralLoad));
        bool isOfEpisodes = !hasResults && table.Find(Columns.Infected) is not null;
        bool isByVisit = !isWide && !isOfEpisodes && Visits.IsPattern(table, names.Time);

        Field? household = finder.Seek(Wanted.Household, names.Household, isRequired: true);
        Field? person = finder.Seek(Wanted.Person, names.Person, isRequired: needsTimes);
        Field? visit = isByVisit ? finder.Seek(Wanted.Visit, names.Visit, isRequired: true) : null;
        Field? time = isWide || isOfEpisodes || isByVisit ? null : finder.Seek(Wanted.Time, names.Time, needsTimes);
        Field? result = isWide || isOfEpisodes ? null : finder.Seek(Wanted.Result, names.Result, isRequired: options.Fit.ViralLoad is null);
        bool hasAges = names.Age is not null || names.AgeBands is not null;
        Require.That(!hasAges || names.Role is null, "Give either a column of roles or ages to make them from, not both.");
        Field? role = hasAges
            ? finder.Seek(Wanted.Age, names.Age, isRequired: true)
            : finder.Seek(Wanted.Role, names.Role, isRequired: false);
        finder.Conclude(!hasResults && Visits.OfResults(table) is { } pattern
            ? $" For a column a visit, give --result {SafeText.Quote(pattern)}, and the visits' dates with --time in the same way."
            : "");

        if (isWide)
        {
            ReadVisits(names, options, needsTimes);
        }
        else if (isOfEpisodes)
        {
            ReadEpisodes();
        }
        else
        {
            ReadTests(time, result, options.Fit.ViralLoad);
        }

        if (visit is not null)
        {
            ReadTimesByVisit(visit, finder.OfVisits(names.Time!));
        }

        Households = Joined(household!).Identifiers();
        People = person is null ? RowNumbers() : Joined(person).Identifiers();
        if (Array.IndexOf(Households.Codes, -1) is >= 0 and int homeless)
        {
            throw Error(
                homeless,
                $"the person {SafeText.Quote(People[homeless] ?? "")} is not in the table that gives the households. Add them to it.");
        }

        Ages = hasAges ? Joined(role!) : null;
        Roles = hasAges || role is null ? null : Joined(role).Categories();
        IndexCases = names.Index is null ? null : Spread(finder.IndexCases(names.Index));
        Remark(hasRoles: role is not null, needsTimes);
    }

    public int Count => sourceRows?.Length ?? table.RowCount;

    public string Name => table.Name;

    public Labels Households { get; }

    public Labels People { get; }

    public Labels? Roles { get; }

    public Field? Ages { get; }

    public bool?[]? IndexCases { get; }

    /// <summary>Null if the results are to be told from the viral values.</summary>
    public bool?[]? Results { get; private set; }

    public DateOnly?[]? Dates { get; private set; }

    /// <summary>Null if there are <see cref="Dates"/>, or no times at all.</summary>
    public int?[]? Days { get; private set; }

    /// <summary>Where times are looked up by visit: the rows whose visit has none.</summary>
    public bool[]? Undated { get; private set; }

    /// <summary>Where a table has a row for each episode: the days from its infection to its last infectious day.</summary>
    public int?[]? Lengths { get; private set; }

    /// <summary>The columns of times, and those of viral values: one, one for each visit, or none.</summary>
    public Column[] TimeColumns { get; private set; } = [];

    public Column[] ViralColumns { get; private set; } = [];

    public bool IsRowPerTest => sourceRows is null && Lengths is null;

    public IEnumerable<Finding> TableFindings => finder.TableFindings;

    public Field Named(string name) => Joined(finder.Named(name));

    public int RowNumber(int test) => table.RowNumber(test % table.RowCount);

    public InputException Error(int test, string problem) => table.Error(test % table.RowCount, problem);

    public InputException Error(Column[] columns, int test, string expected) =>
        columns[Math.Min(test / table.RowCount, columns.Length - 1)].Error(test % table.RowCount, expected);

    private static bool HoldsDates(Column column) => column.Name.Contains("date", StringComparison.OrdinalIgnoreCase)
        || column.Kind == ColumnKind.Date
        || (column.Kind == ColumnKind.Text && !column.Name.Contains("day", StringComparison.OrdinalIgnoreCase));

    private Field Joined(Field field) => field.For(sourceRows);

    private T[] Spread<T>(T[] byRow) => sourceRows is null ? byRow : Array.ConvertAll(sourceRows, row => byRow[row]);

    private Labels RowNumbers() => new(
        Spread([.. Enumerable.Range(0, table.RowCount)]),
        [.. Enumerable.Range(0, table.RowCount).Select(row => Invariant($"in row {RowNumber(row)}"))]);

    private void ReadTests(Field? time, Field? result, string? viral)
    {
        Results = result?.Spread(coding.Read([result.Column], findings), null);
        ViralColumns = (viral is null ? table.Find(Columns.Viral) : table[viral]) is { } values ? [values] : [];
        if (time is not null)
        {
            Require.That(time.Rows is null, $"The times of the tests must be in {table.Name}, and not in a table that is joined to it.");
            TimeColumns = [time.Column];
            (Dates, Days) = HoldsDates(time.Column) ? (time.Column.Dates(), null) : ((DateOnly?[]?)null, time.Column.Integers());
        }
    }

    private void ReadTimesByVisit(Field visit, (string Key, Field Field)[] times)
    {
        // V1, visit 1 and 01 are all the visit 1.
        static string Number(string text) => string.Concat(text.SkipWhile(letter => !char.IsAsciiDigit(letter))).TrimStart('0');
        Labels visits = visit.Identifiers();
        int[] places = [.. visits.Levels.Select(level => Array.FindIndex(
            times, time => level.Any(char.IsAsciiDigit) && Number(time.Key) == Number(level)))];
        Require.That(
            places.Any(place => place >= 0),
            $"No visit in {SafeText.Quote(visit.Column.Name)} has a column of times among "
            + $"{Names.List([.. times.Select(time => time.Field.Column.Name)])}.");
        T?[] Pick<T>(Func<Column, T?[]> read)
            where T : struct
        {
            T?[][] all = [.. times.Select(time => time.Field.Spread(read(time.Field.Column), null))];
            return [.. visits.Codes.Select((code, row) => code < 0 || places[code] < 0 ? null : all[places[code]][row])];
        }

        TimeColumns = [.. times.Select(time => time.Field.Column)];
        Dates = TimeColumns.Any(HoldsDates) ? Pick(column => column.Dates()) : null;
        Days = Dates is null ? Pick(column => column.Integers()) : null;
        Undated = [.. Enumerable.Range(0, Count).Select(row => Dates?[row] is null && Days?[row] is null)];
    }

    private void ReadVisits(HouseholdColumns names, HouseholdOptions options, bool needsTimes)
    {
        string? viral = options.Fit.ViralLoad;
        (string Key, Column Column)[] visits = Visits.Matching(table, names.Result ?? viral!);
        sourceRows = [.. visits.SelectMany(_ => Enumerable.Range(0, table.RowCount))];
        Results = names.Result is null ? null : coding.Read([.. visits.Select(visit => visit.Column)], findings);
        Require.That(
            viral is null || Visits.IsPattern(table, viral),
            "With a column of results for each visit, name those of viral values with a * too.");
        ViralColumns = viral is null ? [] : [.. visits.Select(visit => Visits.Of(table, viral, visit.Key))];
        IEnumerable<T> ForEachRow<T>(Func<string, T> ofKey) =>
            visits.SelectMany(visit => Enumerable.Repeat(ofKey(visit.Key), table.RowCount));
        if (Visits.IsPattern(table, names.Time))
        {
            TimeColumns = [.. visits.Select(visit => Visits.Of(table, names.Time!, visit.Key))];
            Dates = TimeColumns.Any(HoldsDates) ? [.. TimeColumns.SelectMany(column => column.Dates())] : null;
            Days = Dates is null ? [.. TimeColumns.SelectMany(column => column.Integers())] : null;
        }
        else if (!visits.All(visit => Visits.Day(visit.Key) is not null))
        {
            Dates = [.. ForEachRow(key => (DateOnly?)DateText.Parse(key, "The date in a column's name", table.Options.DateOrder))];
        }
        else if (names.Time is null || !needsTimes)
        {
            Days = [.. ForEachRow(Visits.Day)];
            if (needsTimes && !Visits.SaysDay(names.Result ?? viral!))
            {
                findings.Add(Found.Input("column-names", $"The numbers in {SafeText.Quote(names.Result ?? viral!)} are taken as days.")
                    .Advising(
                        "--time 'date*'",
                        "HouseholdColumns.Time",
                        how => $"If they only count the visits, the daily hazards are wrong: give each visit's time, as in {how}."));
            }
        }
        else
        {
            // One date for the row, such as that of enrolment, is its day 0.
            TimeColumns = [table[names.Time]];
            Dates = [.. Spread(TimeColumns[0].Dates())
                .Zip(ForEachRow(Visits.Day), (date, day) => date?.AddDays(Math.Clamp(day!.Value, -36_500, 36_500)))];
        }
    }

    private void ReadEpisodes()
    {
        (Column starts, Column ends) = (table[Columns.Infected], table[Columns.InfectiousEnd]);
        Dates = starts.Kind == ColumnKind.Date ? starts.Dates() : null;
        int?[] Numbered(Column column) => Dates is null ? column.Integers() : Array.ConvertAll(column.Dates(), date => date?.DayNumber);
        int?[] first = Numbered(starts), last = Numbered(ends);
        (Days, TimeColumns, Results) = (Dates is null ? first : null, [starts], Array.ConvertAll(first, day => (bool?)(day is not null)));
        Lengths = [.. first.Select((day, row) => day is null || last[row] - (long)day is >= 0 and <= 1500
            ? last[row] - day
            : throw ends.Error(row, $"the last infectious day, on or after {Columns.Infected} and within 1,500 days of it"))];
        if (table.Find("infectious_start") is { } onset
            && Numbered(onset).Zip(first).Count(days => days.First - days.Second is not (1 or null)) is > 0 and int other)
        {
            findings.Add(Found.Input(
                "known-episodes",
                Invariant($"The fit takes people to be infectious from the day after {Columns.Infected}, ")
                + Invariant($"but {onset.Name} differs in {other} rows.")));
        }
    }

    private void Remark(bool hasRoles, bool isForFit)
    {
        if (!hasRoles)
        {
            string age = finder.Find([.. Wanted.Age.Standard, .. Wanted.Age.Usual])?.Column.Name ?? "COLUMN";
            findings.Add(Found.Input("no-roles", "There is no column of roles, so everyone is taken to be alike.")
                .Advising(
                    $"--role COLUMN, or --age {age} --age-bands 5,18,65",
                    "HouseholdColumns.Role or Age",
                    how => $"To compare groups, give {how}.").AsNote());
        }

        if (isForFit && ViralColumns.Length == 0 && table.Find(ViralNames) is { } unused)
        {
            findings.Add(Found.Input("column-names", $"The column {SafeText.Quote(unused.Name)} may hold viral values, but is not used.")
                .Advising($"--viral-load {unused.Name}", "HouseholdFitOptions.ViralLoad", how => $"To use it, give {how}.").AsNote());
        }
    }
}
