using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A row for each episode of infection, and one for each person who had none.</summary>
public sealed class InfectionTable
{
    /// <summary>Makes a table of one's own rows.</summary>
    /// <param name="rows">The episodes, and the people who had none.</param>
    /// <param name="hasInfectors">Whether infectors are known, so that a null one means the community.</param>
    /// <param name="start">The date of day 1, if known.</param>
    /// <exception cref="InputException">There are no rows, or those of one person contradict each other.</exception>
    public InfectionTable(IEnumerable<Infection> rows, bool hasInfectors, DateOnly? start = null)
    {
        (Rows, HasInfectors, Start) = ([.. rows], hasInfectors, start);
        Require.That(Rows.Count > 0, "The table of infections has no rows.");
        foreach (IGrouping<(string Household, string Person), Infection> person in Rows.GroupBy(row => (row.Household, row.Person)))
        {
            string name = Participant.NameOf(person.Key.Household, person.Key.Person);
            string[] roles = [.. person.Select(row => row.Role).Distinct()];
            Require.That(
                roles.Length == 1, $"The rows of {name} have the roles {string.Join(" and ", roles)}. Give each person one role.");
            if (person.GroupBy(row => row.InfectionDay).FirstOrDefault(day => day.Key is not null && day.Count() > 1) is { } twice)
            {
                throw new InputException(
                    Invariant($"The infection of {name} on day {twice.Key} is listed twice. Keep one row for each episode."));
            }
        }
    }

    /// <summary>The standard names of the columns, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public static IReadOnlyList<string> ColumnNames { get; } =
    [
        Columns.Household, Columns.Person, Columns.Role,
        Columns.Infected, Columns.InfectiousEnd, Columns.Resolved, Columns.Infector, Columns.Susceptible,
    ];

    /// <summary>The rows.</summary>
    public IReadOnlyList<Infection> Rows { get; }

    /// <summary>Whether infectors are known, so that a null one means the community.</summary>
    public bool HasInfectors { get; }

    /// <summary>The date of day 1, if known.</summary>
    public DateOnly? Start { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>What is doubtful about the file that the table came from.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Reads a file with the columns hh_id, person_id, role and infection_time, and perhaps the other standard ones.</summary>
    public static InfectionTable Read(string path, TableOptions? format = null) =>
        FromTable(Table.Read(path, (format ?? new()) with { ExpectedColumns = ColumnNames }));

    /// <summary>
    /// Takes the rows from a table. Times are days or dates, and blank for a person never infected. Covariates are not read.
    /// </summary>
    public static InfectionTable FromTable(Table table) => FromTable(table, new());

    /// <summary>The same, for a table whose columns of households, people, roles, ages or index cases have names of their own.</summary>
    public static InfectionTable FromTable(Table table, HouseholdColumns columns)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(columns);
        Require.That(table.RowCount > 0, $"{table.Name} has no rows.");
        List<Finding> findings = [];
        var finder = new ColumnFinder(table, [], columns, findings);
        bool hasAges = columns.Age is not null || columns.AgeBands is not null;
        Field? household = finder.Seek(Wanted.Household, columns.Household, true);
        Field? member = finder.Seek(Wanted.Person, columns.Person, true);
        Field? group = hasAges ? finder.Seek(Wanted.Age, columns.Age, true) : finder.Seek(Wanted.Role, columns.Role, false);
        finder.Conclude();
        var roster = new Roster(household!.Identifiers(), member!.Identifiers());
        Labels roles = hasAges
            ? AgeBands.Roles(group!, columns.AgeBands, roster)
            : group?.Categories() ?? Labels.Same(table.RowCount, "everyone");
        bool?[]? marks = columns.Index is { } index ? finder.IndexCases(index) : table.Find(Columns.Index)?.YesNo();
        Column times = table[Columns.Infected];
        DateOnly? start = times.Kind == ColumnKind.Date ? times.Dates().Min() : null;
        int?[]? Days(Column? column) => start is { } first && column?.Kind == ColumnKind.Date
            ? Array.ConvertAll(column.Dates(), date => date is null ? (int?)null : StudyCalendar.DayOf(date.Value, first))
            : column?.Integers();
        int?[]? infected = Days(times), ends = Days(table.Find(Columns.InfectiousEnd)), resolved = Days(table.Find(Columns.Resolved));
        Factor? sources = table.Find(Columns.Infector)?.Identifiers();
        string?[]? infectors = sources is null ? null : Array.ConvertAll(sources.Codes, code => code < 0 ? null : sources.Levels[code]);
        bool?[]? susceptible = table.Find(Columns.Susceptible)?.YesNo();

        var oddities = new Oddities();
        HashSet<(string, string)> people = [.. roster.People.Select(rows => (roster.Household(rows[0]), roster.Person(rows[0])))];
        List<Infection> rows = [];
        foreach (ArraySegment<int> person in roster.People)
        {
            int role = person.Max(row => roles.Codes[row]);
            oddities.Add(Found.Input("blank-role", "People with a blank role, who are given the role \"unknown\""), role < 0
                ? 1
                : 0, roster.Name(person[0]));
            foreach (int row in person.OrderBy(row => infected![row]))
            {
                int level = roles.Codes[row] < 0 ? role : roles.Codes[row];
                bool stranger = infectors?[row] is { } id && !people.Contains((roster.Household(row), id));
                oddities.Add(
                    Found.Input("unknown-infectors", "Infections whose infector_id is nobody in the household, taken as from outside it"),
                    stranger ? 1 : 0, roster.Name(row));
                rows.Add(new()
                {
                    Household = roster.Household(row),
                    Person = roster.Person(row),
                    Role = level < 0 ? "unknown" : roles.Levels[level],
                    InfectionDay = infected![row],
                    InfectiousEnd = ends?[row],
                    ResolvedDay = resolved?[row],
                    Infector = stranger ? null : infectors?[row],
                    SusceptibleAtStart = susceptible?[row] ?? true,
                    IsIndex = person.Any(own => marks?[own] == true),
                });
            }
        }

        return new(rows, infectors is not null, start) { Findings = [.. table.Findings, .. findings, .. oddities.Findings] };
    }

    /// <summary>Writes the table as CSV. It has an infector_id column only if infectors are known.</summary>
    public void Write(string path)
    {
        string[] covariates = [.. Rows.SelectMany(row => row.Covariates.Keys).Distinct().Except([.. ColumnNames, Columns.Index, "prob"])];
        string[] index = Rows.Any(row => row.IsIndex) ? [Columns.Index] : [];
        string[] chance = Rows.Any(row => row.Probability is not null) ? ["prob"] : [];
        using var csv = CsvWriter.Create(
            path,
            [.. ColumnNames.Take(3), .. covariates, .. ColumnNames.Skip(3)
                .Where(name => HasInfectors || name != Columns.Infector), .. index, .. chance]);
        foreach (Infection row in Rows)
        {
            csv.Write(row.Household).Write(row.Person).Write(row.Role);
            Array.ForEach(covariates, name => csv.Write(row.Covariates.GetValueOrDefault(name)));
            csv.Write(row.InfectionDay).Write(row.InfectiousEnd).Write(row.ResolvedDay);
            (HasInfectors ? csv.Write(row.Infector) : csv).Write(row.SusceptibleAtStart);
            Array.ForEach(index, _ => csv.Write(row.IsIndex));
            Array.ForEach(chance, _ => csv.Write(row.Probability));
            csv.EndRow();
        }
    }
}
