using Inference.Models.Tables;

namespace Inference.Models.RiskRatio;

/// <summary>The events and the person-time of an exposed and an unexposed group.</summary>
public sealed record EventCounts
{
    private const long MostEvents = 1_000_000_000_000;

    /// <summary>Checks and holds the counts.</summary>
    /// <exception cref="InputException">A count is negative, or a person-time is not above 0.</exception>
    public EventCounts(long exposedEvents, double exposedTime, long unexposedEvents, double unexposedTime)
    {
        CheckEvents(exposedEvents, "The number of events among the exposed");
        CheckEvents(unexposedEvents, "The number of events among the unexposed");
        Require.Positive(exposedTime, "The person-time of the exposed");
        Require.Positive(unexposedTime, "The person-time of the unexposed");
        (ExposedEvents, ExposedTime, UnexposedEvents, UnexposedTime) = (exposedEvents, exposedTime, unexposedEvents, unexposedTime);
    }

    /// <summary>
    /// The names under which <see cref="FromTable(Table)"/> looks for its columns, for <see cref="TableOptions.ExpectedColumns"/>.
    /// </summary>
    public static IReadOnlyList<string> ColumnNames { get; } =
        ["exposed_events", "x1", "exposed_time", "n1", "unexposed_events", "x0", "unexposed_time", "n0"];

    /// <summary>What the comparison is called, or null.</summary>
    public string? Name { get; init; }

    /// <summary>x1.</summary>
    public long ExposedEvents { get; }

    /// <summary>n1.</summary>
    public double ExposedTime { get; }

    /// <summary>x0.</summary>
    public long UnexposedEvents { get; }

    /// <summary>n0.</summary>
    public double UnexposedTime { get; }

    /// <summary>
    /// Reads a comparison from each row. The columns are exposed_events, exposed_time, unexposed_events and unexposed_time, or
    /// x1, n1, x0 and n0. A column called name, or else the first one of text, names the rows. A table that has a group, events and
    /// person-time instead is read in the <see cref="LongLayout"/>.
    /// </summary>
    public static IReadOnlyList<EventCounts> FromTable(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (LongLayout.Suits(table))
        {
            return FromTable(table, new LongLayout());
        }

        Column[] columns = table.RequireAll(ColumnNames.Chunk(2));
        if (table.RowCount == 0)
        {
            throw new InputException($"{table.Name} has no rows. It needs one for each comparison.");
        }

        Column? label = table.Find("name", "stratum", "comparison", "study", "label", "id")
            ?? table.Columns.Except(columns).FirstOrDefault(column => column.Kind == ColumnKind.Text);
        string?[]? names = label?.Texts();
        (long[] x1, double[] n1, long[] x0, double[] n0) = (Events(columns[0]), Times(columns[1]), Events(columns[2]), Times(columns[3]));
        return [.. Enumerable.Range(0, table.RowCount).Select(row => new EventCounts(x1[row], n1[row], x0[row], n0[row])
        {
            Name = names?[row] ?? FormattableString.Invariant($"row {table.RowNumber(row)}"),
        })];
    }

    /// <summary>Reads a comparison for each stratum, from a table with a row for each stratum and group.</summary>
    public static IReadOnlyList<EventCounts> FromTable(Table table, LongLayout layout)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(layout);
        return layout.Read(table);
    }

    private static void CheckEvents(long events, string what) =>
        Require.That(events is >= 0 and <= MostEvents, events, what, events < 0 ? "0 or more" : "at most 1e12");

    internal static long[] Events(Column column)
    {
        long[] events = column.Counts();
        int bad = Array.FindIndex(events, count => count > MostEvents);
        return bad < 0 ? events : throw column.Error(bad, "at most 1e12 events");
    }

    internal static double[] Times(Column column, Predicate<int>? mayBeZero = null)
    {
        double[] times = column.Required().Numbers();
        int bad = Enumerable.Range(0, times.Length)
            .FirstOrDefault(row => times[row] is not (>= 1e-30 and <= 1e30) && !(times[row] == 0 && mayBeZero?.Invoke(row) == true), -1);
        return bad < 0 ? times : throw column.Error(bad, times[bad] > 0 ? "a person-time from 1e-30 to 1e30" : "a person-time above 0");
    }
}
