using Inference.Comparison.Samplers;
using ScottPlot;

namespace Inference.Comparison.Output;

/// <summary>Each sampler's speed on each case, as a median and a range on a log scale.</summary>
internal static class Chart
{
    private const MarkerShape Doubtful = MarkerShape.Eks;

    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly string[] s_colours =
        ["#0072B2", "#56B4E9", "#009E73", "#CC79A7", "#999999", "#E69F00", "#882255", "#000000", "#D55E00"];

    private static readonly MarkerShape[] s_shapes =
        [MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond,
            MarkerShape.FilledTriangleDown];

    public static void Save(Findings findings, string path)
    {
        using var plot = new Plot();
        CaseEntry[] cases = [.. findings.Cases.OrderBy(each => !each.InMean)
            .ThenByDescending(each => findings.Ratio(each.Name, DefaultSampler.DefaultName))];
        string[] samplers = [.. findings.Samplers.Where(sampler => sampler.Version is not null).Select(sampler => sampler.Name)];
        for (int row = 0; row < cases.Length; row += 2)
        {
            var band = plot.Add.VerticalSpan(-row - 0.5, -row + 0.5, Colors.Black.WithAlpha(0.05));
            band.LineWidth = 0;
        }

        List<double> ends = [];
        foreach ((int place, string sampler) in samplers.Index())
        {
            // A sampler looks the same whichever others are shown.
            int style = Contender.All.TakeWhile(each => each.Name != sampler).Count();
            var colour = Color.FromHex(s_colours[style % s_colours.Length]);
            MarkerShape shape = s_shapes[style % s_shapes.Length];
            AddToLegend(plot, sampler, shape, colour);
            foreach ((int row, CaseEntry posterior) in cases.Index())
            {
                if (findings.Speed(posterior.Name, sampler) is { Median: > 0 } speed)
                {
                    double y = -row + (0.8 * (0.5 - ((place + 0.5) / samplers.Length)));
                    double least = Math.Log10(speed.Least > 0 ? speed.Least : speed.Median), greatest = Math.Log10(speed.Greatest);
                    plot.Add.Line(least, y, greatest, y).Color = colour;
                    plot.Add.Marker(
                        Math.Log10(speed.Median), y, findings.IsDoubtful(posterior.Name, sampler) ? Doubtful : shape, 10, colour);
                    ends.AddRange(least, greatest);
                }
            }
        }

        AddToLegend(plot, "not converged", Doubtful, Colors.Black);
        int low = (int)Math.Floor(ends.DefaultIfEmpty().Min() - 0.1), high = (int)Math.Ceiling(ends.DefaultIfEmpty().Max() + 0.1);
        double[] powers = [.. Enumerable.Range(low, high - low + 1).Select(power => (double)power)];
        plot.Axes.Bottom.SetTicks(powers, Array.ConvertAll(powers, power => Markdown.Number(Math.Pow(10, power))));
        plot.Axes.Left.SetTicks(
            [.. cases.Select((_, row) => (double)-row)], [.. cases.Select(each => each.Name + (each.IsSimulated ? " (simulated)" : ""))]);
        plot.Axes.SetLimits(low, high + 0.3, 0.5 - cases.Length, 0.5);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 14;
        plot.Grid.YAxisStyle.IsVisible = false;
        plot.XLabel("least bulk ESS a second of processor time: median and range over the seeds", 15);
        plot.ShowLegend(Edge.Right);
        plot.SavePng(path, 1100, Math.Max(320, 90 + (cases.Length * (24 + (6 * samplers.Length)))));
    }

    private static void AddToLegend(Plot plot, string label, MarkerShape shape, Color colour) => plot.Legend.ManualItems.Add(
        new LegendItem
        {
            LabelText = label,
            MarkerShape = shape,
            MarkerSize = 10,
            MarkerFillColor = colour,
            MarkerLineColor =
            colour,
            MarkerLineWidth = 1
        });
}
