using Inference.Models.CaseControl;
using Inference.Reports.Charts;
using SkiaSharp;

namespace Inference.Reports;

// Plots of a matched case-control study.
public static partial class Plots
{
    /// <summary>A forest plot of each exposure's prior and of all its estimates, on one log axis.</summary>
    public static Figure OddsRatios(CaseControlFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var names = new List<string>();
        var notes = new List<string>();
        var headings = new HashSet<int>();
        var rows = new List<(int Place, OddsRatioRow Row)>();
        foreach (ExposureFit exposure in fit.Exposures)
        {
            headings.Add(names.Count);
            names.Add(
                exposure.Name + (exposure.Data.Covariates is [_, ..] covariates ? $", adjusted for {Format.List(covariates, 4)}" : ""));
            notes.Add("");
            foreach (OddsRatioRow row in OddsRatioRow.PriorOf(exposure).Concat(OddsRatioRow.Of(exposure)))
            {
                rows.Add((names.Count, row));
                names.Add(row.Name);
                notes.Add(row.ToString());
            }
        }

        // One endless tail must not squeeze all the other rows together: beyond these limits an interval ends in an arrow.
        double[] estimates = [.. rows.Select(row => row.Row.Estimate).Where(value => value > 0 && double.IsFinite(value)), 1];
        double[] ends = [.. rows.SelectMany(row => new[] { row.Row.Lower, row.Row.Upper }).Where(value => value >= 0), .. estimates];
        double low = Math.Max(ends.Min(), estimates.Min() / 50) / 1.2, high = Math.Min(ends.Max(), estimates.Max() * 50) * 1.2;
        var across = Axis.Log("Odds ratio (log scale)", low, high);
        var chart = new Chart(across, Axis.Categories("", names) with { Notes = notes, Headings = headings }).VerticalRule(1);
        foreach ((int place, OddsRatioRow row) in rows)
        {
            (SKColor colour, Symbol symbol, string? legend) = row.Method switch
            {
                null => (Palette.Grey, Symbol.Ring, null),
                OddsRatioMethod.Classical => (Palette.Orange, Symbol.Square, "As reported, classical"),
                OddsRatioMethod.Bayesian => (Palette.Sky, Symbol.Circle, "As reported, Bayesian"),
                _ => (Palette.Blue, Symbol.Diamond, "Corrected for misreporting"),
            };
            chart.Interval(place, row.Lower, row.Estimate, row.Upper, colour, legend, symbol);
            if (row.Method == OddsRatioMethod.Classical && double.IsNaN(row.Lower))
            {
                string text = double.IsNaN(row.Estimate) ? "does not exist" : $"{Format.Number(row.Estimate)}, with no interval";
                chart.Tag(Math.Sqrt(low * high), place, text, Palette.Ink);
            }
        }

        return new(
            "Odds ratios with 95% intervals",
            "Right of the dashed line, the exposure is commoner among cases. Bayesian estimates are posterior medians. "
            + "An arrow marks an interval that runs past the axis.",
            chart);
    }

    /// <summary>
    /// For each exposure, a heat map of the corrected odds ratio over the 5 x 5 grid of priors for the reports' accuracy.
    /// </summary>
    /// <exception cref="InputException">The fit has one sensitivity and specificity, and so no grid.</exception>
    public static Figure AccuracyGrid(CaseControlFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        IReadOnlyList<SampledFit> grid = fit.Exposures.MaxBy(exposure => exposure.Grid.Count)!.Grid;
        return grid.Count <= 1
            ? throw new InputException("This fit has no grid to plot. Leave out the sensitivity and the specificity to get one.")
            : new(
                "The corrected odds ratio under each assumption about misreporting",
                "Each cell is the median of one fit, whose priors run from the lowest values shown to "
                + $"{Format.Short(grid[0].SensitivityPrior!.Upper)}. Darker is larger, on each exposure's own scale. "
                + "Where the colour is even, the assumption hardly moves the median.",
                fit.Exposures.Where(exposure => exposure.IsCorrected).Select(GridChart))
            { Columns = 3 };
    }

    private static Chart GridChart(ExposureFit exposure)
    {
        double[] specificities = [.. exposure.Grid.Select(cell => cell.SpecificityPrior!.Lower).Distinct().Order()];
        double[] sensitivities = [.. exposure.Grid.Select(cell => cell.SensitivityPrior!.Lower).Distinct().OrderDescending()];
        var chart = new Chart(
            Axis.Categories("Lowest specificity", specificities.Select(value => Format.Short(value))),
            Axis.Categories("Lowest sensitivity", sensitivities.Select(value => Format.Short(value))))
        { Title = exposure.Name, Height = 180 };

        // The colours span at least a factor of two, so that Monte Carlo noise does not pass for a pattern.
        double low = Math.Log(exposure.Grid.Min(cell => cell.OddsRatio.Median));
        double high = Math.Log(exposure.Grid.Max(cell => cell.OddsRatio.Median));
        double span = Math.Max(high - low, Math.Log(2));
        foreach (SampledFit cell in exposure.Grid)
        {
            int x = Array.IndexOf(specificities, cell.SpecificityPrior!.Lower);
            int y = Array.IndexOf(sensitivities, cell.SensitivityPrior!.Lower);
            SKColor fill = Palette.Shade(0.5 + ((Math.Log(cell.OddsRatio.Median) - ((low + high) / 2)) / span));
            string median = Format.Number(cell.OddsRatio.Median, cell.OddsRatio.Median switch { < 0.01 => 1, < 0.1 => 2, _ => 3 });
            chart.Box(x - 0.48, x + 0.48, y - 0.48, y + 0.48, fill).Text(x, y, median, Palette.TextOn(fill));
        }

        return chart;
    }
}
