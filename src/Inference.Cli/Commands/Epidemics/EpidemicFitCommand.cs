using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Epidemics;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference epidemic fit</c>: the Kermack-McKendrick model fitted to a series of counts.</summary>
internal sealed class EpidemicFitCommand : FitCommand
{
    private readonly Argument<string> file =
        new("COUNTS") { Description = "A table with a row for each date or numbered step, the earliest first." };
    private readonly Option<string?> column = Flag.Text("--column", "NAME", "The column of counts.").AsRequired();
    private readonly Option<string?> time = Flag.Text("--time", "NAME", "The column of dates or step numbers. [default: found by itself]");
    private readonly Option<double?> step =
        Flag.Number("--step", "The length of a step. [default: the spacing of dates, or 1 for numbers]");
    private readonly Option<bool> sort = Flag.Switch("--sort", "Sort rows that are out of order, rather than refuse them.");
    private readonly Option<CountKind?> observed = Flag.Choice<CountKind>(
        "--observed", "What is counted: the people ill at that time, new cases, or recoveries and deaths. [default: prevalence]");
    private readonly Option<double?> population = Flag.Number("--population", "The number at risk. [default: estimated]", "N");
    private readonly Option<double?> initial =
        Flag.Number("--initial", "The number infected a step before the first count. [default: estimated]", "N");
    private readonly Option<int?> forecast = Flag.Integer("--forecast", "The steps to forecast beyond the last count. [default: 7]");
    private readonly Option<double[]?> r0Prior = PriorFlag("--r0-prior", "R0. [default: 0.46,8.7]");
    private readonly Option<double[]?> periodPrior = PriorFlag("--period-prior", "the infectious period, in steps. [default: 0.69,13]");
    private readonly Option<double[]?> populationPrior = PriorFlag("--population-prior", "the population.");
    private readonly Option<double[]?> initialPrior = PriorFlag("--initial-prior", "the number infected at the start.");

    public EpidemicFitCommand()
        : base(
            "fit",
            "Estimate R0, the infectious period, the peak and the final size from counts, and forecast.",
            "inference epidemic fit outbreak.csv --column ill --population 900 --initial 1",
            "inference epidemic fit weekly.csv --column cases --observed incidence --forecast 4 --out fit")
    {
        Add(file);
        Array.ForEach<Option>([column, observed, population, initial, forecast, time, step, sort], Add);
        Array.ForEach([r0Prior, periodPrior, populationPrior, initialPrior], Add);
        ShowDefaults("1000; 4000 if the counts show no growth", "0.9; 0.98 if the counts show no growth");
    }

    protected override CommandOutput Fit(FitRun run)
    {
        Invocation call = run.Call;
        string name = call.Get(column)!;
        Table table = Tables.Read(call, call.Get(file)!, [name, .. call.Get(time) is { } given ? [given] : EpidemicCounts.TimeColumnNames]);
        EpidemicCounts counts = EpidemicCounts.FromTable(table, name, call.Get(time), call.Get(step), call.Get(sort));
        if (!call.Has(observed))
        {
            call.Terminal.Note("The counts are taken as the people ill at each time. If they are new cases, add --observed incidence.");
        }

        EpidemicFit fit = Epidemic.Fit(counts, OptionsOf(call), run.Start());
        run.Keep(fit.Posterior);
        run.Folder?.Write("estimates.csv", fit.WriteEstimates);
        run.Folder?.Write("predictions.csv", fit.WritePredictions);
        run.Report(options => Report.For(fit, options));
        return Describe(fit);
    }

    private static Option<double[]?> PriorFlag(string name, string of) =>
        Flag.Numbers(name, "LOW,HIGH", $"A 95% prior range for {of}", count: 2);

    private static CommandOutput Describe(EpidemicFit fit)
    {
        Summary summary = fit.Posterior.Summary();
        (ParameterSummary peak, EpidemicCounts counts) = (summary["peak_time"], fit.Counts);
        var output = new CommandOutput
        {
            Json =
            {
                ["observed"] = Flag.Word(fit.Options.Observed),
                ["counts"] = counts.Counts.Count,
                ["step"] = counts.StepLength,
                ["parameters"] = Json.Map(summary.Rows, row => row.Name, Json.Summary),
                ["peak_at"] = new JsonObject
                {
                    ["lower"] = counts.Label(peak.Lower),
                    ["median"] = counts.Label(peak.Median),
                    ["upper"] = counts.Label(peak.Upper),
                },
                ["fitted"] = Json.List(fit.Predictions.Where(point => !point.IsForecast), ToJson),
                ["forecast"] = Json.List(fit.Predictions.Where(point => point.IsForecast), ToJson),
            },
        };
        output.Text(fit.ToString()).Table(SummaryTable.Of(summary.Rows.Select(row => (row.Name, row)))).With(fit.Findings);
        if (fit.Options.Forecast == 0)
        {
            return output;
        }

        var ahead = new TextTable(counts.TimeName, "forecast", "2.5%", "97.5%");
        foreach (CountPrediction point in fit.Predictions.Where(point => point.IsForecast))
        {
            ahead.Row(point.Label, Format.Fixed(point.Predicted.Median, 0), Format.Fixed(point.Predicted.Lower, 0),
                Format.Fixed(point.Predicted.Upper, 0));
        }

        return output.Table(ahead);
    }

    private static JsonObject ToJson(CountPrediction point) => new()
    {
        ["step"] = point.Step,
        ["at"] = point.Label,
        ["observed"] = Json.Number(point.Observed),
        ["expected"] = ToJson(point.Expected),
        ["predicted"] = ToJson(point.Predicted),
    };

    private static JsonObject ToJson(CountBand band) =>
        new() { ["lower"] = Json.Number(band.Lower), ["median"] = Json.Number(band.Median), ["upper"] = Json.Number(band.Upper) };

    private EpidemicOptions OptionsOf(Invocation call)
    {
        var defaults = new EpidemicOptions();
        return new EpidemicOptions
        {
            Observed = call.Get(observed) ?? defaults.Observed,
            Population = call.Get(population),
            Initial = call.Get(initial),
            Forecast = call.Get(forecast) ?? defaults.Forecast,
            R0Prior = Range(r0Prior),
            InfectiousPeriodPrior = Range(periodPrior),
            PopulationPrior = Range(populationPrior),
            InitialPrior = Range(initialPrior),
        };

        (double, double)? Range(Option<double[]?> flag) => call.Get(flag) is [var low, var high] ? (low, high) : null;
    }
}
