using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Epidemics;

namespace Inference.Cli.Commands;

/// <summary>The flags that say where a table has its counts and times, and which of them to fit.</summary>
internal sealed class CountFlags
{
    private readonly Option<string?> column =
        Flag.Text("--column", "NAME", "The column of counts; with dates across the columns, the row.");
    private readonly Option<string?> lineList = Flag.Text("--line-list", "DATE_COLUMN", "Each row is a case: count them by this column.");
    private readonly Option<bool> cumulative = Flag.Switch("--cumulative", "The counts are running totals: fit their differences.");
    private readonly Option<string?> time =
        Flag.Text("--time", "NAME", "The column of dates, weeks or step numbers, or several, as year,week. [default: found by itself]");

    private readonly Option<double?> step =
        Flag.Number("--step", "The length of a step. [default: the spacing of dates, or 1 for numbers]");
    private readonly Option<string?> from = Flag.Text("--from", "TIME", "The first time to fit.");
    private readonly Option<string?> to = Flag.Text("--to", "TIME", "The last time to fit.");
    private readonly Option<bool> sort = Flag.Switch("--sort", "Sort rows that are out of order, rather than refuse them.");
    private readonly Option<bool> sum = Flag.Switch("--sum", "Add up rows with the same time, rather than refuse them.");
    private readonly Option<AbsentSteps?> absent =
        Flag.Choice<AbsentSteps>("--absent", "The count of a step with no row. [default: missing]");
    private readonly Option<WeekSystem?> weeks =
        Flag.Choice<WeekSystem>("--weeks", "How weeks are numbered. [default: told from the table]");

    public Option[] All => [column, lineList, cumulative, time, step, from, to, sort, sum, absent, weeks];

    public static IEnumerable<string> ExpectedColumns(CountOptions options) =>
        ((options.LineList ?? options.Time)?.Split(',') ?? EpidemicCounts.TimeColumnNames).Prepend(options.Column).OfType<string>();

    public CountOptions Options(Invocation call) => new()
    {
        Column = call.Get(column),
        LineList = call.Get(lineList),
        Cumulative = call.Get(cumulative),
        Time = call.Get(time),
        Step = call.Get(step),
        From = call.Get(from),
        To = call.Get(to),
        Sort = call.Get(sort),
        Sum = call.Get(sum),
        Absent = call.Get(absent),
        Weeks = call.Get(weeks),
    };
}
