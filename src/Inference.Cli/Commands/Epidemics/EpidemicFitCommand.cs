using System.CommandLine;
using System.Globalization;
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
        new("COUNTS")
        {
            Description =
            "A table with a row for each date, week or numbered step, a row for each case, or a column for each date."
        };
    private readonly CountFlags layout = new();
    private readonly Option<CountKind?> observed = Flag.Choice<CountKind>(
        "--observed", "What is counted: the people ill at that time, new cases, or recoveries and deaths. [default: prevalence]");
    private readonly Option<double?> population = Flag.Number("--population", "The number at risk. [default: estimated]", "N");
    private readonly Option<double?> initial =
        Flag.Number("--initial", "The number infected a step before the first count. [default: estimated]", "N");
    private readonly Option<string?> reported =
        Flag.Text("--reported", "SHARE|estimate", "The share of cases that is counted. estimate needs --population. [default: 1]");

    private readonly Option<string[]> changes =
        Flag.Repeated("--change", "TIME", "A time from which transmission changed, as by control measures. Repeat the flag for more.");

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
            "inference epidemic fit weekly.csv --column cases --observed incidence --forecast 4 --out fit",
            "inference epidemic fit states.csv --column cases --cumulative --where state=Maine --to 2020-06-30 --change 2020-03-25")
    {
        Add(file);
        Array.ForEach<Option>([.. layout.All, observed, population, initial, reported, changes, forecast], Add);
        Array.ForEach([r0Prior, periodPrior, populationPrior, initialPrior], Add);
        ShowDefaults("2000; 4000 if the counts leave much open", "0.95; 0.99 if the counts leave much open");
    }

    protected override CommandOutput Fit(FitRun run)
    {
        Invocation call = run.Call;
        CountOptions where = layout.Options(call);
        Table table = Tables.Read(call, call.Get(file)!, CountFlags.ExpectedColumns(where));
        EpidemicCounts counts = EpidemicCounts.Read(table, where);
        call.Terminal.Notes(counts.Findings.Except(table.Findings));

        EpidemicFit fit = Epidemic.Fit(counts, OptionsOf(call, counts), run.Start());
        if (!call.Has(observed))
        {
            call.Terminal.Note(fit.Options.Observed == CountKind.Prevalence
                ? "The counts are taken as the people ill at each time. If they are new cases, add --observed incidence."
                : "The counts are taken as new cases. If they are deaths or recoveries, add --observed removals.");
        }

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
                ["fits"] = fit.Misfit is null,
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
        output.Text(fit.Headline(forTool: true)).Table(SummaryTable.Of(summary.Rows.Select(row => (row.Name, row)))).With(fit.Findings);
        if (fit.Options.Forecast == 0 || fit.Misfit is not null)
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
        ["steps_covered"] = point.StepsCovered,
        ["observed"] = Json.Number(point.Observed),
        ["expected"] = ToJson(point.Expected),
        ["predicted"] = ToJson(point.Predicted),
    };

    private static JsonObject ToJson(CountBand band) =>
        new() { ["lower"] = Json.Number(band.Lower), ["median"] = Json.Number(band.Median), ["upper"] = Json.Number(band.Upper) };

    private static double? Share(string? text) => text is null ? null
        : double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double share) ? share / Scale(text)
        : throw new InputException($"--reported is {SafeText.Quote(text)}, but it must be a share such as 0.2, or estimate.");

    private static double Scale(string share) => share.EndsWith('%') ? 100 : 1;

    private EpidemicOptions OptionsOf(Invocation call, EpidemicCounts counts)
    {
        EpidemicOptions defaults = call.Get(observed) is { } kind ? new() { Observed = kind } : new();
        bool estimatesShare = "estimate".Equals(call.Get(reported), StringComparison.OrdinalIgnoreCase);
        return defaults with
        {
            Reported = estimatesShare ? null : Share(call.Get(reported)),
            EstimateReported = estimatesShare,
            Changes = [.. call.Get(changes)!.Select(counts.StepOf)],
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
