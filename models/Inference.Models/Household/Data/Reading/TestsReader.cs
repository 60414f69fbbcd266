using System.Globalization;
using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Turns a table with a row for each test, in any order, into people and their tests.</summary>
internal sealed class TestsReader
{
    private const string UnknownRole = "unknown", OnlyRole = "everyone";
    private const int LongGap = 366;

    // Beyond these, repeated tests are more likely a mistake in reading the table than second swabs.
    private const double FewRepeats = 10, RepeatedShare = 0.1;

    private readonly TestRows table;
    private readonly Roster roster;
    private readonly Labels roles;
    private readonly bool?[] results;
    private readonly int[] days;
    private readonly int?[]? episodeIds;
    private readonly ViralColumn viral;
    private readonly string[] covariateNames;
    private readonly Func<int, string?>[] covariates;
    private readonly List<Finding> findings = [];
    private readonly Oddities oddities = new();

    public TestsReader(Table tests, IEnumerable<Table> others, HouseholdOptions options, bool needsTimes = true)
    {
        OptionsCheck.Run(options);
        table = new(tests, others, options, findings, needsTimes);
        roster = new(table.Households, table.People);
        roles = table.Ages is { } ages
            ? AgeBands.Roles(ages, options.Fit.Columns.AgeBands, roster)
            : table.Roles ?? Labels.Same(table.Count, OnlyRole);
        viral = new(table, options, findings);
        results = table.Undated is { } undated ? [.. viral.Results.Select((result, row) => undated[row] ? null : result)] : viral.Results;
        (days, Calendar) = ReadDays(options);
        episodeIds = table.IsRowPerTest && tests.Find(Columns.Episode) is { } column ? ReadEpisodeIds(column) : null;
        covariateNames = [.. options.Fit.Susceptibility.Union(options.Fit.Infectivity)];
        covariates = [.. covariateNames.Select(name => ReadCovariate(table.Named(name)))];
    }

    public TestRows Rows => table;

    public StudyCalendar Calendar { get; }

    public ViralColumn Viral => viral;

    public HouseholdTests Read()
    {
        Participant[] people = [.. roster.People.Select(ReadPerson).OfType<Participant>()];
        Require.That(people.Length > 0, $"{table.Name} has no test with a result.");
        (long rows, long kept) = (results.Count(result => result is not null), people.Sum(person => (long)person.Days.Length));
        if (table.Lengths is null && table.TimeColumns.Length > 0 && rows - kept > Math.Max(FewRepeats, RepeatedShare * rows))
        {
            findings.Add(Found.Input(
                "merged-tests",
                Invariant($"{rows - kept} of {rows} tests repeat a person and a day, and are merged into others."),
                "If housemates share an id, or the table has several pathogens, the results are wrong: name the column of people's ids, "
                + "or choose the rows of one pathogen."));
        }

        return new(people, Calendar, covariateNames, viral.Scale)
        {
            ViralColumn = viral.Name,
            Findings = [.. table.TableFindings, .. findings, .. oddities.Findings],
        };
    }

    public bool? Result(int row) => results[row];

    /// <summary>The person and the day that a row belongs to.</summary>
    public (string Household, string Person, int Day) Locate(int row) => (roster.Household(row), roster.Person(row), days[row]);

    private static Func<int, string?> ReadCovariate(Field field)
    {
        Column column = field.Column;
        switch (column.Kind)
        {
            case ColumnKind.YesNo:
                bool?[] answers = field.Spread(column.YesNo(), null);
                return row => answers[row] switch { true => "1", false => "0", null => null };
            case ColumnKind.Number:
                double[] numbers = field.Spread(column.Numbers(), double.NaN);
                var texts = new Dictionary<double, string>();
                return row => double.IsNaN(numbers[row]) ? null
                    : texts.GetValueOrDefault(numbers[row])
                        ?? (texts[numbers[row]] = numbers[row].ToString("R", CultureInfo.InvariantCulture));
            default:
                Labels categories = field.Categories();
                return row => categories[row];
        }
    }

    private (int[] Days, StudyCalendar Calendar) ReadDays(HouseholdOptions options)
    {
        (DateOnly?[]? dates, int?[]? indices) = (table.Dates, table.Days);
        DateOnly? start = options.Start ?? dates?.Min();
        int[] numbers = new int[table.Count];
        for (int row = 0; row < numbers.Length; row++)
        {
            // A row without a result is no test, and need not have a day.
            bool needsDay = table.TimeColumns.Length > 0 && (table.Lengths is null ? results[row] is not null : results[row] == true);
            numbers[row] = (dates?[row] is { } date ? StudyCalendar.DayOf(date, start!.Value) : indices?[row])
                ?? (needsDay ? throw table.Error(table.TimeColumns, row, $"the day of this test of {roster.Name(row)}") : 1);
        }

        int earliest = numbers.Min();
        long shift = dates is null ? Math.Max(0, 1L - earliest) : 0;
        long last = options.End is { } end
            ? StudyCalendar.LastDay(end, start)
            : numbers.Select((day, row) => (long)day + (table.Lengths?[row] ?? 0)).Max();
        Limits.DaysSpanned.Check(
            last + shift, $"The study, with a test of {roster.Name(Array.IndexOf(numbers, numbers.Max()))} on its last day,");
        var calendar = new StudyCalendar(start, (int)(last + shift)) { Shift = (int)shift };
        numbers = Array.ConvertAll(numbers, day => day + calendar.Shift);
        if (Array.FindIndex(numbers, day => day < 1 || day > calendar.Days) is >= 0 and int outside)
        {
            throw table.Error(outside, calendar.Outside(roster.Name(outside), numbers[outside]));
        }

        if (dates is null && earliest < 0)
        {
            findings.Add(Found.Input(
                "negative-days",
                Invariant($"A test of {roster.Name(Array.IndexOf(numbers, 1))} is on day {earliest}, ")
                + "which is taken as a day like any other.",
                "If that is a code for a missing day, blank the row's result."));
        }

        if (table.Lengths is not null)
        {
            findings.Add(Found.Input(
                "known-episodes",
                "The table has a row an episode, so its days are taken as known, "
                + $"and everyone as followed from {calendar.Name(1)} to {calendar.Name(calendar.Days)}. Immunity lasts as the config says.")
                .Advising(
                    "--start and --end",
                    "HouseholdOptions.Start and End",
                    how => $"If the study ran longer, alpha is too high: give {how}.")
                with
            { Severity = options.End is null ? FindingSeverity.Warning : FindingSeverity.Note });
        }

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
        if (table.Lengths is not null)
        {
            return ReadEpisodes(all, name);
        }

        int[] rows = [.. all.Where(row => results[row] is not null).OrderBy(row => days[row])];
        Finding skipped = table.IsRowPerTest
            ? Found.Input("tests-left-out", "Rows with no test_result, which are left out")
            : Found.Input("tests-left-out", "Visits with no result, which are left out").AsNote();
        int blank = all.Count(row => viral.Results[row] is null);
        oddities.Add(skipped, blank, name);
        oddities.Add(
            Found.Input("tests-left-out", "Tests at a visit with no time, which are left out"), all.Count - rows.Length - blank, name);
        if (rows.Length == 0)
        {
            return null;
        }

        int count = rows.Length - Enumerable.Range(1, rows.Length - 1).Count(i => days[rows[i]] == days[rows[i - 1]]);
        oddities.Add(Found.Input(
            "merged-tests", "Repeated tests on one day, each merged into one that is positive if either is, with the higher load").AsNote(),
            table.Dates is null && table.Days is null ? 0 : rows.Length - count, name);
        var person = new Participant
        {
            Household = roster.Household(rows[0]),
            Id = roster.Person(rows[0]),
            Role = RoleOf(all, name),
            Covariates = [.. covariates.Select((_, covariate) => CovariateOf(all, covariate, name))],
            IsIndex = all.Any(row => table.IndexCases?[row] == true),
            Days = new int[count],
            Positive = new bool[count],
            Values = viral.Scale is null ? null : [.. Enumerable.Repeat(double.NaN, count)],
            EpisodeIds = episodeIds is null ? null : new int[count],
        };
        Merge(rows, person);
        Inspect(person);
        return person;
    }

    /// <summary>A person whose episodes are known is followed from the study's first day to its last.</summary>
    private Participant ReadEpisodes(ArraySegment<int> rows, string name)
    {
        (int Start, int End)[] episodes =
            [.. rows.Where(row => results[row] == true).Select(row => (days[row], days[row] + table.Lengths![row]!.Value)).Order()];
        return new()
        {
            Household = roster.Household(rows[0]),
            Id = roster.Person(rows[0]),
            Role = RoleOf(rows, name),
            Covariates = [.. covariates.Select((_, covariate) => CovariateOf(rows, covariate, name))],
            IsIndex = rows.Any(row => table.IndexCases?[row] == true),
            Days = [1, Calendar.Days],
            Positive = [episodes is [(1, _), ..], false],
            Values = null,
            EpisodeIds = null,
            KnownEpisodes = episodes,
        };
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
        oddities.Add(
            Found.Input("blank-role", "People whose role is blank in some rows, and is taken from the others"),
            blank && first >= 0 ? 1 : 0,
            name);
        return first < 0 ? roles.Levels.FirstOrDefault(role => ByRole.Alike.Equals(role, UnknownRole), UnknownRole) : roles[first]!;
    }

    /// <summary>The one value in a person's rows, of which some may be blank; empty if all are.</summary>
    private string CovariateOf(ArraySegment<int> rows, int covariate, string name)
    {
        (string? first, int firstRow) = (null, 0);
        foreach (int row in rows)
        {
            string? value = covariates[covariate](row);
            (first, firstRow) = first is null ? (value, row) : (first, firstRow);
            if (value is not null && value != first)
            {
                throw table.Error(
                    row, $"the covariate {SafeText.Quote(covariateNames[covariate])} of {name} is {SafeText.Quote(value)} here, "
                    + Invariant($"but {SafeText.Quote(first!)} in row {table.RowNumber(firstRow)}. ")
                    + "A covariate has one value for each person.");
            }
        }

        return first ?? "";
    }
}
