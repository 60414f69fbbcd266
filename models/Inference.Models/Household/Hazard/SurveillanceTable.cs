using System.Collections.ObjectModel;
using Inference.Models.Tables;

namespace Inference.Models.Household;

/// <summary>Community counts from a table, with the doubts of reading it, which a fit or a simulation passes on.</summary>
internal sealed class SurveillanceTable : ReadOnlyCollection<SurveillanceCount>
{
    public SurveillanceTable(Table table)
        : base(Read(table)) => Findings = table.Findings;

    public IReadOnlyList<Finding> Findings { get; }

    private static SurveillanceCount[] Read(Table table)
    {
        Column column = table[Columns.Cases], time = table.Require(Columns.Date, Columns.Day);
        DateOnly?[]? dates = table.Find(Columns.Date)?.Dates();
        int?[]? days = dates is null ? time.Integers() : null;
        double[] cases = column.Numbers();
        if (Array.FindIndex(cases, count => count < 0) is >= 0 and int negative)
        {
            throw column.Error(negative, "a count of 0 or more");
        }

        int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => !double.IsNaN(cases[row]))];
        Require.That(rows.Length > 0, $"{table.Name} has no counts.");
        return [.. rows.Select(row => (dates?[row], days?[row]) is (null, null)
            ? throw time.Error(row, "the time of the count")
            : new SurveillanceCount { Date = dates?[row], DayIndex = days?[row], Cases = cases[row] })];
    }
}
