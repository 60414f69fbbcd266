using System.Globalization;
using System.Text.RegularExpressions;

namespace Inference.Models.Epidemics;

/// <summary>Turns years and week numbers into days, and back.</summary>
internal static partial class Weeks
{
    [GeneratedRegex(
        @"^(?:(?<year>(?:1[5-9]|2[01])\d\d)(?:[ _./-]*(?<mark>k?w|wk|week|ew|se?)[ _.-]*|[ _./-]+|(?=\d\d$))"
        + @"(?<part>\d\d?)(?(mark)(?:-[17])?)"
        + @"|(?:(?<mark>k?w|wk|week|ew|se?)[ _.]*)?(?<part>\d\d?)[ ,_./-]+(?<year>(?:1[5-9]|2[01])\d\d))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ECMAScript)]
    private static partial Regex YearAndPart { get; }

    /// <summary>A year with a week or a month, as 2023-W42, 2023w42, 202342, 2023-10 or "KW 42/2023". Null for any other text.</summary>
    public static (int Year, int Part, bool IsMarkedAsWeek)? Parse(string text) =>
        YearAndPart.Match(text) is { Success: true } match && Number(match, "part") is >= 1 and <= 53 and var part
            ? (Number(match, "year"), part, match.Groups["mark"].Success)
            : null;

    public static int CountIn(int year, WeekSystem system) => (FirstDay(year + 1, 1, system) - FirstDay(year, 1, system)) / 7;

    /// <summary>The number of a week's first day. Week 1 is the one that holds the 4th of January.</summary>
    public static int FirstDay(int year, int week, WeekSystem system)
    {
        var fourth = new DateOnly(year, 1, 4);
        return fourth.DayNumber - (((int)fourth.DayOfWeek + (system == WeekSystem.Iso ? 6 : 0)) % 7) + (7 * (week - 1));
    }

    /// <summary>The numbers of the first and the last day of a week or, with no system, of a month.</summary>
    public static (int First, int Last) DaysOf(int year, int part, WeekSystem? system)
    {
        int first = system is { } weeks ? FirstDay(year, part, weeks) : new DateOnly(year, part, 1).DayNumber;
        return (first, first + (system is null ? DateTime.DaysInMonth(year, part) : 7) - 1);
    }

    /// <summary>The week that holds a day, as 2023-W42.</summary>
    public static string Label(int day, WeekSystem system)
    {
        day = Math.Clamp(day, 800, DateOnly.MaxValue.DayNumber - 800);
        int year = DateOnly.FromDayNumber(day).Year + 1;
        while (FirstDay(year, 1, system) > day)
        {
            year--;
        }

        return FormattableString.Invariant($"{year}-W{1 + ((day - FirstDay(year, 1, system)) / 7):00}");
    }

    /// <summary>
    /// The system in which all these weeks exist and leave the fewest gaps; between equals, the one that a name hints at.
    /// </summary>
    public static WeekSystem Choose((int Year, int Part)[] weeks, string names)
    {
        (int Year, int Part) first = weeks.Min(), last = weeks.Max();
        bool isAmerican =
            names.Contains("mmwr", StringComparison.OrdinalIgnoreCase) || names.Contains("epi", StringComparison.OrdinalIgnoreCase);
        return Enum.GetValues<WeekSystem>().MinBy(system => (
            weeks.Count(week => week.Part > CountIn(week.Year, system)),
            (FirstDay(last.Year, last.Part, system) - FirstDay(first.Year, first.Part, system)) / 7,
            isAmerican != (system == WeekSystem.Mmwr)));
    }

    private static int Number(Match match, string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
}
