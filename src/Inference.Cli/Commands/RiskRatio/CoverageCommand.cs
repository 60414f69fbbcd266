using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.RiskRatio;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference risk-ratio coverage</c>: how well each kind of interval keeps its level.</summary>
internal sealed class CoverageCommand : ReportCommand
{
    private static readonly (string Key, Func<CoverageSetting, double> Value)[] SettingFields =
    [
        ("exposed_time", setting => setting.ExposedTime),
        ("unexposed_time", setting => setting.UnexposedTime),
        ("rate", setting => setting.Rate),
        ("ratio", setting => setting.Ratio),
        ("both_positive", setting => setting.BothPositive),
    ];

    private static readonly (string Key, Func<MethodCoverage, double> Value)[] MethodFields =
    [
        ("coverage", method => method.Coverage),
        ("coverage_se", method => method.CoverageError),
        ("mean_width", method => method.MeanWidth),
        ("mean_bounded_width", method => method.MeanBoundedWidth),
        ("median_width", method => method.MedianWidth),
        ("overall_coverage", method => method.OverallCoverage),
        ("missing", method => method.Missing),
        ("unbounded", method => method.Unbounded),
    ];

    private readonly Option<double[]?> time =
        Flag.Numbers("--time", "N,...", "Person-times of each group, one a setting. [default: 20,50,100]");
    private readonly Option<double[]?> unexposedTime = Flag.Numbers("--unexposed-time", "N,...", "Those of the unexposed, if they differ.");
    private readonly Option<double[]?> rate = Flag.Numbers("--rate", "X,...", "Rates among the unexposed. [default: 0.1,0.2,0.3,0.5]");
    private readonly Option<double[]?> ratio = Flag.Numbers("--ratio", "X,...", "True ratios. [default: 0.1,0.5,1,2,3]");
    private readonly Option<double?> level = Flag.Number("--level", "The level of the intervals. [default: 0.95]");
    private readonly Option<int?> replicates =
        Flag.Integer("--replicates", "Simulate this many studies instead of summing exactly.", least: 1);

    public CoverageCommand()
        : base(
            "coverage",
            "Work out each interval's coverage and width over a grid of settings.",
            "inference risk-ratio coverage --time 100 --rate 0.2 --ratio 1,2",
            "inference risk-ratio coverage --replicates 10000 --seed 1 --out coverage")
    {
        Array.ForEach<Option>([time, unexposedTime, rate, ratio, level, replicates, SeedFlag, ThreadsFlag], Add);
    }

    public override CommandOutput Run(Invocation call)
    {
        var defaults = new CoverageOptions();
        CoverageStudy study = CoverageStudy.Run(new CoverageOptions
        {
            Times = call.Get(time) ?? defaults.Times,
            UnexposedTimes = call.Get(unexposedTime),
            Rates = call.Get(rate) ?? defaults.Rates,
            Ratios = call.Get(ratio) ?? defaults.Ratios,
            Level = call.Get(level) ?? defaults.Level,
            Replicates = call.Get(replicates),
            Seed = call.Has(replicates) ? call.Seed : null,
            Threads = call.Threads,
        });
        call.OpenFolder()?.Write("coverage.csv", path => WriteCsv(path, study));
        call.WriteReport(options => Report.For(study, options), call.Get(PlotsFlag));

        string how = study.Options.Replicates is { } count
            ? $"from {Format.Count(count, "simulated study", "simulated studies")} a setting"
            : "by exact sums";
        return new CommandOutput
        {
            Json =
            {
                ["level"] = study.Options.Level,
                ["replicates"] = study.Options.Replicates,
                ["settings"] = Json.List(study.Settings, ToJson),
            },
        }.Text(
            $"Coverage of {100 * study.Options.Level:G10}% intervals, {how}. Coverage and widths are over the studies in which both groups "
            + "have an event. The last three columns are shares of all studies.").Table(ToTable(study)).With(study.Findings);
    }

    private static TextTable ToTable(CoverageStudy study)
    {
        var table = new TextTable(
            "n1", "n0", "rate", "ratio", "method", "coverage", "mean width", "median width", "overall", "missing", "unbounded")
        {
            LabelColumns = 5,
        };
        foreach (CoverageSetting setting in study.Settings)
        {
            foreach ((IntervalMethod method, MethodCoverage result) in setting.Methods)
            {
                table.Row(
                    $"{setting.ExposedTime}", $"{setting.UnexposedTime}", $"{setting.Rate}", $"{setting.Ratio}", Flag.Word(method),
                    Format.Fixed(result.Coverage, 4), Format.Number(result.MeanWidth, 5), Format.Number(result.MedianWidth, 5),
                    Format.Fixed(result.OverallCoverage, 4), Format.Fixed(result.Missing, 4), Format.Fixed(result.Unbounded, 4));
            }
        }

        return table;
    }

    private static JsonObject ToJson(CoverageSetting setting)
    {
        JsonObject json = Json.Map(SettingFields, field => field.Key, field => Json.Number(field.Value(setting)));
        json["methods"] = Json.Map(
            setting.Methods,
            method => Flag.Word(method.Key),
            method => Json.Map(MethodFields, field => field.Key, field => Json.Number(field.Value(method.Value))));
        return json;
    }

    private static void WriteCsv(string path, CoverageStudy study)
    {
        using var csv =
            CsvWriter.Create(path, [.. SettingFields.Select(field => field.Key), "method", .. MethodFields.Select(field => field.Key)]);
        foreach (CoverageSetting setting in study.Settings)
        {
            foreach ((IntervalMethod method, MethodCoverage result) in setting.Methods)
            {
                csv.WriteRow([.. SettingFields.Select(field => field.Value(setting)), Flag.Word(method),
                    .. MethodFields.Select(field => field.Value(result))]);
            }
        }
    }
}
