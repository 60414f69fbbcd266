using Inference.Models.Household;
using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of when people were infected, and by whom.
public static partial class Plots
{
    private const double LeastLinkDrawn = 0.1;
    private const int DaysBetweenOutbreaks = 14;
    private const int MostOutbreaks = 4;

    /// <summary>A fit's infections by role over time, under the surveillance curve if there is one.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="binDays">The days in each bar.</param>
    public static Figure InfectionsByRole(HouseholdFit fit, int binDays = 7)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return InfectionsByRole(fit.WhoInfectedWhom().Infections, fit.SurveillanceCurve, fit.Roles, fit.Days, binDays);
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

    /// <summary>One household's tests and infections, with arrows for who probably infected whom.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="household">Its id; by default the one with the most spread between its members.</param>
    /// <param name="threshold">Links with a lower probability are not drawn.</param>
    public static Figure Timeline(HouseholdFit fit, string? household = null, double threshold = LeastLinkDrawn)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return Timeline(fit.Tests, fit.WhoInfectedWhom(), household, threshold);
    }

    /// <summary>One household's tests and infections, with arrows for who probably infected whom.</summary>
    /// <param name="tests">The study.</param>
    /// <param name="chains">Who infected whom in it.</param>
    /// <param name="household">Its id; by default the one with the most spread between its members.</param>
    /// <param name="threshold">Links with a lower probability are not drawn.</param>
    public static Figure Timeline(
        HouseholdTests tests, TransmissionChains chains, string? household = null, double threshold = LeastLinkDrawn)
    {
        ArgumentNullException.ThrowIfNull(tests);
        ArgumentNullException.ThrowIfNull(chains);
        household ??= Busiest(chains);
        IReadOnlyList<HouseholdTest> taken = tests.Of(household);
        Infection[] rows = [.. chains.Infections.Rows.Where(row => row.Household == household)];
        TransmissionLink[] links = [.. chains.Links(threshold).Where(link => link.Household == household)];
        List<(int First, int Last)> outbreaks = Outbreaks(rows);
        (int First, int Last)[] shown = outbreaks.Count > 0
            ? [.. outbreaks.Take(MostOutbreaks)]
            : [(taken.Min(test => test.Day), taken.Max(test => test.Day))];
        return new(
            $"Timeline of household {household}",
            "Each arrow runs from a source to the estimated day of an infection, and gives the chance that this was the source. "
            + $"Those under {Format.Short(100 * threshold)}% are not drawn."
            + (outbreaks.Count > shown.Length ? $" The household had {Format.Count(outbreaks.Count)} outbreaks; these came first." : ""),
            shown.Select(days => OutbreakChart(tests.Start, days, rows, taken, links)));
    }

    /// <summary>The household with the most expected infections from housemates; among equals, with the most of any kind.</summary>
    internal static string Busiest(TransmissionChains chains)
    {
        ILookup<string, double> spread = chains.Links().Where(link => link.Source is not null)
            .ToLookup(link => link.Household, link => link.Probability);
        return chains.Infections.Rows.GroupBy(row => row.Household)
            .MaxBy(home => (spread[home.Key].Sum(), home.Count(row => row.InfectionDay is not null)))!.Key;
    }

    private static Figure InfectionsByRole(
        InfectionTable infections, IReadOnlyList<double>? surveillance, IReadOnlyList<string> roles, int days, int binDays)
    {
        if (binDays < 1)
        {
            throw new InputException($"A bar cannot hold {Format.Count(binDays)} days. Give 1 or more.");
        }

        string bin = Format.Count(binDays, "day");
        Infection[] episodes = [.. infections.Rows.Where(row => row.InfectionDay is not null)];
        var chart = new Chart(Axis.Days(infections.Start), Axis.Linear($"Infections in {bin}", 0) with { Whole = true })
            .Span([1, Math.Max(days, binDays)], [1]);
        var heights = new Dictionary<double, int>();
        foreach ((int r, string role) in roles.Index())
        {
            foreach ((double index, int count) in
                episodes.Where(row => row.Role == role).CountBy(row => Math.Floor((row.InfectionDay!.Value - 1.0) / binDays)))
            {
                int below = heights.GetValueOrDefault(index);
                heights[index] = below + count;
                chart.Box(
                    0.5 + ((index + 0.05) * binDays), 0.5 + ((index + 0.95) * binDays), below, below + count, Palette.Series(r), role);
            }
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
            + (peak > 0 ? " The line is the community's surveillance curve; only its shape has meaning here." : ""),
            chart);
    }

    // Months may pass between a household's outbreaks, so each gets a chart of its own.
    private static List<(int First, int Last)> Outbreaks(Infection[] rows)
    {
        var outbreaks = new List<(int First, int Last)>();
        foreach (Infection episode in rows.Where(row => row.InfectionDay is not null).OrderBy(row => row.InfectionDay))
        {
            int first = episode.InfectionDay!.Value, last = episode.InfectiousEnd ?? first;
            if (outbreaks.Count > 0 && first <= outbreaks[^1].Last + DaysBetweenOutbreaks)
            {
                outbreaks[^1] = (outbreaks[^1].First, Math.Max(last, outbreaks[^1].Last));
            }
            else
            {
                outbreaks.Add((first, last));
            }
        }

        return outbreaks;
    }

    private static Chart OutbreakChart(
        DateOnly? start, (int First, int Last) days, Infection[] rows, IReadOnlyList<HouseholdTest> tests, TransmissionLink[] links)
    {
        Infection[] people = [.. rows.DistinctBy(row => row.Person)];
        double RowOf(string? person) => 1 + Array.FindIndex(people, row => row.Person == person);
        bool Shows(int? day) => day >= days.First - 2 && day <= days.Last + 2;
        Axis down = Axis.Categories("", people.Select(row => $"{row.Person} ({row.Role})").Prepend("Community"));
        var chart = new Chart(Axis.Days(start) with { Min = days.First - 2.5, Max = days.Last + 2.5 }, down)
        {
            Height = 46 * (people.Length + 1),
        };
        chart.Line([days.First - 2.5, days.Last + 2.5], [0, 0], Palette.Grey, width: 1);
        foreach (Infection episode in rows.Where(row => Shows(row.InfectionDay) && row.InfectiousEnd is not null))
        {
            double row = RowOf(episode.Person);
            chart.Box(
                episode.InfectionDay!.Value + 0.5,
                episode.InfectiousEnd!.Value + 0.5,
                row - 0.2,
                row + 0.2,
                Palette.Orange.WithOpacity(0.5),
                "Infectious");
        }

        foreach (bool positive in new[] { true, false })
        {
            HouseholdTest[] some = Selection.Spread([.. tests.Where(test => test.Positive == positive && Shows(test.Day))], 2000);
            chart.Points(
                some.Select(test => (double)test.Day),
                some.Select(test => RowOf(test.Person)),
                positive ? Palette.Ink : Palette.Grey,
                positive ? "Positive test" : "Negative test",
                positive ? Symbol.Circle : Symbol.Ring,
                positive ? 7 : 5);
        }

        // The less likely arrows into an infection start a little earlier or later in the day, so as not to be hidden.
        double[] leans = [0, 0.45, -0.45];
        (TransmissionLink Link, double Lean)[] arrows =
        [
            .. links.Where(link => Shows(link.Day)).GroupBy(link => (link.Target, link.Day))
                .SelectMany(
                    into => into.OrderByDescending(link => link.Probability).Select((link, rank) => (link, leans[rank % leans.Length]))),
        ];
        foreach ((TransmissionLink link, double lean) in arrows)
        {
            float width = 1 + (1.5f * (float)link.Probability);
            chart.Arrow(link.Day + lean, RowOf(link.Source), link.Day, RowOf(link.Target), Palette.Blue, "Source of infection", width);
        }

        foreach ((TransmissionLink link, double lean) in arrows.OrderByDescending(arrow => arrow.Link.Probability))
        {
            double from = RowOf(link.Source), rise = RowOf(link.Target) - from, along = 0.42 / Math.Abs(rise);
            bool shared = links.Count(
                other => (other.Source, other.Day) == (link.Source, link.Day) && (RowOf(other.Target) - from) * rise > 0) > 1;
            string chance = Format.Percent(link.Probability) + (shared ? $" to {link.Target}" : "");
            chart.Tag(link.Day + ((1 - along) * lean), from + (along * rise), chance, Palette.Blue);
        }

        return chart;
    }
}
