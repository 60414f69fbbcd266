namespace Inference.Models.Epidemics;

/// <summary>How a year's weeks are numbered. In both, week 1 is the first with four days in the year.</summary>
public enum WeekSystem
{
    /// <summary>Weeks from Monday to Sunday, by ISO 8601.</summary>
    Iso,

    /// <summary>Weeks from Sunday to Saturday, as the CDC and PAHO count them.</summary>
    Mmwr,
}

/// <summary>What a step with no row stands for.</summary>
public enum AbsentSteps
{
    /// <summary>Its count is not known.</summary>
    Missing,

    /// <summary>It had no cases.</summary>
    Zero,
}

/// <summary>Where a table has its counts and times, and which of them to fit.</summary>
public sealed record CountOptions
{
    /// <summary>The column of counts. A line list needs none, and where dates run across the columns it names a row.</summary>
    public string? Column { get; init; }

    /// <summary>
    /// The column of dates, weeks or step numbers, or several between commas, as "year,week" or "year,month,day". By default it is found.
    /// </summary>
    public string? Time { get; init; }

    /// <summary>For a table with a row for each case: the column of their dates, by which the rows are counted.</summary>
    public string? LineList { get; init; }

    /// <summary>The length of a step, in days or in the unit of the numbers. By default it is the spacing of the times.</summary>
    public double? Step { get; init; }

    /// <summary>Whether to sort rows that are out of order, rather than refuse them.</summary>
    public bool Sort { get; init; }

    /// <summary>Whether to add up rows with the same time, as of regions or age groups, rather than refuse them.</summary>
    public bool Sum { get; init; }

    /// <summary>Whether the counts are running totals, whose differences are to be fitted.</summary>
    public bool Cumulative { get; init; }

    /// <summary>The first time to fit, written as the table writes its times or as an ISO date.</summary>
    public string? From { get; init; }

    /// <summary>The last time to fit.</summary>
    public string? To { get; init; }

    /// <summary>What a step with no row stands for. By default it is missing, with a remark, but zero in a line list.</summary>
    public AbsentSteps? Absent { get; init; }

    /// <summary>How weeks are numbered. By default it is told from the columns' names and from which years have a week 53.</summary>
    public WeekSystem? Weeks { get; init; }
}
