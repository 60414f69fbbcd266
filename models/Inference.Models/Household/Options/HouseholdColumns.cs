namespace Inference.Models.Household;

/// <summary>The columns of a table of tests. One that is not named here is looked for under its usual names.</summary>
public sealed record HouseholdColumns
{
    /// <summary>The household's id.</summary>
    public string? Household { get; init; }

    /// <summary>The person's id, which need be unique only within the household.</summary>
    public string? Person { get; init; }

    /// <summary>The person's role. With neither roles nor ages, everyone has one role.</summary>
    public string? Role { get; init; }

    /// <summary>
    /// The date or the day of the test. With a column of results for each visit: a pattern, or the date of day 0. With a row for each
    /// test, a pattern such as "day_*" takes the time from the column of the row's <see cref="Visit"/>, which may be in a joined table.
    /// </summary>
    public string? Time { get; init; }

    /// <summary>The number of a row's visit, where <see cref="Time"/> is a pattern.</summary>
    public string? Visit { get; init; }

    /// <summary>
    /// The test's result. For a table with a column for each visit, a pattern such as "pcr_day*", where * is the visit's number. That is
    /// its day, unless <see cref="Time"/> is a pattern too. COLUMN=A,B names the codes of a positive test; any other is negative.
    /// </summary>
    public string? Result { get; init; }

    /// <summary>Whether a blank result is a negative test. By default it is no test.</summary>
    public bool? BlankIsNegative { get; init; }

    /// <summary>Yes for the case through whom a household was recruited. COLUMN=VALUE names the value that marks them.</summary>
    public string? Index { get; init; }

    /// <summary>Ages, from which roles are made.</summary>
    public string? Age { get; init; }

    /// <summary>The age at which each band after the first starts. By default 18, which gives the roles child and adult.</summary>
    public IReadOnlyList<double>? AgeBands { get; init; }
}
