using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Epidemics;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference epidemic analyse</c>: thresholds, steady states and their stability.</summary>
internal sealed class EpidemicAnalyseCommand : ReportCommand
{
    private readonly Option<string?> scan =
        Flag.Text("--scan", "NAME", "drift: a flag to vary, such as drift-speed, to find where the outcome changes.");
    private readonly Option<double[]?> range = Flag.Numbers("--range", "LOW,HIGH", "drift: the range of --scan.", count: 2);
    private readonly Option<int?> points = Flag.Integer("--points", "drift: the number of values in the scan. [default: 21]", least: 2);
    private readonly Option<double[]?> times = Flag.Numbers("--times", "T,...", "drift: times at which to give R0 as immunity fades.");
    private readonly EpidemicModelFlags flags;

    public EpidemicAnalyseCommand()
        : base(
            "analyse",
            "Work out a model's R0, thresholds, steady states and stability.",
            "inference epidemic analyse --beta 0.002 --gamma 0.45 --population 763",
            "inference epidemic analyse --model births --beta 0.0005 --gamma 36.5 --death-rate 0.02 --births 20000",
            "inference epidemic analyse --model drift --beta 6 --beta-step 1 --gamma 3 --scan drift-speed --range 0.1,1")
    {
        Aliases.Add("analyze");
        flags = new EpidemicModelFlags(this);
        Array.ForEach<Option>([times, scan, range, points], Add);
    }

    public override CommandOutput Run(Invocation call) => flags.Kind(call, times, scan, range, points) switch
    {
        EpidemicModel.Sir => Describe(call, flags.Outbreak(call).Analyse()),
        EpidemicModel.Births => Describe(call, flags.Demography(call).Analyse()),
        _ => AnalyseDrift(call),
    };

    private static JsonObject? ToJson(SteadyState? state) => state is null ? null : new()
    {
        ["susceptible"] = state.Susceptible,
        ["latent"] = state.Latent,
        ["infected"] = state.Infected,
        ["recovered"] = state.Recovered,
        ["stable"] = state.IsStable,
        ["leading_root"] = Json.Numbers(state.LeadingRoot.Real, state.LeadingRoot.Imaginary),
        ["period"] = Json.Number(state.Period),
        ["damping_time"] = Json.Number(state.DampingTime),
    };

    private static void Describe(Invocation call, string name, DriftScan result, CommandOutput output)
    {
        output.Json["scan"] = new JsonObject
        {
            ["parameter"] = name,
            ["points"] = Json.List(result.Points, point => new JsonObject
            {
                ["value"] = point.Value,
                ["r0"] = point.R0,
                ["outcome"] = Flag.Word(point.LongRun),
                ["endemic"] = ToJson(point.Endemic),
            }),
            ["thresholds"] = Json.List(result.Thresholds, change =>
                new JsonObject { ["value"] = change.Value, ["below"] = Flag.Word(change.Below), ["above"] = Flag.Word(change.Above) }),
        };

        string[] header = [name, "outcome", "r0", "endemic_infected", "growth_of_swings", "period"];
        var table = new TextTable(header) { LabelColumns = 2 };
        foreach (ScanPoint point in result.Points)
        {
            table.Row([$"{point.Value:G10}", Flag.Word(point.LongRun), .. Figures(point).Select(value => Format.Number(value, 4))]);
        }

        output.Table(table)
            .Text(result.Thresholds.Count == 0 ? "The outcome is the same at all these values." : string.Join('\n', result.Thresholds));
        call.OpenFolder()?.Write("scan.csv", path =>
        {
            using var csv = CsvWriter.Create(path, header);
            result.Points.ToList().ForEach(point => csv.WriteRow([point.Value, Flag.Word(point.LongRun), .. Figures(point)]));
        });

        static double?[] Figures(ScanPoint point) =>
            [point.R0, point.Endemic?.Infected, point.Endemic?.LeadingRoot.Real, point.Endemic?.Period];
    }

    private CommandOutput Describe(Invocation call, OutbreakAnalysis analysis)
    {
        call.WriteReport(options => Report.For(analysis, options), call.Get(PlotsFlag));
        return new CommandOutput
        {
            Json =
            {
                ["r0"] = analysis.R0,
                ["critical_density"] = Json.Number(analysis.CriticalDensity),
                ["growth_rate"] = analysis.GrowthRate,
                ["peak_infected"] = analysis.PeakInfected,
                ["peak_time"] = analysis.PeakTime,
                ["final_size"] = analysis.FinalSize,
                ["attack_rate"] = analysis.AttackRate,
                ["endemic"] = ToJson(analysis.Endemic),
            },
        }.Text(analysis.ToString()).With(analysis.Findings);
    }

    private CommandOutput Describe(Invocation call, BirthsAndDeathsAnalysis analysis)
    {
        call.WriteReport(options => Report.For(analysis, options), call.Get(PlotsFlag));
        return new CommandOutput
        {
            Json = { ["r0"] = analysis.R0, ["infection_free"] = ToJson(analysis.InfectionFree), ["endemic"] = ToJson(analysis.Endemic) },
        }.Text(analysis.ToString());
    }

    private CommandOutput AnalyseDrift(Invocation call)
    {
        Func<Option<double?>?, double, AntigenicDrift> model = flags.Drift(call, out IReadOnlyList<Finding> findings);
        (Option<double?>? varied, double low, double high) = Scanned(call);
        DriftScan? result = varied is null ? null : DriftScan.Run(value => model(varied, value), low, high, call.Get(points) ?? 21);

        // A scanned flag that the model needs may be left out. The analysis is then of the range's low end.
        bool atLowEnd = varied is not null && !call.Has(varied);
        DriftAnalysis analysis = model(atLowEnd ? varied : null, low).Analyse();
        (double Time, double R0)[] fading = [.. (call.Get(times) ?? [0]).Select(time => (time, analysis.R0WithoutInfection(time)))];
        var output = new CommandOutput
        {
            Json =
            {
                ["r0"] = analysis.R0,
                ["r0_without_infection"] = Json.List(fading, point => new JsonObject { ["time"] = point.Time, ["r0"] = point.R0 }),
                ["invasion_time"] = Json.Number(analysis.InvasionTime),
                ["critical_vaccination_rate"] = Json.Number(analysis.CriticalVaccinationRate),
                ["least_r0"] = analysis.LeastR0,
                ["endemic"] = ToJson(analysis.Endemic),
            },
        };
        output.Text((atLowEnd ? $"At {varied!.Name} {low}:\n" : "") + analysis).With(findings).With(analysis.Findings);
        if (call.Has(times))
        {
            output.Table(fading.Aggregate(
                new TextTable("time", "R0 with no infection"), (table, x) => table.Row($"{x.Time}", Format.Number(x.R0, 5))));
        }

        string name = varied?.Name[2..] ?? "";
        if (result is not null)
        {
            Describe(call, name, result, output);
        }

        call.WriteReport(
            options => result is null ? Report.For(analysis, options) : Report.For(analysis, result, name, options), call.Get(PlotsFlag));
        return output;
    }

    private (Option<double?>? Flag, double Low, double High) Scanned(Invocation call)
    {
        if (!call.Has(scan) && !call.Has(range) && !call.Has(points))
        {
            return default;
        }

        if ((call.Get(scan), call.Get(range)) is not ({ } name, [var low, var high]))
        {
            throw new InputException("A scan needs both --scan and --range.");
        }

        Option<double?> flag = Array.Find(flags.Scannable, flag => flag.Name[2..].Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"--scan is '{name}', but it must be one of {string.Join(", ", flags.Scannable.Select(flag => flag.Name[2..]))}.");
        return (flag, low, high);
    }
}
