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

    private readonly Table _table;
    private readonly RowTimes _times;
    private readonly StepAxis _axis;
    private readonly double _offset;
    private readonly CountSeries _series;
    private readonly Dictionary<double, double> _covered;

    /// <summary>Counts at steps that follow one another with no gap.</summary>
    public EpidemicCounts(IReadOnlyList<int> counts)
        : this(Table.FromColumns(("step", Enumerable.Range(1, counts.Count).ToArray()), ("count", counts)), new() { Column = "count" })
    {
    }

    private EpidemicCounts(Table table, CountOptions options)
    {
        Require.Positive(options.Step ?? 1, "The length of a step");
        List<Finding> findings = [];
        CountSource source = CountSource.Read(table, options, findings);
        (_table, _times, Name, AreDifferences) = (table, source.Times, source.Name, options.Cumulative);
        double from = Parse(options.From, "--from") ?? double.MinValue, to = Parse(options.To, "--to", endsRange: true) ?? double.MaxValue;
        double[] times = [.. source.Counts.Select(count => count.Time)], chosen = Array.FindAll(times, time => time >= from && time <= to);
        CheckSize(chosen.Length, options);
        double? step = options.Step ?? (options.LineList is null ? null : source.StepOfCases());
        _axis = new StepAxis(_times, chosen, step);
        _series = new CountSeries(
            table, source, _axis, options, findings, (_axis.StepOf(Math.Max(from, times[0])), _axis.StepOf(Math.Min(to, times[^1]))));
        Counts = [.. _series.Points.Select(point => point.Count)];
        Require.That(
            Counts.Count <= MostCounts || options.LineList is null,
            Invariant($"The cases of {table.Name} run from {_axis.Label(_axis.StepOf(chosen[0]))} to ")
            + Invariant($"{_axis.Label(_axis.StepOf(chosen[^1]))}, which is more than {MostCounts} steps. ")
            + "Correct a mistyped date, choose some with --from and --to, or give a longer --step.");
        CheckSize(Counts.Count, options);
        Require.That(Counts.Any(count => count > 0), $"{Place} has no count above 0, so there is no epidemic to fit.");

        _offset = _series.Points[0].Time - 1;
        Steps = [.. _series.Points.Select(point => Math.Round(point.Time - _offset, 9))];
        _covered = Steps.Zip(_series.Lengths).ToDictionary();
        Findings = [.. table.Findings, .. findings];
        if (_axis.ShowsStarts && options is { Cumulative: false, LineList: null })
        {
            DatedByStart = Found.Input(
                "start-dates",
                $"Column {SafeText.Quote(_times.Source!.Name)} may give the first day of each step, but a count is taken to cover the "
                + Invariant($"step that ends on its date. If so, the peak and any change are {DaysInStep - 1:F0} days later ")
                + "than the dates given for them.").AsNote();
        }
    }

    /// <summary>The names under which the column of times is looked for, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public static IReadOnlyList<string> TimeColumnNames { get; } = [.. RowTimes.PlainNames, "year"];

    /// <summary>The name of the column of counts.</summary>
    public string Name { get; }

    /// <summary>The counts.</summary>
    public IReadOnlyList<double> Counts { get; }

    /// <summary>The step of each count.</summary>
    public IReadOnlyList<double> Steps { get; }

    /// <summary>What <see cref="Label"/> gives: "date", "week", or the name of the column that numbers the steps.</summary>
    public string TimeName => _axis.TimeName;

    /// <summary>The length of a step in words, such as "1 day" or "7 days".</summary>
    public string StepLength => _axis.StepName;

    /// <summary>The days in a step, or null where the times are only numbers.</summary>
    public double? DaysInStep => _axis.DaysInStep;

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What was assumed in reading the counts.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Whether the counts rise well above their first two.</summary>
    internal bool ShowsGrowth => Counts.Max() >= Counts[0] + Counts[1] + 5;

    /// <summary>Whether there are enough of them, and they have fallen far enough, to show the epidemic's size.</summary>
    internal bool ShowsEnd => Counts.Count >= 15 && Counts.TakeLast(3).Average() < 0.25 * Counts.Max();

    /// <summary>Whether they were made from running totals.</summary>
    internal bool AreDifferences { get; }

    /// <summary>A sentence on why these must be counts of events, and not of the people ill; null if they may be either.</summary>
    internal string? NotPrevalence => _series.NotPrevalence;

    /// <summary>A note that matters if these are counts of events; null unless their dates seem to start their steps.</summary>
    internal Finding? DatedByStart { get; }

    private string Place => $"Column {SafeText.Quote(Name)} of {_table.Name}";

    /// <summary>Reads counts whose times run forward. Times may be left out, and so may counts.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column of counts.</param>
    /// <param name="time">The column of dates or step numbers. By default it is found by its name or by its dates.</param>
    /// <param name="step">
    /// The length of a step, in days or in the unit of the numbers. By default it is 1 for numbers, and for dates the longest spacing,
    /// in days or months, that fits them all.
    /// </param>
    /// <param name="sort">Whether to sort rows that are out of order, rather than refuse them.</param>
    public static EpidemicCounts FromTable(Table table, string column, string? time = null, double? step = null, bool sort = false) =>
        Read(table, new CountOptions { Column = column, Time = time, Step = step, Sort = sort });

    /// <summary>Reads counts in any layout: new or cumulative, a row for each time or for each case, or dates across the columns.</summary>
    public static EpidemicCounts Read(Table table, CountOptions options)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        return new EpidemicCounts(table, options);
    }

    /// <summary>A step as the table would write it: an ISO date, an ISO week, or a number.</summary>
    public string Label(double step) => _axis.Label(step + _offset);

    /// <summary>The step of a date, week or number, as <see cref="EpidemicOptions.Changes"/> needs it.</summary>
    /// <exception cref="InputException">The text is not a time of the kind that the table has.</exception>
    public double StepOf(string time) => Math.Round(_axis.StepOf(Parse(time, "The time")!.Value) - _offset, 9);

    /// <summary>The steps whose events a count holds: one, but for the difference of two totals that lie further apart.</summary>
    internal double StepsCovered(double step) => _covered.GetValueOrDefault(step, 1);

    internal InputException ErrorAt(int index, string problem) => _table.Error(_series.Points[index].Row, problem);

    private double? Parse(string? time, string name, bool endsRange = false) =>
        time is null ? null : StepAxis.Parse(_times, time, name, _table.Options.DateOrder, endsRange);

    private void CheckSize(int count, CountOptions options)
    {
        string range = options is { From: null, To: null } ? "" : " between --from and --to";
        Require.That(
            count is >= 2 and <= MostCounts,
            Invariant($"{Place} has too {(count < 2 ? "few" : "many")} counts{range}: a fit needs from 2 to {MostCounts}."));
    }
}
