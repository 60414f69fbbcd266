using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of what the posterior says.
public static partial class Plots
{
    private static Axis DensityAxis => Axis.Linear("Density", 0) with { Bare = true };

    /// <summary>The posterior density of each value, with its prior where the model can draw from that.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">Variables or elements; by default all, or the 12 that mix worst.</param>
    public static Figure Density(Posterior posterior, params IEnumerable<string> names)
    {
        string[] chosen = Selection.Names(posterior, names);
        Sample?[] priors = Array.ConvertAll(chosen, new PriorDraws(posterior).Of);
        bool none = priors.All(prior => prior is null);
        return new(
            none ? "Posterior densities" : "Posterior and prior densities",
            "Where each value probably lies." + (none
                ? ""
                : " The dashed line is what the declared priors say by themselves: where it follows the posterior, the data say little."),
            chosen.Zip(priors, (name, prior) => DensityChart(name, new Sample(posterior.Draws(name)), prior)))
        { Columns = 3 };
    }

    /// <summary>The median and the 95% interval of each value, with a chart for each vector or matrix.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">Variables or elements; by default all, or the 40 that mix worst.</param>
    public static Figure Intervals(Posterior posterior, params IEnumerable<string> names)
    {
        ParameterSummary[] rows = [.. Selection.Names(posterior, names, most: 40).Select(name => posterior.Summary()[name])];

        // Single values share an axis only with others of about their size.
        static double Size(ParameterSummary row) => Math.Max(Math.Abs(row.Lower), Math.Abs(row.Upper));
        double largest = rows.Where(row => !row.Name.EndsWith(']')).Select(Size).Where(double.IsFinite).Append(0).Max();
        (string Label, double Order) AxisOf(ParameterSummary row) =>
            row.Name.EndsWith(']') ? (row.Name.Split('[')[0], 0) : ("Value", Math.Floor(Math.Log(largest / Size(row), 20)));
        return new(
            "Medians and 95% intervals",
            "Each value lies within its line with a probability of 95%, given the model and the data.",
            rows.GroupBy(AxisOf).Select(group => IntervalChart(Axis.Linear(group.Key.Label), [.. group])));
    }

    private static Chart IntervalChart(Axis across, ParameterSummary[] rows)
    {
        var chart = new Chart(across, Axis.Categories("", rows.Select(row => row.Name)) with { Notes = [.. rows.Select(Format.Estimate)] });
        foreach ((int i, ParameterSummary row) in rows.Index())
        {
            chart.Interval(i, row.Lower, row.Median, row.Upper, Palette.Blue);
        }

        return chart;
    }

    private static Chart DensityChart(string name, Sample draws, Sample? prior)
    {
        string? legend = prior is null ? null : "Posterior";
        if (draws.Sorted.Length == 0)
        {
            return new Chart(Axis.Linear("Value"), DensityAxis) { Title = name, Height = 120 }.Span([0], [1])
                .Text(0, 0.5, "no finite draws");
        }

        if (draws.Min == draws.Max)
        {
            var spike = new Chart(draws.Axis("Value"), Percentages("Probability")) { Title = name, Height = 120 };
            return spike.Line([draws.Min, draws.Min], [0, 1], Palette.Blue, width: 4);
        }

        if (draws.IsCounts)
        {
            double[] values = Sample.Grid(draws.Min, draws.Max, (int)(draws.Max - draws.Min) + 1);
            var bars = new Chart(draws.Axis("Value"), Percentages("Probability")) { Title = name, Height = 120 };
            Array.ForEach(
                values, value => bars.Box(value - 0.4, value + 0.4, 0, draws.Share(value), Palette.Blue.WithOpacity(0.5), legend));
            return prior is null ? bars : bars.Points(values, values.Select(prior.Share), Palette.Ink, "Prior probability", Symbol.Ring);
        }

        bool logs = draws.NeedsLog || (prior is { NeedsLog: true } && draws.Min > 0 && draws.Max > 5 * draws.Min);
        var chart = new Chart(logs ? Axis.Log("Value (log scale)") : Axis.Linear("Value"), DensityAxis) { Title = name, Height = 120 };
        (draws, prior) = logs ? (Logs(draws)!, Logs(prior)) : (draws, prior);

        // The view is of the posterior, widened a little to show how the prior runs on; far outliers are left out of it.
        double low = draws.Quantile(0.001), high = draws.Quantile(0.999), room = 0.3 * (high - low);
        double[] at = prior is { Sorted.Length: > 0 }
            ? Sample.Grid(Math.Max(low - room, Math.Min(low, prior.Min)), Math.Min(high + room, Math.Max(high, prior.Max)))
            : Sample.Grid(low, high);
        double[] shown = logs ? Array.ConvertAll(at, Math.Exp) : at, heights = draws.Density(at);
        Filled(chart, shown, heights, legend);
        return prior is null ? chart : chart.Line(shown, prior.Density(at), Palette.Ink, "Prior", dashed: true, width: 1.3f);

        static Sample? Logs(Sample? sample) => sample is null ? null : new Sample(sample.Sorted.Select(value => Math.Log(value)));
    }

    private static Chart Filled(Chart chart, double[] at, double[] heights, string? legend) =>
        chart.Band(at, new double[at.Length], heights, Palette.Blue, legend, 0.35).Line(at, heights, Palette.Blue, width: 1.5f);
}
