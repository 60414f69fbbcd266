using Inference.Models.Household;
using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of when people were infected, and by whom.
public static partial class Plots
{
    /// <summary>A fit's infections by role over time, under the surveillance curve if there is one.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="binDays">The days in each bar.</param>
    public static Figure InfectionsByRole(HouseholdFit fit, int binDays = 7)
    {
        ArgumentNullException.ThrowIfNull(fit);
        TransmissionChains chains = fit.WhoInfectedWhom();
        return InfectionsByRole(
            chains.Infections, fit.SurveillanceCurve, fit.Roles, fit.Days, binDays, fit.Infections is null ? null : chains);
    }

    /// <summary>Infections by role over time, under the surveillance curve if there is one.</summary>
    /// <param name="infections">From a simulation, a fit or a file.</param>
    /// <param name="surveillance">The community's counts on days 1, 2, ..., on any scale.</param>
    /// <param name="binDays">The days in each bar.</param>
    public static Figure InfectionsByRole(InfectionTable infections, IReadOnlyList<double>? surveillance = null, int binDays = 7)
    {
        ArgumentNullException.ThrowIfNull(infections);
        return InfectionsByRole(
            infections, surveillance, [.. infections.Rows.Select(row => row.Role).Distinct()], surveillance?.Count ?? 1, binDays);
    }

    private static Figure InfectionsByRole(
        InfectionTable infections, IReadOnlyList<double>? surveillance, IReadOnlyList<string> roles, int days, int binDays,
        TransmissionChains? hidden = null)
    {
        if (binDays < 1)
        {
            throw new InputException($"A bar cannot hold {Format.Count(binDays)} days. Give 1 or more.");
        }

        string bin = Format.Count(binDays, "day");
        (string Role, int Day, double Count)[] episodes = hidden is null
            ? [.. infections.Rows.Where(row => row.InfectionDay is not null).Select(row => (row.Role, row.InfectionDay!.Value, 1.0))]
            : [.. hidden.InfectionsByDay().Select(day => (day.Key.Role, day.Key.Day, day.Value))];
        var chart = new Chart(Axis.Days(infections.Start), Axis.Linear($"Infections in {bin}", 0) with { Whole = true })
            .Span([1, Math.Max(days, binDays)], [1]);
        var heights = new Dictionary<double, double>();
        foreach ((int r, string role) in roles.Index())
        {
            foreach ((double index, double count) in episodes.Where(row => row.Role == role)
                .AggregateBy(row => Math.Floor((row.Day - 1.0) / binDays), 0.0, (sum, row) => sum + row.Count))
            {
                double below = heights.GetValueOrDefault(index);
                heights[index] = below + count;
                chart.Box(
                    0.5 + ((index + 0.05) * binDays), 0.5 + ((index + 0.95) * binDays), below, below + count, Palette.Series(r), role);
            }
        }

        foreach (double index in hidden is null ? [] : heights.Keys.ToArray())
        {
            (int first, double middle) = (1 + ((int)index * binDays), 0.5 + ((index + 0.5) * binDays));
            HouseholdFigure count = hidden!.InfectionsBetween(first, first + binDays - 1);
            chart.Line([middle, middle], [count.Lower, count.Upper], Palette.Grey, "95% interval", width: 1);
        }

        double peak = surveillance?.DefaultIfEmpty(0).Max() ?? 0, tallest = heights.Values.Append(1).Max();
        if (peak > 0)
        {
            int[] drawn = Selection.Spread(surveillance!.Count, 2000);
            chart.Line(
                drawn.Select(i => i + 1.0),
                drawn.Select(i => 1.1 * tallest * surveillance[i] / peak),
                Palette.Ink,
                "Surveillance (scaled)",
                width: 1.5f);
        }

        return new(
            "Infections by role",
            $"Each bar is {bin}, counted from the study's first."
            + (hidden is null ? "" : " Its height is the expected number of infections, whether or not a test caught them.")
            + (peak > 0 ? " The line is the community's surveillance curve; only its shape has meaning here." : ""),
            chart);
    }
}
