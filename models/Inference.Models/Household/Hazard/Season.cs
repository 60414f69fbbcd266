using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>S(t), the shape of the community's hazard, for each role. Arrays are indexed by day, and day 0 holds 0.</summary>
internal static class Season
{
    public static double[][] ForRoles(HouseholdOptions options, IReadOnlyList<string> roles, StudyCalendar calendar, List<Finding> findings)
    {
        if (options.Seasonality is not null)
        {
            return [.. roles.Select(role => FromSeries(ByRole.Entry(options.Seasonality, role), role, calendar))];
        }

        double[] shared = options.Surveillance is null
            ? [0, .. Enumerable.Repeat(1.0, calendar.Days)]
            : FromCounts(options.Surveillance, calendar, findings);
        return [.. roles.Select(_ => shared)];
    }

    private static double[] FromSeries(IReadOnlyList<double>? series, string role, StudyCalendar calendar)
    {
        int days = calendar.Shown(calendar.Days);
        Require.That(series is not null, $"seasonality has no series for the role \"{role}\". Add one, or one named \"default\".");
        Require.That(
            series!.Count >= days, Invariant($"The seasonality of the role \"{role}\" has {series.Count} days, but the study has {days}."));
        return [0, .. Enumerable.Repeat(series.ElementAtOrDefault(0), calendar.Shift), .. series.Take(days)];
    }

    private static double[] FromCounts(IReadOnlyList<SurveillanceCount> counts, StudyCalendar calendar, List<Finding> findings)
    {
        Require.That(
            calendar.Start is not null || counts.All(count => count.Date is null),
            "The surveillance counts have dates, but the tests have only a day_index. Give the date of day 1 with --start.");
        (int Day, double Cases)[] points =
        [
            .. counts.GroupBy(count => count.DayIndex ?? StudyCalendar.DayOf(count.Date!.Value, calendar.Start!.Value))
                .Select(day => (Key: day.Key + calendar.Shift, day.Average(count => count.Cases))).OrderBy(point => point.Key),
        ];
        findings.AddRange((counts as SurveillanceTable)?.Findings ?? []);
        if (points.Length < counts.Count)
        {
            findings.Add(Found.Input("surveillance", "The surveillance has several counts for one day. Their mean is used."));
        }

        if (points[^1].Day < 1 || points[0].Day > calendar.Days)
        {
            findings.Add(Found.Input(
                "surveillance",
                $"The surveillance runs from {calendar.Name(points[0].Day)} to {calendar.Name(points[^1].Day)}, wholly outside "
                + "the study, so the community's hazard is taken as constant.",
                "Check the study's start."));
        }

        double[] curve = new double[calendar.Days + 1];
        for (int day = 1, next = 0; day <= calendar.Days; day++)
        {
            while (next < points.Length && points[next].Day <= day)
            {
                next++;
            }

            (int Day, double Cases) left = points[Math.Max(next - 1, 0)], right = points[Math.Min(next, points.Length - 1)];
            double share = left.Day == right.Day ? 0 : ((double)day - left.Day) / ((double)right.Day - left.Day);
            curve[day] = left.Cases + (share * (right.Cases - left.Cases));
        }

        double largest = curve.Max();
        Require.That(
            largest > 0,
            $"The surveillance curve is 0 from {calendar.Name(1)} to {calendar.Name(calendar.Days)}, the whole study, "
            + "so the community could infect nobody. Check its dates and counts.");
        return Array.ConvertAll(curve, cases => cases / largest);
    }
}
