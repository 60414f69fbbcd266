namespace Inference.Models.CaseControl;

/// <summary>Which columns of a table with a row for each person hold what.</summary>
public sealed record PeopleColumns
{
    /// <summary>The column that names each person's matched set.</summary>
    public required string Set { get; init; }

    /// <summary>The column that tells cases from controls: 1/0, yes/no, true/false or case/control.</summary>
    public required string Case { get; init; }

    /// <summary>The exposure columns: 1/0, yes/no, true/false or exposed/unexposed.</summary>
    public required IReadOnlyList<string> Exposures { get; init; }

    /// <summary>For another coding of <see cref="Case"/>, the value that marks a case (<c>--case-value</c>).</summary>
    public string? CaseValue { get; init; }

    /// <summary>For an exposure with another coding, such as 1/2, the value that means exposed, by column (<c>--exposed</c>).</summary>
    public IReadOnlyDictionary<string, string> ExposedValues { get; init; } = new Dictionary<string, string>();
}
