using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>One person's test on one day.</summary>
public sealed record HouseholdTest
{
    /// <summary>The person's id within the household.</summary>
    public required string Person { get; init; }

    /// <summary>The person's role.</summary>
    public required string Role { get; init; }

    /// <summary>The day of the study: as the table has it, or from 1 where it has dates.</summary>
    public required int Day { get; init; }

    /// <summary>The result.</summary>
    public required bool Positive { get; init; }

    /// <summary>The Ct value or log10 load (also where the table has copies), if known.</summary>
    public required double? Value { get; init; }
}

/// <summary>A study's tests, by household and person, with at most one a person a day.</summary>
public sealed class HouseholdTests
{
    private readonly StudyCalendar calendar;
    private readonly ILookup<string, Participant> byHousehold;

    internal HouseholdTests(IReadOnlyList<Participant> people, StudyCalendar calendar, IReadOnlyList<string> covariates, ViralScale? scale)
    {
        (Participants, this.calendar, Covariates, Scale) = (people, calendar, covariates, scale);
        byHousehold = people.ToLookup(person => person.Household);
        Households = [.. byHousehold.Select(household => household.Key)];
    }

    /// <summary>The standard names of the columns, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public static IReadOnlyList<string> ColumnNames { get; } =
        [Columns.Household, Columns.Person, Columns.Role, Columns.Date, Columns.Day, Columns.Result, Columns.Viral, Columns.Episode];

    /// <summary>The households' ids, in order.</summary>
    public IReadOnlyList<string> Households { get; }

    /// <summary>The number of people.</summary>
    public int People => Participants.Count;

    /// <summary>The number of tests.</summary>
    public long Count => Participants.Sum(person => (long)person.Days.Length);

    /// <summary>The date of day 1, if known.</summary>
    public DateOnly? Start => calendar.Start;

    /// <summary>The study's last day, counted as the table counts days.</summary>
    public int Days => calendar.Shown(calendar.Days);

    /// <summary>The scale that the viral values came on; null if there are none.</summary>
    public ViralScale? Scale { get; }

    /// <summary>The names of the covariates that were read or simulated.</summary>
    public IReadOnlyList<string> Covariates { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>How the table was read.</summary>
    public IReadOnlyList<string> Notes => Findings.Notes();

    /// <summary>What is doubtful about the table.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    internal IReadOnlyList<Participant> Participants { get; }

    internal string ViralColumn { get; init; } = Columns.Viral;

    internal bool HasEpisodeIds => Participants[0].EpisodeIds is not null;

    /// <summary>Reads a file with a row for each test.</summary>
    /// <param name="path">A text table or a workbook.</param>
    /// <param name="options">
    /// The options of the fit, which name the viral column and the covariates, and may give the study's dates.
    /// </param>
    /// <param name="format">Whatever the file leaves open about its format.</param>
    /// <exception cref="InputException">A column is missing, or the rows contradict each other.</exception>
    public static HouseholdTests Read(string path, HouseholdOptions? options = null, TableOptions? format = null) =>
        FromTable(Table.Read(path, (format ?? new()) with { ExpectedColumns = ColumnNames }), options);

    /// <summary>Takes the tests from a table with a row for each.</summary>
    /// <exception cref="InputException">A column is missing, or the rows contradict each other.</exception>
    public static HouseholdTests FromTable(Table table, HouseholdOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new TestsReader(table, [], options ?? new()).Read();
    }

    /// <summary>
    /// Takes the tests from one table, and roles, ages, covariates and the like from others that are joined to it by their ids.
    /// </summary>
    /// <param name="tests">A row for each test, or a column for each visit.</param>
    /// <param name="people">Each has a row for each person, or for each household.</param>
    /// <param name="options">The options of the fit, which name the columns.</param>
    /// <exception cref="InputException">A column is missing, or the rows contradict each other.</exception>
    public static HouseholdTests FromTables(Table tests, IEnumerable<Table> people, HouseholdOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(tests);
        ArgumentNullException.ThrowIfNull(people);
        return new TestsReader(tests, people, options ?? new()).Read();
    }

    /// <summary>One household's tests, by person and day.</summary>
    public IReadOnlyList<HouseholdTest> Of(string household)
    {
        Require.That(byHousehold.Contains(household), $"There is no household {SafeText.Quote(household)} in the tests.");
        return [.. byHousehold[household].Where(person => person.KnownEpisodes is null)
            .SelectMany(person => person.Days.Select((day, test) => new HouseholdTest
        {
            Person = person.Id,
            Role = person.Role,
            Day = calendar.Shown(day),
            Positive = person.Positive[test],
            Value = person.Values?[test] is double value and not double.NaN ? value : null,
        }))];
    }

    /// <summary>Writes the tests as CSV, with days as day_index and loads as log10.</summary>
    public void Write(string path)
    {
        Require.That(Participants[0].KnownEpisodes is null, "The table lists episodes, so there are no tests to write.");
        string[] index = Participants.Any(person => person.IsIndex) ? [Columns.Index] : [];
        string[] viral = Scale is null ? [] : [Columns.Viral], episode = HasEpisodeIds ? [Columns.Episode] : [];
        using var csv = CsvWriter.Create(
            path,
            [Columns.Household, Columns.Person, Columns.Role, Columns.Day, .. viral, Columns.Result, .. episode,
                .. index.Except(Covariates), .. Covariates]);
        foreach (Participant person in Participants)
        {
            for (int test = 0; test < person.Days.Length; test++)
            {
                csv.Write(person.Household).Write(person.Id).Write(person.Role).Write(calendar.Shown(person.Days[test]));
                if (person.Values is not null)
                {
                    csv.Write(person.Values[test]);
                }

                csv.Write(person.Positive[test]);
                if (person.EpisodeIds is not null)
                {
                    csv.Write(person.EpisodeIds[test]);
                }

                if (index.Length > 0 && !Covariates.Contains(Columns.Index))
                {
                    csv.Write(person.IsIndex);
                }

                foreach (string value in person.Covariates)
                {
                    csv.Write(value);
                }

                csv.EndRow();
            }
        }
    }

    /// <summary>The study's days under these options, which must not contradict those that the tests were read with.</summary>
    internal StudyCalendar CalendarFor(HouseholdOptions options)
    {
        static void RequireSame<T>(T read, T wanted, FormattableString difference) => Require.That(
            read is null || wanted is null || read.Equals(wanted),
            Invariant(difference) + " Simulate or read the tests with the options of the fit.");
        RequireSame(Start, options.Start, $"The tests count days from {Start:O}, not {options.Start:O}.");
        RequireSame(ViralColumn, options.Fit.ViralLoad, $"The viral values came from {ViralColumn}, not {options.Fit.ViralLoad}.");
        RequireSame(Scale, options.ViralScale, $"The viral values were taken as {Scale}, not {options.ViralScale}.");
        DateOnly? start = Start ?? options.Start;
        StudyCalendar result =
            calendar with { Start = start, Days = calendar.Shift + (options.End is { } end ? StudyCalendar.LastDay(end, start) : Days) };
        if (Participants.FirstOrDefault(person => person.Days[^1] > result.Days) is { } late)
        {
            throw new InputException(result.Outside(late.Name, late.Days[^1]));
        }

        return result;
    }
}
