using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.RiskRatio;
using Inference.Models.Tables;
using Inference.Reports;
using Inference.Results;

namespace Inference.Cli.Commands;

/// <summary><c>inference risk-ratio</c>: six intervals for the ratio of two rates.</summary>
internal sealed class RiskRatioCommand : ReportCommand
{
    private readonly Argument<string?> file = new("TABLE")
    {
        Description = "A comparison in each row: name, exposed_events, exposed_time, unexposed_events and unexposed_time. "
            + "Or a row for each stratum and group: stratum, group, events and person_time.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double[]?> events = Flag.Numbers("--events", "EXPOSED,UNEXPOSED", "The events in each group.", count: 2);
    private readonly Option<double[]?> time = Flag.Numbers("--time", "EXPOSED,UNEXPOSED", "The person-time of each group.", count: 2);
    private readonly Option<double?> level = Flag.Number("--level", "The level of the intervals. [default: 0.95]");
    private readonly Option<bool> pool = Flag.Switch("--pool", "Take the comparisons as strata, and estimate the ratio that they share.");
    private readonly Option<string?> group = Flag.Text("--group", "COLUMN", "With a row for each group: the column that tells them apart.");
    private readonly Option<string?> exposed = Flag.Text("--exposed", "VALUE", "Its value for the exposed. [default: yes, 1 or exposed]");
    private readonly Option<string?> eventsColumn = Flag.Text("--events-column", "COLUMN", "With a row for each group: the events.");
    private readonly Option<string?> timeColumn = Flag.Text("--time-column", "COLUMN", "With a row for each group: the person-time.");
    private readonly Option<string[]> strata =
        Flag.Repeated("--stratum", "COLUMN", "With a row for each group: the strata. Repeat the flag for more.");
    private readonly TableFlags tables;

    public RiskRatioCommand()
        : base(
            "risk-ratio",
            "Estimate the ratio of two Poisson rates, with six kinds of interval.",
            "inference risk-ratio --events 101,23 --time 288,289",
            "inference risk-ratio comparisons.csv --level 0.9 --out ratios",
            "inference risk-ratio doctors.csv --group smoker --events-column deaths --stratum age --pool")
    {
        Add(file);
        Add(events);
        Add(time);
        Array.ForEach([level, pool, .. LayoutFlags], Add);
        tables = new TableFlags(this);
        Add(new CoverageCommand());
    }

    private Option[] LayoutFlags => [group, exposed, eventsColumn, timeColumn, strata];

    public override CommandOutput Run(Invocation call)
    {
        string? path = call.Get(file);
        if (path is null ? !call.Has(events) || !call.Has(time) : call.Has(events) || call.Has(time))
        {
            throw new InputException(
                "Give either both --events and --time, with the exposed first, or a table with a row for each comparison.");
        }

        Table? table = null;
        IReadOnlyList<EventCounts> comparisons = path is null
            ? [FromFlags(call.Get(events)!, call.Get(time)!)]
            : FromFile(call, path, out table);
        RiskRatioEstimate[] results = [.. comparisons.Select(counts => PoissonRiskRatio.Estimate(counts, call.Get(level) ?? 0.95))];
        call.OpenFolder()?.Write("intervals.csv", target => WriteCsv(target, results));
        PooledRiskRatio? pooled = call.Get(pool) ? PoissonRiskRatio.Pool(comparisons, results[0].Level) : null;
        if (pooled is not null)
        {
            call.OpenFolder()?.Write("pooled.csv", target => PooledOutput.WriteCsv(target, pooled));
        }

        call.WriteReport(options => pooled is null ? Report.For(results, options) : Report.For(pooled, options), call.Get(PlotsFlag));

        var output =
            new CommandOutput { Json = table is null ? ToJson(results[0]) : new() { ["comparisons"] = Json.List(results, ToJson) } };
        output.Json["level"] = results[0].Level;
        output.With(table?.Findings ?? []);
        if (pooled is not null)
        {
            call.Terminal.Notes(pooled.Findings);
            return PooledOutput.Describe(pooled, results, output);
        }

        foreach (RiskRatioEstimate result in results)
        {
            Describe(result, output);
        }

        return output;
    }

    private IReadOnlyList<EventCounts> FromFile(Invocation call, string path, out Table table)
    {
        var layout = new LongLayout
        {
            Group = call.Get(group),
            ExposedValue = call.Get(exposed),
            Events = call.Get(eventsColumn),
            Time = call.Get(timeColumn),
            Strata = call.Get(strata)!,
        };
        table = tables.Read(call, path, [.. EventCounts.ColumnNames, .. layout.ColumnNames]);
        return LayoutFlags.Any(call.Has) ? EventCounts.FromTable(table, layout) : EventCounts.FromTable(table);
    }

    private static EventCounts FromFlags(double[] events, double[] time) =>
        Array.FindIndex(events, count => !double.IsInteger(count) || Math.Abs(count) > 1e15) is >= 0 and var bad
            ? throw new InputException($"--events has {events[bad]}, but a number of events must be a whole number from 0 to 1e12.")
            : new EventCounts((long)events[0], time[0], (long)events[1], time[1]);

    private static void Describe(RiskRatioEstimate result, CommandOutput output)
    {
        EventCounts counts = result.Counts;
        string prefix = counts.Name is null ? "" : $"{SafeText.ForTerminal(counts.Name)}: ";
        var table = new TextTable("method", $"lower {100 * result.Level:G10}%", $"upper {100 * result.Level:G10}%");
        foreach ((IntervalMethod method, RatioInterval? interval) in result.Intervals)
        {
            table.Row(Flag.Word(method), Format.Number(interval?.Lower, 5), Format.Number(interval?.Upper, 5));
        }

        output.Text($"{prefix}The risk ratio is {(double.IsNaN(result.Estimate) ? "undefined" : Format.Number(result.Estimate, 5))}, from "
            + $"{Format.Count(counts.ExposedEvents, "event")} in a person-time of {counts.ExposedTime} among the exposed, "
            + $"and {counts.UnexposedEvents} in {counts.UnexposedTime} among the unexposed.");
        output.Table(table).With(result.Findings.Select(finding => finding.After(prefix)));
    }

    private static JsonObject ToJson(RiskRatioEstimate result)
    {
        JsonObject json = result.Counts.Name is { } name ? new() { ["name"] = name } : [];
        json["estimate"] = Json.Number(result.Estimate);
        json["intervals"] = Json.Map(
            result.Intervals, method =>
                Flag.Word(method.Key), method => method.Value is { } ends ? Json.Numbers(ends.Lower, ends.Upper) : null);
        return json;
    }

    private static void WriteCsv(string path, RiskRatioEstimate[] results)
    {
        using var csv = CsvWriter.Create(
            path, "name", "exposed_events", "exposed_time", "unexposed_events", "unexposed_time", "estimate", "level", "method", "lower",
            "upper");
        foreach (RiskRatioEstimate result in results)
        {
            EventCounts counts = result.Counts;
            foreach ((IntervalMethod method, RatioInterval? interval) in result.Intervals)
            {
                csv.WriteRow(
                    counts.Name, counts.ExposedEvents, counts.ExposedTime, counts.UnexposedEvents, counts.UnexposedTime,
                    result.Estimate, result.Level, Flag.Word(method), interval?.Lower, interval?.Upper);
            }
        }
    }
}
