using Inference.Models.Tables;

namespace Inference.Models.CaseControl;

/// <summary>Reads the exposures of a matched study from a table. What was assumed on the way appears in the fit's warnings.</summary>
public static class CaseControlData
{
    /// <summary>Names that a counts table has, for <see cref="TableOptions.ExpectedColumns"/>.</summary>
    public static IReadOnlyList<string> CountsColumns { get; } = ["exposure", "n0_0", "n0_1", "n1_0", "n1_1", "or_lower", "or_upper"];

    /// <summary>
    /// Reads a row for each exposure: <c>exposure</c>, <c>n0_0</c> to <c>n0_M</c>, <c>n1_0</c> to <c>n1_M</c>, and optionally
    /// <c>or_lower</c> and <c>or_upper</c>. With a column <c>controls</c>, an exposure has a row for each size of set.
    /// </summary>
    public static IReadOnlyList<Exposure> FromCounts(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new CountsTable(table).Read();
    }

    /// <summary>Reads a row for each person. Sets may differ in size.</summary>
    /// <remarks>
    /// A person with a blank covariate is left out, and so is a set that then lacks a case or a control. For a blank exposure, see
    /// <see cref="PeopleColumns.KeepBlankReports"/>.
    /// </remarks>
    public static IReadOnlyList<Exposure> FromPeople(Table table, PeopleColumns columns)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(columns);
        return PeopleTable.Read(table, columns);
    }

    /// <summary>
    /// Reads a row for each pair, or each set of one case, with columns such as <c>case_smoker</c> and <c>control_smoker</c>.
    /// </summary>
    public static IReadOnlyList<Exposure> FromPairs(Table table, PairColumns? columns = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new PairsTable(table).Read(columns ?? new PairColumns());
    }

    /// <summary>Whether a table's columns are named as <see cref="FromPairs"/> expects, and it is no table of counts.</summary>
    public static bool HoldsPairs(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        return table.Find("n0_0", "n1_0") is null && new PairsTable(table).HasPairs;
    }
}
