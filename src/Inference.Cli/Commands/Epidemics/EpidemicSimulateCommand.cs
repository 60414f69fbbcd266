using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Epidemics;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference epidemic simulate</c>: the course of an epidemic, as a table and a plot.</summary>
internal sealed class EpidemicSimulateCommand : ReportCommand
{
    private const int DefaultSteps = 1000, DefaultRowsShown = 20, MostRows = 1_000_000;

    private readonly Option<double?> duration =
        Flag.Number("--duration", "The time to simulate. [default for sir: until the outbreak is over]");
    private readonly Option<double?> every = Flag.Number("--every", "The time between rows. [default: a thousandth of the duration]");
    private readonly Option<double[]?> times = Flag.Numbers("--times", "T,...", "The times of the rows, in place of --duration.");
    private readonly Option<double?> solverStep = Flag.Number("--solver-step", "drift: the longest step of the solver.");
    private readonly EpidemicModelFlags flags;

    public EpidemicSimulateCommand()
        : base(
            "simulate",
            "Simulate an outbreak, an infection with births and deaths, or antigenic drift.",
            "inference epidemic simulate --r0 3 --infectious-period 2 --population 763 --duration 20 --every 1",
            "inference epidemic simulate --model drift --beta 150 --beta-scale 4 --gamma 73 --duration 10 --out drift")
    {
        flags = new EpidemicModelFlags(this);
        Array.ForEach<Option>([duration, every, times, solverStep], Add);
    }

    public override CommandOutput Run(Invocation call)
    {
        IReadOnlyList<Finding> findings = [];
        Trajectory course = flags.Kind(call, solverStep) switch
        {
            EpidemicModel.Sir => flags.Outbreak(call).Simulate(Times(call, () => RoundUp(flags.Outbreak(call).Analyse().Duration))),
            EpidemicModel.Births => flags.Demography(call).Simulate(Times(call)),
            _ => flags.Drift(call, out findings)(null, 0).Simulate(Times(call), call.Get(solverStep)),
        };
        (string Name, IReadOnlyList<double>? Values)[] all =
        [
            ("time", course.Times), ("susceptible", course.Susceptible), ("latent", course.Latent), ("infected", course.Infected),
            ("recovered", course.Recovered), ("reproduction_number", course.ReproductionNumber),
        ];
        (string Name, IReadOnlyList<double> Values)[] columns =
            [.. all.Where(column => column.Values is not null).Select(column => (column.Name, column.Values!))];
        call.OpenFolder()?.Write("trajectory.csv",
            path => Table.FromColumns(columns.Select(column => (column.Name, (System.Collections.IEnumerable)column.Values))).Write(path));
        call.WriteReport(options => Report.For(course, options), call.Get(PlotsFlag));

        int stride = call.Has(every) || call.Has(times) ? 1 : DefaultSteps / DefaultRowsShown;
        var table = new TextTable([.. columns.Select(column => column.Name)]) { LabelColumns = 0 };
        for (int i = 0; i < course.Times.Count; i += stride)
        {
            table.Row([$"{course.Times[i]:G10}", .. columns.Skip(1).Select(column => Format.Number(column.Values[i], 5))]);
        }

        var output = new CommandOutput { Json = Json.Map(columns, column => column.Name, column => Json.Numbers(column.Values)) };
        output.Table(table).With(findings).With(course.Findings);
        return stride == 1
            ? output
            : output.Text($"This is one row in {stride}. --every sets the rows; --out writes them all, with a plot.");
    }

    // To 1, 2, ... 10 times a power of ten.
    private static double RoundUp(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return Math.Ceiling(value / unit) * unit;
    }

    private double[] Times(Invocation call, Func<double>? usualDuration = null)
    {
        if (call.Get(times) is { } given)
        {
            return call.Has(duration) || call.Has(every)
                ? throw new InputException("Give --times, or --duration and --every, but not both.")
                : given;
        }

        double end = call.Get(duration) ?? usualDuration?.Invoke() ?? throw new InputException("This model needs --duration or --times.");
        double[] even = Trajectory.EvenTimes(end, DefaultSteps);
        if (call.Get(every) is not { } gap)
        {
            return even;
        }

        return gap > 0 && end / gap < MostRows
            ? [.. Enumerable.Range(0, (int)Math.Ceiling((end / gap) - 1e-9)).Select(i => double.Parse($"{i * gap:G15}", null)), end]
            : throw new InputException($"--every is {gap}, but must be above 0 and give fewer than {MostRows} rows.");
    }
}
