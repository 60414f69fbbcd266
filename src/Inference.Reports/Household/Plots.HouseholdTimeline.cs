using Inference.Models.Household;
using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// One household's tests, infections and links.
public static partial class Plots
{
    private const double LeastLinkDrawn = 0.1;
    private const int DaysBetweenOutbreaks = 14;
    private const int MostOutbreaks = 4;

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
        Infection[] possible = [.. chains.PossibleInfections.Where(row => row.Household == household && row.Probability >= threshold)];
        List<(int First, int Last)> outbreaks = Outbreaks(rows);
        (int First, int Last)[] shown = outbreaks.Count > 0
            ? [.. outbreaks.Take(MostOutbreaks)]
            : [(taken.Select(test => test.Day).DefaultIfEmpty(1).Min(), taken.Select(test => test.Day).DefaultIfEmpty(tests.Days).Max())];
        return new(
            $"Timeline of household {household}",
            "Arrows run from the likeliest sources to the estimated day of an infection, beside which stands the chance of each source. "
            + $"Those under {Format.Short(100 * threshold)}% are left out."
            + (possible.Length > 0 ? " A pale bar is an infection that is less likely than not; its sources add up to its chance." : "")
            + (outbreaks.Count > shown.Length ? $" The household had {Format.Count(outbreaks.Count)} outbreaks; these came first." : ""),
            shown.Select(days => OutbreakChart(tests.Start, days, [.. rows, .. possible], taken, links)));
    }

    /// <summary>The household with the most expected infections from housemates; among equals, with the most of any kind.</summary>
    internal static string Busiest(TransmissionChains chains)
    {
        ILookup<string, double> spread = chains.Links().Where(link => link.Source is not null)
            .ToLookup(link => link.Household, link => link.Probability);
        return chains.Infections.Rows.GroupBy(row => row.Household)
            .MaxBy(home => (spread[home.Key].Sum(), home.Count(row => row.InfectionDay is not null)))!.Key;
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
            Height = 50 * (people.Length + 1),
        };
        chart.Line([days.First - 2.5, days.Last + 2.5], [0, 0], Palette.Grey, width: 1);
        foreach (Infection episode in rows.Where(row => Shows(row.InfectionDay) && row.InfectiousEnd is not null))
        {
            (double row, bool isLikely) = (RowOf(episode.Person), !(episode.Probability < 0.5));
            chart.Box(
                episode.InfectionDay!.Value + 0.5,
                episode.InfectiousEnd!.Value + 0.5,
                row - 0.16,
                row + 0.16,
                Palette.Orange.WithOpacity(isLikely ? 0.5 : 0.15),
                isLikely ? "Infectious" : "Possibly infectious");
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

        AddLinks(chart, [.. links.Where(link => Shows(link.Day))], rows, RowOf);
        return chart;
    }

    /// <summary>
    /// Each of a day's arrows has a lane of its own, and each infection has one caption in its own row, so nothing piles up.
    /// </summary>
    private static void AddLinks(Chart chart, TransmissionLink[] links, Infection[] rows, Func<string?, double> rowOf)
    {
        const int MostNamed = 3;
        IEnumerable<TransmissionLink> drawn = links.GroupBy(link => (link.Target, link.Day)).SelectMany(
            into => into.OrderByDescending(link => link.Probability).Where((link, rank) => rank == 0 || link.Probability > 1.0 / 3));
        foreach (IGrouping<int, TransmissionLink> day in drawn.GroupBy(link => link.Day))
        {
            TransmissionLink[] lanes = [.. day.OrderByDescending(link => rowOf(link.Target)).ThenBy(link => rowOf(link.Source))];
            foreach ((int lane, TransmissionLink link) in lanes.Index())
            {
                double at = link.Day + ((lane - ((lanes.Length - 1) / 2.0)) * Math.Min(0.3, 0.95 / lanes.Length));
                chart.Arrow(
                    at,
                    rowOf(link.Source),
                    at,
                    rowOf(link.Target),
                    Palette.Blue,
                    "Source of infection",
                    0.6f + (2 * (float)link.Probability));
            }
        }

        foreach (IGrouping<(string Target, int Day), TransmissionLink> into in links.GroupBy(link => (link.Target, link.Day)))
        {
            IEnumerable<string> sources = into.OrderByDescending(link => link.Probability).Take(MostNamed)
                .Select(link => $"{link.Source ?? "community"} ({Format.Percent(link.Probability)})");
            double? chance = Array.Find(rows, row => (row.Person, row.InfectionDay) == into.Key)?.Probability;
            string from = chance < 0.995 ? $"{Format.Percent(chance.Value)} likely: from " : "from ";
            chart.Caption(into.Key.Day + 0.55, rowOf(into.Key.Target) - 0.34, from + string.Join(", ", sources), Palette.Blue);
        }
    }
}
