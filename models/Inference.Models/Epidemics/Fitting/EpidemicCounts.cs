using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>
/// A series of counts from one epidemic. Time is in steps: the first count is at step 1, and the epidemic starts at step 0.
/// </summary>
public sealed class EpidemicCounts
{
    private const int MostCounts = 5000;

    private readonly StepAxis _axis;
    private readonly double _offset;
    private readonly Func<int, string, InputException> _errorAt;

    /// <summary>Counts at steps that follow one another with no gap.</summary>
    public EpidemicCounts(IReadOnlyList<int> counts)
        : this(Table.FromColumns(("step", Enumerable.Range(1, counts.Count).ToArray()), ("count", counts)), "count", "step", null, false)
    {
    }

    private EpidemicCounts(Table table, string column, string? time, double? step, bool sort)
    {
        Require.Positive(step ?? 1, "The length of a step");
        Column counts = table[column];
        double[] numbers = counts.Numbers();
        int bad = Array.FindIndex(numbers, count => !double.IsNaN(count) && !(count is >= 0 and <= 1e12 && double.IsInteger(count)));
        if (bad >= 0)
        {
            throw counts.Error(bad, "a count, which is a whole number from 0 to 1e12");
        }

        int[] rows = [.. Enumerable.Range(0, numbers.Length).Where(row => !double.IsNaN(numbers[row]))];
        Name = counts.Name;
        CheckSize(table, Array.ConvertAll(rows, row => numbers[row]));

        List<Finding> findings = [];
        Column? times = time is null ? FindTimes(table, counts, findings) : table[time];
        _axis = times == counts ? throw new InputException($"Column {SafeText.Quote(Name)} cannot hold both the counts and the times.")
            : times is null ? StepAxis.OfRows(table.RowCount)
            : StepAxis.Of(table, times, step, sort);
        rows = [.. rows.OrderBy(row => _axis.Steps[row])];
        Counts = Array.ConvertAll(rows, row => numbers[row]);
        _offset = _axis.Steps[rows[0]] - 1;
        Steps = Array.ConvertAll(rows, row => Math.Round(_axis.Steps[row] - _offset, 9));
        Limits.DaysSpanned.Check((long)Math.Min(Steps[^1], 1e18), $"The series in {table.Name}");
        _errorAt = (index, problem) => table.Error(rows[index], problem);
        TimeName = _axis.HasDates ? "date" : times?.Name is { Length: > 0 } name ? name : "step";
        Findings = [.. table.Findings, .. findings, .. Doubts(numbers.Length - rows.Length)];
    }

    /// <summary>The names under which the column of times is looked for, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public static IReadOnlyList<string> TimeColumnNames { get; } = ["date", "step", "day", "week", "month", "time", "t"];

    /// <summary>The name of the column of counts.</summary>
    public string Name { get; }

    /// <summary>The counts.</summary>
    public IReadOnlyList<double> Counts { get; }

    /// <summary>The step of each count.</summary>
    public IReadOnlyList<double> Steps { get; }

    /// <summary>What <see cref="Label"/> gives: "date", or the name of the column that numbers the steps.</summary>
    public string TimeName { get; }

    /// <summary>The length of a step in words, such as "1 day" or "7 days".</summary>
    public string StepLength => _axis.StepName;

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What was assumed in reading the counts.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Whether the counts rise well above their first two.</summary>
    internal bool ShowsGrowth => Counts.Max() >= Counts[0] + Counts[1] + 5;

    /// <summary>Reads counts whose times run forward. Times may be left out, and so may counts.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column of counts.</param>
    /// <param name="time">The column of dates or step numbers. By default it is found by its name or by its dates.</param>
    /// <param name="step">
    /// The length of a step, in days or in the unit of the numbers. By default it is 1 for numbers, and for dates the longest spacing,
    /// in days or months, that fits them all.
    /// </param>
    /// <param name="sort">Whether to sort rows that are out of order, rather than refuse them.</param>
    public static EpidemicCounts FromTable(Table table, string column, string? time = null, double? step = null, bool sort = false)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new EpidemicCounts(table, column, time, step, sort);
    }

    /// <summary>A step as the table would write it: an ISO date, or a number.</summary>
    public string Label(double step) => _axis.Label(step + _offset);

    internal InputException ErrorAt(int index, string problem) => _errorAt(index, problem);

    private static Column? FindTimes(Table table, Column counts, List<Finding> findings)
    {
        Column[] others = [.. table.Columns.Where(column => column != counts)];
        Column? found = table.Find("date") ?? Array.Find(others, column => column.Kind == ColumnKind.Date)
            ?? TimeColumnNames.Select(name => table.Find(name)).FirstOrDefault(column => column is not null && column != counts)
            ?? Array.Find(others, column => column.Name.Contains("date", StringComparison.OrdinalIgnoreCase));
        if (found is not null || others.Length == 0)
        {
            return found;
        }

        found = others.FirstOrDefault(column => column.Name.Length > 0 && column.Kind == ColumnKind.Number && Rises(column.Numbers()));
        string guess = found is null
            ? "No column of dates or step numbers was found, so each row is taken to be one step."
            : $"Column {SafeText.Quote(found.Name)} is taken to number the steps.";
        string otherwise = found is null ? "If there is one, name it" : "If it does not, name the right one";
        findings.Add(
            Found.Input("guessed-times", guess).Advising("--time", "the argument time", setting => $"{otherwise} with {setting}."));
        return found;

        // Step numbers mostly go up by the same amount, which a rising count does not.
        static bool Rises(double[] values) =>
            values.Zip(values.Skip(1), (before, after) => after - before).CountBy(gap => gap)
                .Any(gap => gap.Key > 0 && 2 * gap.Value >= values.Length);
    }

    private void CheckSize(Table table, double[] counts)
    {
        string place = $"Column {SafeText.Quote(Name)} of {table.Name}";
        if (counts.Length is < 2 or > MostCounts)
        {
            throw new InputException(
                Invariant($"{place} has too {(counts.Length < 2 ? "few" : "many")} counts: a fit needs from 2 to {MostCounts}."));
        }

        if (counts.All(count => count == 0))
        {
            throw new InputException($"{place} has no count above 0, so there is no epidemic to fit.");
        }
    }

    private IEnumerable<Finding> Doubts(int missing)
    {
        if (missing > 0)
        {
            yield return Found.Input(
                "missing-counts",
                Invariant($"{missing} of the counts {(missing == 1 ? "is" : "are")} missing and left out."),
                "If a blank means no cases, write 0.");
        }

        double[] steps = [.. _axis.Steps.Order()];
        double usualGap = steps.Zip(steps.Skip(1), (before, after) => after - before).Order().ElementAt((steps.Length - 2) / 2);
        if (usualGap is > 1.5 or < 0.67)
        {
            yield return Found.Input(
                "step-length",
                Invariant($"Most counts are {usualGap:G3} steps apart, a step being {StepLength}. ")
                + "The priors are in steps, and a count of new infections or removals is taken to cover one step.")
                .Advising("--step", "The argument step", setting => $"{setting} sets its length.");
        }
    }
}
