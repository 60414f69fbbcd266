using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.RiskRatio;

/// <summary>
/// The columns of a table with a row for each stratum and group. Those that are not named are found by their usual names.
/// </summary>
public sealed record LongLayout
{
    private static readonly string[] GroupNames = ["group", "exposed", "exposure", "arm", "treatment"];
    private static readonly string[] EventNames = ["events", "cases", "deaths", "count"];
    private static readonly string[] TimeNames = ["person_time", "person_years", "pyears", "pyrs", "py", "person_days", "time"];
    private static readonly string[] Exposed = ["exposed", "treated", "treatment", "intervention", "vaccinated"];
    private static readonly string[] Unexposed =
        ["unexposed", "not exposed", "non-exposed", "nonexposed", "untreated", "control", "placebo", "unvaccinated"];

    /// <summary>The column that tells the exposed from the others.</summary>
    public string? Group { get; init; }

    /// <summary>Its value for the exposed, where it is no answer such as yes, 1 or "exposed".</summary>
    public string? ExposedValue { get; init; }

    /// <summary>The column of events.</summary>
    public string? Events { get; init; }

    /// <summary>The column of person-time.</summary>
    public string? Time { get; init; }

    /// <summary>The columns that make a stratum, whose rows are added up. By default, all whose values both groups share.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>The names that are looked for, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public IEnumerable<string> ColumnNames => [.. Wanted.SelectMany(names => names), .. Strata];

    private string[][] Wanted =>
        [Group is null ? GroupNames : [Group], Events is null ? EventNames : [Events], Time is null ? TimeNames : [Time]];

    /// <summary>Whether a table looks more like this layout than like a row for each comparison.</summary>
    internal static bool Suits(Table table) =>
        table.Find(EventCounts.ColumnNames) is null && new LongLayout().Wanted.Count(names => table.Find(names) is not null) >= 2;

    internal List<EventCounts> Read(Table table)
    {
        Column[] columns = table.RequireAll([.. Wanted, .. Strata.Select(string[] (name) => [name])]);
        Require.That(table.RowCount > 0, $"{table.Name} has no rows. It needs one for each stratum and group.");
        bool[] exposed = ReadGroups(columns[0].Required());
        long[] events = EventCounts.Events(columns[1]);

        // A tabulation lists its empty cells too.
        double[] times = EventCounts.Times(columns[2], mayBeZero: row => events[row] == 0);
        Factor[] parts = Strata.Count > 0
            ? [.. columns[3..].Select(column => column.Required().Categories())]
            : [.. table.Columns.Except(columns).Select(column => column.Categories()).Where(factor => IsShared(factor, exposed))];

        List<EventCounts> strata = [];
        foreach (var rows in Enumerable.Range(0, table.RowCount).GroupBy(row => string.Join(' ', parts.Select(part => part.Codes[row]))))
        {
            (int[] ones, int[] zeros) = ([.. rows.Where(row => exposed[row])], [.. rows.Where(row => !exposed[row])]);
            string name = parts.Length == 0 ? "all" : string.Join(", ", parts.Select(part => part.Levels[part.Codes[rows.First()]]));
            if (Strata.Count == 0 && (ones.Length > 1 ? ones : zeros) is [var first, var second, ..])
            {
                throw table.Error(second, Invariant(
                    $"its group is that of row {table.RowNumber(first)}, and no column clearly parts them. ")
                    + "Name the columns of the strata with --stratum.");
            }

            if (ones.All(row => times[row] == 0) || zeros.All(row => times[row] == 0))
            {
                table.Warn(Found.Input(
                    "rows-left-out",
                    $"{table.Place(rows.First())}: the stratum {SafeText.Quote(name)} has no person-time in a group, and was left out."));
                continue;
            }

            strata.Add(new(
                ones.Sum(row => events[row]), ones.Sum(row => times[row]), zeros.Sum(row => events[row]), zeros.Sum(row => times[row]))
            {
                Name = name,
            });
        }

        return strata.Count > 0
            ? strata
            : throw new InputException($"No stratum of {table.Name} has both an exposed and an unexposed row.");
    }

    private static bool IsShared(Factor factor, bool[] exposed) => factor.Levels.Count > 1 && !factor.Codes.Contains(-1)
        && factor.Codes.Zip(exposed).Distinct().Count() == 2 * factor.Levels.Count;

    private bool[] ReadGroups(Column column)
    {
        IReadOnlyList<string> levels = column.Categories().Levels;
        string listed = $"Column {SafeText.Quote(column.Name)} has the groups {Names.List(levels)}.";
        Require.That(levels.Count == 2, $"{listed} A ratio compares two: choose them with --where.");
        bool?[] answers;
        try
        {
            answers = ExposedValue is null ? column.YesNo(Exposed, Unexposed) : column.Matches(ExposedValue);
        }
        catch (InputException)
        {
            answers = [];
        }

        return answers.Contains(true) && answers.Contains(false)
            ? Array.ConvertAll(answers, answer => answer == true)
            : throw new InputException($"{listed} Name the exposed one with --exposed.");
    }
}
