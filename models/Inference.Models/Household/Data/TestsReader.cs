using System.Globalization;
using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Turns a table with a row for each test, in any order, into people and their tests.</summary>
internal sealed class TestsReader
{
    private const string UnknownRole = "unknown";
    private const int LongGap = 366;

    private readonly Table table;
    private readonly Roster roster;
    private readonly Factor roles;
    private readonly bool?[] results;
    private readonly int[] days;
    private readonly int?[]? episodeIds;
    private readonly ViralColumn viral;
    private readonly string[] covariateNames;
    private readonly Func<int, string?>[] covariates;
    private readonly List<Finding> findings = [];
    private readonly Oddities oddities = new();

    public TestsReader(Table table, HouseholdOptions options)
    {
        OptionsCheck.Run(options);
        this.table = table;
        roster = new(table);
        roles = table[Columns.Role].Categories();
        results = table[Columns.Result].YesNo(alsoNo: Household.ViralColumn.NothingFound);
        (days, Calendar) = ReadDays(options);
        episodeIds = table.Find(Columns.Episode) is { } column ? ReadEpisodeIds(column) : null;
        viral = new(table, options, results, findings);
        covariateNames = [.. options.Fit.Susceptibility.Union(options.Fit.Infectivity)];
        covariates = [.. covariateNames.Select(name => ReadCovariate(table[name]))];
    }

    public StudyCalendar Calendar { get; }

    public ViralColumn Viral => viral;

    public HouseholdTests Read()
    {
        Participant[] people = [.. roster.People.Select(ReadPerson).OfType<Participant>()];
        Require.That(people.Length > 0, $"{table.Name} has no test with a result.");
        return new(people, Calendar, covariateNames, viral.Scale)
        {
            ViralColumn = viral.Name,
            Findings = [.. table.Findings, .. findings, .. oddities.Findings],
        };
    }

    public bool? Result(int row) => results[row];

    /// <summary>The person and the day that a row belongs to.</summary>
    public (string Household, string Person, int Day) Locate(int row) => (roster.Household(row), roster.Person(row), days[row]);

    private static Func<int, string?> ReadCovariate(Column column)
    {
        switch (column.Kind)
        {
            case ColumnKind.YesNo:
                bool?[] answers = column.YesNo();
                return row => answers[row] switch { true => "1", false => "0", null => null };
            case ColumnKind.Number:
                double[] numbers = column.Numbers();
                var texts = new Dictionary<double, string>();
                return row => double.IsNaN(numbers[row]) ? null
                    : texts.GetValueOrDefault(numbers[row])
                        ?? (texts[numbers[row]] = numbers[row].ToString("R", CultureInfo.InvariantCulture));
            default:
                Factor categories = column.Categories();
                return row => categories.Codes[row] < 0 ? null : categories.Levels[categories.Codes[row]];
        }
    }

    private (int[] Days, StudyCalendar Calendar) ReadDays(HouseholdOptions options)
    {
        Column column = table.Require(Columns.Date, Columns.Day);
        DateOnly? start = options.Start;
        int[] numbers = new int[table.RowCount];
        DateOnly?[]? dates = table.Find(Columns.Date)?.Dates();
        int?[]? indices = dates is null ? column.Integers() : null;
        start ??= dates?.Min();
        for (int row = 0; row < numbers.Length; row++)
        {
            // A row without a result is no test, and need not have a day.
            numbers[row] = (dates?[row] is { } date ? StudyCalendar.DayOf(date, start!.Value) : indices?[row])
                ?? (results[row] is null ? 1 : throw column.Error(row, $"the day of this test of {roster.Name(row)}"));
        }

        var calendar = new StudyCalendar(start, options.End is { } end ? StudyCalendar.LastDay(end, start) : numbers.Max());
        if (Array.FindIndex(numbers, day => day < 1 || day > calendar.Days) is >= 0 and int outside)
        {
            throw table.Error(outside, calendar.Outside(roster.Name(outside), numbers[outside]));
        }

        Limits.DaysSpanned.Check(
            calendar.Days, $"The study, with a test of {roster.Name(Array.IndexOf(numbers, numbers.Max()))} on its last day,");
        return (numbers, calendar);
    }

    private int?[]? ReadEpisodeIds(Column column)
    {
        if (column.Kind == ColumnKind.Empty)
        {
            findings.Add(Found.Input("episode-ids", $"The column {column.Name} is empty, so episodes are runs of positive tests."));
            return null;
        }

        return column.Integers();
    }

    private Participant? ReadPerson(ArraySegment<int> all)
    {
        string name = roster.Name(all[0]);
        int[] rows = [.. all.Where(row => results[row] is not null).OrderBy(row => days[row])];
        oddities.Add(Found.Input("tests-left-out", "Rows with no test_result, which are left out"), all.Count - rows.Length, name);
        if (rows.Length == 0)
        {
            return null;
        }

        int count = rows.Length - Enumerable.Range(1, rows.Length - 1).Count(i => days[rows[i]] == days[rows[i - 1]]);
        oddities.Add(Found.Input(
            "merged-tests", "Repeated tests on one day, each merged into one that is positive if either is, with the higher load").AsNote(),
            rows.Length - count, name);
        var person = new Participant
        {
            Household = roster.Household(rows[0]),
            Id = roster.Person(rows[0]),
            Role = RoleOf(all, name),
            Covariates = [.. covariates.Select((_, covariate) => CovariateOf(rows, covariate, name))],
            Days = new int[count],
            Positive = new bool[count],
            Values = viral.Scale is null ? null : [.. Enumerable.Repeat(double.NaN, count)],
            EpisodeIds = episodeIds is null ? null : new int[count],
        };
        Merge(rows, person);
        Inspect(person);
        return person;
    }

    private void Merge(int[] rows, Participant person)
    {
        int test = -1;
        foreach (int row in rows)
        {
            test += test < 0 || person.Days[test] != days[row] ? 1 : 0;
            person.Days[test] = days[row];
            person.Positive[test] |= results[row]!.Value;
            person.Values?[test] = viral.Higher(person.Values[test], viral[row]);
            if (episodeIds?[row] is > 0 and int id)
            {
                person.EpisodeIds![test] = person.EpisodeIds[test] is 0 || person.EpisodeIds[test] == id ? id
                    : throw table.Error(
                        row, $"{person.Name} is in two episodes on {Calendar.Name(days[row])}. Give that day one episode_id.");
            }
        }
    }

    private void Inspect(Participant person)
    {
        int stray = 0, gaps = 0;
        for (int test = 0; test < person.Days.Length; test++)
        {
            if (!person.Positive[test] && person.Values?[test] is double.NaN)
            {
                person.Values[test] = ViralCurve.DetectionLimit(viral.Scale);
            }

            stray += person.Positive[test] && person.EpisodeIds?[test] == 0 ? 1 : 0;
            gaps += test > 0 && person.Days[test] - person.Days[test - 1] > LongGap ? 1 : 0;
        }

        oddities.Add(
            Found.Input("episode-ids", "Positive tests with no episode_id above 0, which therefore start no episode"), stray, person.Name);
        oddities.Add(
            Found.Input("long-gaps", "Gaps of over a year between tests, all counted as time at risk, which may be mistyped dates"),
            gaps,
            person.Name);
    }

    private string RoleOf(ArraySegment<int> rows, string name)
    {
        int first = -1;
        bool blank = false;
        foreach (int row in rows)
        {
            blank |= roles.Codes[row] < 0;
            first = first < 0 && roles.Codes[row] >= 0 ? row : first;
            if (roles.Codes[row] >= 0 && roles.Codes[row] != roles.Codes[first])
            {
                throw table.Error(row, $"{name} has the role {SafeText.Quote(roles.Levels[roles.Codes[row]])} here, but "
                    + Invariant(
                        $"{SafeText.Quote(roles.Levels[roles.Codes[first]])} in row {table.RowNumber(first)}. Give each person one role."));
            }
        }

        oddities.Add(
            Found.Input("blank-role", $"People with a blank role, who are given the role \"{UnknownRole}\""), first < 0 ? 1 : 0, name);
        oddities.Add(Found.Input("blank-role", "People whose role is blank in some rows, and is taken from the others"), blank && first >= 0
            ? 1
            : 0, name);
        int level = first < 0 ? roles.IndexOf(UnknownRole) : roles.Codes[first];
        return level < 0 ? UnknownRole : roles.Levels[level];
    }

    private string CovariateOf(int[] rows, int covariate, string name)
    {
        string? first = covariates[covariate](rows[0]);
        foreach (int row in rows)
        {
            string? value = covariates[covariate](row);
            if (value is null || value != first)
            {
                string subject = $"the covariate {SafeText.Quote(covariateNames[covariate])} of {name}";
                throw table.Error(row, value is null
                    ? $"{subject} is blank. Fill it in, or leave out the person or the covariate."
                    : Invariant($"{subject} is {SafeText.Quote(value)} here, ")
                        + Invariant($"but {SafeText.Quote(first!)} in row {table.RowNumber(rows[0])}. ")
                        + "A covariate has one value for each person.");
            }
        }

        return first!;
    }
}
