using Inference.Models.Epidemics;
using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of epidemics.
public static partial class Plots
{
    /// <summary>Each class over time, the infected on a scale of their own, and the reproduction number.</summary>
    public static Figure Trajectory(Trajectory course)
    {
        ArgumentNullException.ThrowIfNull(course);
        double total = course.Susceptible[0] + course.Infected[0] + (course.Recovered?[0] ?? 0);
        string unit = Math.Abs(total - 1) < 1e-6 ? "Share" : "People";
        var everyone = new Chart(Axis.Linear("Time"), Axis.Linear(unit, 0));
        var infected =
            new Chart(Axis.Linear("Time"), Axis.Linear($"{unit} infected", 0)) { Height = course.Recovered is null ? null : 170 };
        everyone.Line(course.Times, course.Susceptible, Palette.Blue, "Susceptible")
            .Line(course.Times, course.Recovered ?? [], Palette.Green, "Recovered");
        Chart[] charts = course.Recovered is null ? [infected] : course.Infected.Max() < 0.1 * total ? [everyone, infected] : [everyone];
        foreach (Chart chart in charts)
        {
            if (course.Latent is { } latent)
            {
                chart.Line(course.Times, latent, Palette.Purple, "Latent", dashed: true);
            }

            chart.Line(course.Times, course.Infected, Palette.Orange, "Infectious");
        }

        Chart spread = new Chart(Axis.Linear("Time"), Axis.Linear("Reproduction number")) { Height = 170 }
            .HorizontalRule(1).Line(course.Times, course.ReproductionNumber, Palette.Ink);
        return new Figure("The course of the epidemic", "The infection grows while its reproduction number is above the dashed line at 1.",
            [.. charts, spread]);
    }

    /// <summary>The counts, with the fitted curve, the band in which counts are expected, and the forecast.</summary>
    public static Figure EpidemicBand(EpidemicFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        (EpidemicCounts counts, IReadOnlyList<CountPrediction> points) = (fit.Counts, Shown(fit));
        double[] steps = [.. points.Select(point => point.Step)];
        string counted = fit.Options.Observed switch
        {
            CountKind.Prevalence => "People ill",
            CountKind.Incidence => "New infections in a step",
            _ => "Removals in a step",
        };
        IEnumerable<double> PerStep(Func<CountPrediction, double> value) => points.Select(point => value(point) / point.StepsCovered);
        CountPrediction[] seen = [.. points.Where(point => point.Observed is not null)];
        Chart chart = new Chart(Axis.Linear(counts.TimeName) with { Whole = true, TickText = counts.Label }, Axis.Linear(counted, 0))
            .Band(steps, PerStep(x => x.Predicted.Lower), PerStep(x => x.Predicted.Upper), Palette.Sky, "95% of counts", 0.3)
            .Band(steps, PerStep(x => x.Predicted.LowerQuartile), PerStep(x => x.Predicted.UpperQuartile), Palette.Blue,
            "50% of counts", 0.3)
            .Line(steps, PerStep(x => x.Expected.Median), Palette.Blue, "Fitted curve");
        foreach (double change in fit.Options.Changes)
        {
            chart.VerticalRule(change, "Transmission changes", Palette.Vermilion);
        }

        if (points.Any(point => point.IsForecast))
        {
            chart.VerticalRule(counts.Steps[^1], "Forecast begins");
        }

        return new Figure(
            "The counts and the fitted epidemic",
            "If the model suits the counts, about 19 in 20 lie in the wide band, scattered on both sides of the curve."
            + (seen.Any(point => point.StepsCovered != 1) ? " A count that covers several steps is shown as its average for one." : ""),
            chart.Points(
                counts.Steps, [.. seen.Select(point => point.Observed!.Value / point.StepsCovered)], Palette.Ink, counts.Name,
                size: seen.Length > 100 ? 3 : 6));
    }

    /// <summary>The posterior of each unknown of an epidemic fit, with its prior.</summary>
    public static Figure Density(EpidemicFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        const int Quantiles = 4000;
        return new Figure(
            "Posterior and prior densities",
            "Where each value probably lies. Where the dashed prior follows the posterior, the counts say little.",
            fit.Priors.Select(prior => DensityChart(
                prior.Key,
                new Sample(fit.Posterior.Draws(prior.Key)),
                new Sample([.. Enumerable.Range(0, Quantiles).Select(i => prior.Value.Quantile((i + 0.5) / Quantiles))]))))
        { Columns = 3 };
    }

    /// <summary>The drift model's long-run R0 against the vaccination rate.</summary>
    public static Figure R0ByVaccination(DriftAnalysis analysis)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        (double present, double critical) = (analysis.Model.VaccinationRate, analysis.CriticalVaccinationRate ?? 0);
        double reach = critical > 0 ? 3 * critical : 3 * WhereHalfway(rate => -analysis.R0WithVaccination(rate));
        double[] rates = Models.Epidemics.Trajectory.EvenTimes(Math.Min(Math.Max(reach, 1.2 * present), 1e29), 100);
        Chart chart = new Chart(Axis.Linear("Vaccination rate", 0), Axis.Linear("R0", 0))
            .HorizontalRule(1).Line(rates, rates.Select(analysis.R0WithVaccination), Palette.Blue)
            .Points([present], [analysis.R0], Palette.Ink, "This model", size: 9);
        if (critical > 0)
        {
            chart.VerticalRule(critical, $"Least rate that is enough, {Format.Number(critical)}", Palette.Green);
        }

        return new Figure(
            "R0 against the vaccination rate", "The infection dies out where the curve is below the dashed line at 1.", chart);
    }

    /// <summary>The drift model's R0 as immunity fades, with neither infection nor vaccination.</summary>
    public static Figure R0OverTime(DriftAnalysis analysis)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        double reach = Math.Max(4 * WhereHalfway(analysis.R0WithoutInfection), 1.5 * (analysis.InvasionTime ?? 0));
        double[] times = Models.Epidemics.Trajectory.EvenTimes(Math.Min(reach, 1e29), 60);
        return new Figure(
            "R0 as immunity fades",
            "With neither infection nor vaccination, drift alone raises R0. An epidemic can start once it is above the dashed line at 1.",
            new Chart(Axis.Linear("Time", 0), Axis.Linear("R0", 0)).HorizontalRule(1)
                .Line(times, times.Select(analysis.R0WithoutInfection), Palette.Blue));
    }

    /// <summary>The endemic level and the growth of swings about it, along a scan.</summary>
    /// <param name="scan">The scan.</param>
    /// <param name="parameter">The name of what was varied.</param>
    public static Figure StabilityScan(DriftScan scan, string parameter)
    {
        ArgumentNullException.ThrowIfNull(scan);
        Chart[] charts =
        [
            Along("Endemic number infected", point => point.Endemic?.Infected ?? 0),
            Along("Growth rate of swings", point => point.Endemic?.LeadingRoot.Real ?? double.NaN).HorizontalRule(0),
        ];
        return new Figure(
            "The endemic state along the scan", "Swings die out where their growth rate is below 0, and persist where it is above.", charts)
        {
            Columns = 2,
        };

        Chart Along(string label, Func<ScanPoint, double> value)
        {
            double[] xs = [.. scan.Points.Select(point => point.Value)], ys = [.. scan.Points.Select(value)];
            Chart chart =
                new Chart(Axis.Linear(parameter), Axis.Linear(label)).Line(xs, ys, Palette.Blue).Points(xs, ys, Palette.Blue, size: 4);
            return scan.Thresholds.Aggregate(
                chart, (marked, change) => marked.VerticalRule(change.Value, "The outcome changes", Palette.Vermilion));
        }
    }

    /// <summary>A model that plainly does not fit gives no forecast.</summary>
    internal static CountPrediction[] Shown(EpidemicFit fit) =>
        [.. fit.Predictions.Where(point => fit.Misfit is null || !point.IsForecast)];

    // The power of two by which a rising function has gone half its way, or 1 if it is level.
    private static double WhereHalfway(Func<double, double> rising)
    {
        double middle = (rising(0) + rising(1e20)) / 2;
        return rising(0) < middle
            ? Enumerable.Range(-15, 75).Select(power => Math.ScaleB(1, power)).FirstOrDefault(x => rising(x) >= middle, 1)
            : 1;
    }
}
