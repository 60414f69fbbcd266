using Inference.Models.RiskRatio;
using Inference.Reports.Pages;
using Inference.Results;

namespace Inference.Reports;

// Reports of risk ratios and of their coverage.
public sealed partial class Report
{
    internal const int MostComparisonsPlotted = 60;

    /// <summary>The report of one risk ratio.</summary>
    public static Report For(RiskRatioEstimate result, ReportOptions? options = null) => For([result], options);

    /// <summary>The report of one or more risk ratios.</summary>
    public static Report For(IReadOnlyList<RiskRatioEstimate> results, ReportOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(results.Count);
        Finding[] findings =
        [
            .. results.SelectMany(
                result => result.Findings, (result, each) => result.Counts.Name is { } name ? each.After($"{name}: ") : each),
        ];
        var report = new Report(results.Count == 1 ? "Risk ratio" : "Risk ratios", options, Verdict.OfCalculation(
            "The intervals are computed, not simulated. They assume that events occur independently, at a steady rate in each group.",
            findings));
        var answers = new PageTable("Comparison", "Risk ratio", "Level", "Exact interval");
        var all = new PageTable(["Comparison", .. Enum.GetValues<IntervalMethod>().Select(Plots.MethodName)]);
        foreach ((int i, RiskRatioEstimate result) in results.Index())
        {
            string name = result.Counts.Name ?? Format.Count(i + 1);
            answers.Row(name, Format.Number(result.Estimate, 4), $"{Format.Short(100 * result.Level)}%",
                Plots.RatioRange(result.Intervals[IntervalMethod.Exact]));
            all.Row([name, .. result.Intervals.Values.Select(interval => (Cell)Plots.RatioRange(interval))]);
        }

        if (results is [var only])
        {
            report.AnswerWith(only);
        }
        else
        {
            report.Answer.Add(answers);
            Section section = report.Section("Intervals");
            if (results.Count > MostComparisonsPlotted)
            {
                section.Text($"The plot shows the first {Format.Count(MostComparisonsPlotted)} comparisons.");
            }

            section.Add(Plots.RiskRatioIntervals([.. results.Take(MostComparisonsPlotted)])).Add(all);
        }

        report.AddCounts([.. results.Select(result => result.Counts)], "Comparison");
        return report;
    }

    /// <summary>The report of a ratio that is common to some strata.</summary>
    public static Report For(PooledRiskRatio pooled, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(pooled);
        var report = new Report("Pooled risk ratio", options, Verdict.OfCalculation(
            "The intervals are computed, not simulated. They assume independent events, and one ratio in all strata.", pooled.Findings));
        string test = double.IsNaN(pooled.HomogeneityP)
            ? ""
            : $" The test that the strata share one ratio gives p = {Format.Number(pooled.HomogeneityP, 2)}.";
        report.Answer.Text($"The ratio that is common to the {Format.Count(pooled.Strata.Count, "stratum", "strata")} is "
                + $"{Format.Number(pooled.Estimate, 4)}. Ignoring the strata would give {Format.Number(pooled.Crude, 4)}.{test}")
            .Add(new PageTable("Method", "Risk ratio", $"{Format.Short(100 * pooled.Level)}% interval")
                .Row("Conditional, exact", Format.Number(pooled.Estimate, 4), Plots.RatioRange(pooled.ExactInterval))
                .Row("Mantel-Haenszel", Format.Number(pooled.MantelHaenszel, 4), Plots.RatioRange(pooled.MantelHaenszelInterval)));
        Section section = report.Section("Strata");
        if (pooled.Strata.Count > MostComparisonsPlotted)
        {
            section.Text($"The plot shows the first {Format.Count(MostComparisonsPlotted)} strata.");
        }

        section.Add(Plots.RiskRatioStrata(pooled));
        report.AddCounts(pooled.Strata, "Stratum");
        return report;
    }

    /// <summary>The report of a coverage study.</summary>
    public static Report For(CoverageStudy study, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        string basis = study.Options.Replicates is { } count
            ? $"Each setting has {Format.Count(count, "simulated study", "simulated studies")}, so its figures have Monte Carlo error."
            : "Each figure is a sum over both counts, with no Monte Carlo error.";
        var report = new Report("Coverage of intervals for a risk ratio", options, Verdict.OfCalculation(basis, study.Findings));
        var summary = new PageTable("Method", "Lowest coverage", "Mean coverage", "Highest coverage", "Most missing", "Most unbounded");
        foreach (IntervalMethod method in Enum.GetValues<IntervalMethod>())
        {
            MethodCoverage[] each = [.. study.Settings.Select(setting => setting.Methods[method])];
            double[] coverage = [.. each.Select(x => x.Coverage).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
            double[] figures = [coverage.Min(), coverage.Average(), coverage.Max(), each.Max(x => x.Missing), each.Max(x => x.Unbounded)];
            summary.Row([Plots.MethodName(method), .. figures.Select(share => (Cell)Format.Percent(share, 1))]);
        }

        report.Answer.Text($"How often {Format.Short(100 * study.Options.Level)}% intervals hold the true ratio, over "
            + $"{Format.Count(study.Settings.Count, "setting")}, in studies where both groups have an event:").Add(summary);
        report.Section("Coverage").Add(Plots.RiskRatioCoverage(study)).Add(EverySetting(study));
        CoverageOptions grid = study.Options;
        report.Run.Add("Level", Format.Short(grid.Level, 12))
            .Add("Person-times", List(grid.Times))
            .Add("Person-times of the unexposed", grid.UnexposedTimes is null ? "the same" : List(grid.UnexposedTimes))
            .Add("Rates", List(grid.Rates))
            .Add("Ratios", List(grid.Ratios));
        if (grid.Seed is { } seed)
        {
            report.Run.Add("Seed", seed.ToString(System.Globalization.CultureInfo.InvariantCulture));
        }

        return report;

        static string List(IEnumerable<double> values) => string.Join(", ", values.Select(value => Format.Short(value, 12)));
    }

    private static PageTable EverySetting(CoverageStudy study)
    {
        var table =
            new PageTable(
                "n1", "n0", "Rate", "Ratio", "Method", "Coverage", "Mean width", "Median width", "Overall", "Missing", "Unbounded")
            {
                FoldedAs = "Every setting",
                Caption = "The last three columns are shares of all studies. Overall coverage counts a missing interval as a miss.",
            };
        foreach (CoverageSetting at in study.Settings)
        {
            foreach ((IntervalMethod method, MethodCoverage x) in at.Methods)
            {
                table.Row(
                    Format.Short(at.ExposedTime), Format.Short(at.UnexposedTime), Format.Short(at.Rate), Format.Short(at.Ratio),
                    Plots.MethodName(method),
                    Format.Percent(x.Coverage, 2), Format.Number(x.MeanWidth, 4), Format.Number(x.MedianWidth, 4),
                    Format.Percent(x.OverallCoverage, 2), Format.Percent(x.Missing, 2), Format.Percent(x.Unbounded, 2));
            }
        }

        return table;
    }

    private void AddCounts(IReadOnlyList<EventCounts> rows, string heading)
    {
        var data = new PageTable(heading, "Exposed events", "Exposed time", "Unexposed events", "Unexposed time");
        foreach ((int i, EventCounts counts) in rows.Index())
        {
            data.Row(counts.Name ?? Format.Count(i + 1), Format.Count(counts.ExposedEvents), Format.Short(counts.ExposedTime, 12),
                Format.Count(counts.UnexposedEvents), Format.Short(counts.UnexposedTime, 12));
        }

        Section("Data").Add(data);
        Run.AddData(rows.SelectMany(x => new[] { x.ExposedEvents, x.ExposedTime, x.UnexposedEvents, x.UnexposedTime }));
    }

    private void AnswerWith(RiskRatioEstimate result)
    {
        string level = $"{Format.Short(100 * result.Level)}%";
        RatioInterval exact = result.Intervals[IntervalMethod.Exact]!.Value;
        Answer.Text(double.IsNaN(result.Estimate)
            ? "Neither group had an event, so there is no estimate."
            : $"The risk ratio of the exposed to the unexposed is {Format.Number(result.Estimate, 4)}. Its exact {level} interval is "
                + $"{Plots.RatioRange(exact)}, which {(exact.Lower <= 1 && exact.Upper >= 1 ? "includes" : "excludes")} equal rates.");
        var table = new PageTable("Method", $"Lower {level}", $"Upper {level}");
        foreach ((IntervalMethod method, RatioInterval? interval) in result.Intervals)
        {
            table.Row(
                Plots.MethodName(method), Format.Number(interval?.Lower ?? double.NaN, 5), Format.Number(interval?.Upper ?? double.NaN, 5));
        }

        Section("Intervals").Add(Plots.RiskRatioIntervals(result)).Add(table);
    }
}
