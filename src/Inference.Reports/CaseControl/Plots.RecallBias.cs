using Inference.Models.CaseControl;
using Inference.Reports.Charts;
using SkiaSharp;

namespace Inference.Reports;

// The plot of how much recall bias would overturn a matched study's result.
public static partial class Plots
{
    /// <summary>
    /// For each exposure, the corrected odds ratio over the cases' and the controls' sensitivity, with the lines where its interval reaches
    /// 1.
    /// </summary>
    /// <exception cref="InputException">Every exposure is graded.</exception>
    public static Figure RecallBias(CaseControlFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ExposureFit[] corrected = [.. fit.Exposures.Where(exposure => exposure.IsCorrected)];
        if (corrected.Length == 0)
        {
            throw new InputException("A graded exposure has no sensitivity, so this fit has no recall bias to plot.");
        }

        BiasMap first = corrected[0].MapBias();
        bool anyFaded = corrected.Any(exposure => exposure.MapBias().Points.Any(point => !point.FitsData));
        return new(
            "The odds ratio if the two sensitivities were known",
            "On the diagonal, cases and controls recall alike; above it, cases recall better. The specificity keeps its prior of "
            + $"{first.Specificity}{(first.CaseSpecificity is { } own ? $" ({own} for cases)" : "")}. "
            + (corrected.Any(exposure => exposure.MapBias().OddsRatioPrior != exposure.Data.OddsRatioPrior)
                ? "An odds-ratio prior that excludes 1 is left out, as it would settle the question by itself. "
                : "")
            + (anyFaded ? "Grey figures are at odds with the study's own data. " : "")
            + "These are approximate medians, by Laplace's method. Before you quote one, fit it with both sensitivities fixed.",
            corrected.Select(BiasChart))
        { Columns = corrected.Length > 1 ? 2 : 1 };
    }

    /// <summary>
    /// The pieces of the line on which a grid's values cross a level, in the grid's own coordinates, with NaN between pieces.
    /// </summary>
    internal static List<(double X, double Y)> Contour(Func<int, int, double> value, int count, double level)
    {
        // The grid gains a border half a cell wide, so that the line runs to the edge of the outer cells. The border repeats their values:
        // carrying a slope on could draw a line beside cells that are all on one side.
        double Place(int i) => Math.Clamp(i, -0.5, count - 0.5);
        (double X, double Y, double Above) Corner(int x, int y) =>
            (Place(x), Place(y), value(Math.Clamp(x, 0, count - 1), Math.Clamp(y, 0, count - 1)) - level);

        List<(double X, double Y)> line = [];
        for (int x = -1; x < count; x++)
        {
            for (int y = -1; y < count; y++)
            {
                (double X, double Y, double Above)[] corners = [Corner(x, y), Corner(x + 1, y), Corner(x + 1, y + 1), Corner(x, y + 1)];
                IEnumerable<(double, double)> crossings =
                    from side in corners.Zip([.. corners[1..], corners[0]])
                    where corners.All(corner => double.IsFinite(corner.Above)) && side.First.Above > 0 != side.Second.Above > 0
                    let share = side.First.Above / (side.First.Above - side.Second.Above)
                    select (double.Lerp(side.First.X, side.Second.X, share), double.Lerp(side.First.Y, side.Second.Y, share));
                line.AddRange(crossings.Chunk(2).SelectMany(piece => piece.Append((double.NaN, double.NaN))));
            }
        }

        return line;
    }

    internal static string BiasTitle(ExposureFit fit) => (fit.Data.OddsRatioPrior, fit.MapBias().OddsRatioPrior) switch
    {
        (null, _) => fit.Name,
        (_, null) => $"{fit.Name} without the prior",
        _ => $"{fit.Name} with the prior",
    };

    /// <summary>An odds ratio in three characters, which is what a cell holds on a narrow page.</summary>
    internal static string BiasFigure(double ratio) => ratio switch
    {
        >= 99.5 => ">99",
        < 0.995 => Format.Fixed(ratio, 2)[1..],
        _ => Format.Number(Math.Max(ratio, 1), 2),
    };

    private static Chart BiasChart(ExposureFit exposure)
    {
        BiasMap map = exposure.MapBias();
        int count = map.Sensitivities.Count;
        string[] labels = [.. map.Sensitivities.Select(value => Format.Fixed(100 * value, 0))];
        var chart = new Chart(
            Axis.Categories("Controls' sensitivity (%)", labels), Axis.Categories("Cases' sensitivity (%)", Enumerable.Reverse(labels)))
        {
            Title = BiasTitle(exposure),
            Height = 28 * count,
        };

        // Rows count from the top.
        BiasPoint At(int x, int y) => map.At(count - 1 - y, x);
        (int X, int Y)[] cells = [.. Enumerable.Range(0, count * count).Select(i => (i % count, i / count))];
        foreach ((int x, int y) in cells)
        {
            (SKColor fill, string legend) = At(x, y).Evidence switch
            {
                > BiasMap.Threshold => (Palette.Sky.WithOpacity(0.45), "95% interval above 1"),
                < -BiasMap.Threshold => (Palette.Orange.WithOpacity(0.4), "Interval below 1"),
                double.NaN => (Palette.White, "Could not be worked out"),
                _ => (Palette.Grid.WithOpacity(0.7), "Interval holds 1"),
            };
            chart.Box(x - 0.49, x + 0.49, y - 0.48, y + 0.48, fill, legend);
        }

        List<(double X, double Y)> line =
            [.. new[] { BiasMap.Threshold, -BiasMap.Threshold }.SelectMany(level => Contour((x, y) => At(x, y).Evidence, count, level))];
        if (line.Count > 0)
        {
            chart.Line(
                line.Select(point => point.X),
                line.Select(point => point.Y),
                Palette.Vermilion.WithOpacity(0.6),
                "Interval reaches 1",
                width: 3);
        }

        foreach ((int x, int y) in cells)
        {
            chart.Text(x, y, BiasFigure(At(x, y).OddsRatio), At(x, y).FitsData ? Palette.Ink : Palette.Grey);
        }

        return chart;
    }
}
