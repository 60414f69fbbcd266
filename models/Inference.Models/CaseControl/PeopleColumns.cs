namespace Inference.Models.CaseControl;

/// <summary>Which columns of a table with a row for each person hold what.</summary>
public sealed record PeopleColumns
{
    /// <summary>The column that names each person's matched set.</summary>
    public required string Set { get; init; }

    /// <summary>The column that tells cases from controls: 1/0, yes/no, true/false or case/control.</summary>
    public required string Case { get; init; }

    /// <summary>The exposure columns: 1/0, yes/no, true/false or exposed/unexposed. One with three or more numbers is graded.</summary>
    public required IReadOnlyList<string> Exposures { get; init; }

    /// <summary>For another coding of <see cref="Case"/>, the value that marks a case (<c>--case-value</c>).</summary>
    public string? CaseValue { get; init; }

    /// <summary>
    /// For an exposure with another coding, such as 1/2, the value that means exposed, or several between commas, by column
    /// (<c>--exposed</c>).
    /// </summary>
    public IReadOnlyDictionary<string, string> ExposedValues { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// What to adjust for: numbers, yes or no, or text, which is read as categories. An exposure that is also named here adjusts the
    /// others.
    /// </summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>
    /// Covariates whose numbers are codes. Each level is compared with the first. An exposure named here gets an odds ratio for each level.
    /// </summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>By exposure, the column of its true value, which is blank for those who were not validated.</summary>
    public IReadOnlyDictionary<string, string> TrueExposures { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// Whether people with a blank report count in the corrected fit even where nothing else calls for the model of people. With
    /// covariates, a true exposure or several cases in a set, they always do.
    /// </summary>
    public bool KeepBlankReports { get; init; }
}
