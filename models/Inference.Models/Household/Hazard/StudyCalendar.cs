using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A study's days, 1 to <paramref name="Days"/>, and the date of the first if it is known.</summary>
internal readonly record struct StudyCalendar(DateOnly? Start, int Days)
{
    /// <summary>
    /// What is added to a table's own days, which may start at 0, so that the first is 1. The start is the date of its own day 1.
    /// </summary>
    public int Shift { get; init; }

    /// <summary>A day as the user counts them.</summary>
    public int Shown(int day) => day - Shift;

    public static int DayOf(DateOnly date, DateOnly start) => date.DayNumber - start.DayNumber + 1;

    /// <summary>The day of a study's end, given as a date.</summary>
    public static int LastDay(DateOnly end, DateOnly? start)
    {
        Require.That(start is not null, "The study has an end date but no start. Give the date of day 1 with --start.");
        int days = DayOf(end, start!.Value);
        Require.That(days >= 1, Invariant($"A study cannot run from {start:O} to {end:O}. Check its start and end."));
        Limits.DaysSpanned.Check(days, Invariant($"The study from {start:O} to {end:O}"));
        return days;
    }

    /// <summary>The message for a test that falls outside the study.</summary>
    public string Outside(string person, int day) => $"A test of {person} is on {Name(day)}, "
        + (day < 1 ? $"before the study's start on {Name(1)}" : $"after the study's end on {Name(Days)}") + ". Correct one or the other.";

    /// <summary>A day for a message, with its date if that is known.</summary>
    public string Name(int day) => Start is { } start && start.DayNumber + (long)Shown(day) - 1 is >= 0 and <= 3_652_058
        ? Invariant($"day {Shown(day)} ({start.AddDays(Shown(day) - 1):O})")
        : Invariant($"day {Shown(day)}");
}
