using System.Text.Json;
using Inference.Models.RiskRatio;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of risk ratios.
public static partial class Plots
{
    /// <summary>The interval of each method, on a log axis.</summary>
    public static Figure RiskRatioIntervals(RiskRatioEstimate result)
    {
        ArgumentNullException.ThrowIfNull(result);
        string title = $"{Format.Short(100 * result.Level)}% intervals for the risk ratio";
        return RatioForest(
            result.Counts.Name is { } name ? $"{name}: {title}" : title,
            [.. result.Intervals.Select(method => (MethodName(method.Key), result.Estimate, method.Value))]);
    }

    /// <summary>One method's interval for each comparison, on a log axis.</summary>
    public static Figure RiskRatioIntervals(IReadOnlyList<RiskRatioEstimate> results, IntervalMethod method = IntervalMethod.Exact) =>
        RatioForest(
        $"Risk ratios with their {MethodName(method)} intervals",
        [.. results.Select((result, i) => (result.Counts.Name ?? Format.Count(i + 1), result.Estimate, result.Intervals[method]))]);

    /// <summary>The exact interval of each stratum, and the pooled ones below them.</summary>
    public static Figure RiskRatioStrata(PooledRiskRatio pooled)
    {
        ArgumentNullException.ThrowIfNull(pooled);
        return RatioForest(
            "The strata and their common ratio",
            [
                .. pooled.Strata.Take(Report.MostComparisonsPlotted).Select(each => PoissonRiskRatio.Estimate(each, pooled.Level))
                    .Select((each, i) => (each.Counts.Name ?? Format.Count(i + 1), each.Estimate, each.Intervals[IntervalMethod.Exact])),
                ("Pooled, exact", pooled.Estimate, pooled.ExactInterval),
                ("Pooled, Mantel-Haenszel", pooled.MantelHaenszel, pooled.MantelHaenszelInterval),
            ]);
    }

    /// <summary>Each method's coverage at every setting, against the expected events in the smaller group.</summary>
    public static Figure RiskRatioCoverage(CoverageStudy study)
    {
        ArgumentNullException.ThrowIfNull(study);
        double[] events = [.. study.Settings.Select(setting => Math.Min(setting.ExposedMean, setting.UnexposedMean))];
        double[] all = [.. study.Settings.SelectMany(setting => setting.Methods.Values, (_, method) => 100 * method.Coverage)];
        return new Figure(
            "Coverage by method",
            "Each dot is a setting. Below the dashed line, an interval holds the true ratio less often than it claims. "
                + "Studies in which a group has no event are left out.",
            Enum.GetValues<IntervalMethod>().Select(method =>
                new Chart(Axis.Log("Expected events, smaller group"), Axis.Linear("Coverage (%)")) { Title = MethodName(method) }
                    .Span([], all)
                    .HorizontalRule(100 * study.Options.Level, "Stated level")
                    .Points(events, study.Settings.Select(setting => 100 * setting.Methods[method].Coverage), Palette.Blue, size: 5)))
        { Columns = 3 };
    }

    internal static string MethodName(IntervalMethod method) => JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString());

    internal static string RatioRange(RatioInterval? interval) =>
        interval is { } ends ? Format.Range(ends.Lower, ends.Upper, 4) : "does not exist";

    private static Figure RatioForest(string title, (string Name, double Estimate, RatioInterval? Interval)[] rows)
    {
        Axis names = Axis.Categories("", rows.Select(row => row.Name)) with { Notes = [.. rows.Select(row => RatioRange(row.Interval))] };
        Chart chart = new Chart(Axis.Log("Risk ratio"), names).VerticalRule(1);
        foreach ((int i, (_, double estimate, RatioInterval? interval)) in rows.Index())
        {
            bool isShown = interval is not null && estimate > 0 && double.IsFinite(estimate);
            chart.Interval(i, interval?.Lower ?? double.NaN, isShown ? estimate : double.NaN, interval?.Upper ?? double.NaN, Palette.Blue);
        }

        return new Figure(
            title,
            "The dot is the estimate, and the dashed line is no effect. An arrow marks an interval that reaches 0 or has no upper end.",
            chart);
    }
}
