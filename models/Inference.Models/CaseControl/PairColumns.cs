namespace Inference.Models.CaseControl;

/// <summary>
/// What to read from a table with a row for each pair. A name is either what the case's and the controls' columns share, such as
/// <c>smoker</c> for <c>case_smoker</c> and <c>control_smoker</c>, or those columns between commas with the case's first.
/// </summary>
public sealed record PairColumns
{
    /// <summary>The exposures. By default, every yes or no that the case and its controls have columns for.</summary>
    public IReadOnlyList<string> Exposures { get; init; } = [];

    /// <inheritdoc cref="PeopleColumns.ExposedValues"/>
    public IReadOnlyDictionary<string, string> ExposedValues { get; init; } = new Dictionary<string, string>();

    /// <inheritdoc cref="PeopleColumns.Covariates"/>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <inheritdoc cref="PeopleColumns.Categories"/>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <inheritdoc cref="PeopleColumns.TrueExposures"/>
    public IReadOnlyDictionary<string, string> TrueExposures { get; init; } = new Dictionary<string, string>();

    /// <inheritdoc cref="PeopleColumns.KeepBlankReports"/>
    public bool KeepBlankReports { get; init; }
}
