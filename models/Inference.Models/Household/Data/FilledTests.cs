using System.Collections;
using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Household;

/// <summary>A table of tests whose blank viral values have been filled in.</summary>
public sealed class FilledTests
{
    internal FilledTests(Table table, HouseholdOptions options)
    {
        var reader = new TestsReader(table, [], options);
        Require.That(reader.Rows.IsRowPerTest, $"{table.Name} does not have a row for each test, so it cannot be filled.");
        Column? dates = reader.Rows.Dates is null ? null : reader.Rows.TimeColumns[0];
        HouseholdTests tests = reader.Read();
        Column column = reader.Viral.Column ?? table[reader.Viral.Name];
        Scale = tests.Scale ?? options.ViralScale
            ?? throw new InputException($"{column.Name} holds no number to tell its scale from. Give --viral-scale.");
        Findings = tests.Findings;

        var people = tests.Participants.ToDictionary(
            person => (person.Household, person.Id), person => (Person: person, Episodes: EpisodeFinder.Find(person, reader.Calendar)));
        var curves = tests.Participants.Select(person => person.Role).Distinct()
            .ToDictionary(role => role, role => ViralCurve.ForFit(options.Curves, Scale, role));
        double limit = ViralCurve.DetectionLimit(Scale);
        double[] values = column.Numbers(ViralColumn.NothingFound);
        for (int row = 0; row < values.Length; row++)
        {
            (string household, string id, int day) = reader.Locate(row);
            if (!double.IsNaN(values[row]) || reader.Result(row) is not bool positive)
            {
                continue;
            }

            (Participant person, List<(int First, int Last)> episodes) = people[(household, id)];
            int episode = positive ? episodes.FindIndex(span => person.Days[span.First] <= day && day <= person.Days[span.Last]) : -1;
            double value = episode < 0 ? limit : curves[person.Role][day - person.Days[episodes[episode].First]];
            values[row] =
                Scale == ViralScale.Ct ? Math.Min(value, limit) : Scale == ViralScale.Copies && episode >= 0 ? Math.Pow(10, value) : value;
            (FromCurves, AtDetectionLimit) = episode < 0 ? (FromCurves, AtDetectionLimit + 1) : (FromCurves + 1, AtDetectionLimit);
        }

        Table =
            Table.FromColumns(table.Columns.Select(other => (other.Name, other == column ? values : Cells(table, other, other == dates))));
    }

    /// <summary>The same rows and columns, filled in.</summary>
    public Table Table { get; }

    /// <summary>The scale of the viral column.</summary>
    public ViralScale Scale { get; }

    /// <summary>How many values came from a curve: those of positive tests in an episode.</summary>
    public int FromCurves { get; }

    /// <summary>How many were set to the detection limit.</summary>
    public int AtDetectionLimit { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>How the table was read.</summary>
    public IReadOnlyList<string> Notes => Findings.Notes();

    /// <summary>What is doubtful about the table.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    // Dates are rewritten in ISO form, since the options that settled their order do not travel with the new table.
    private static IEnumerable Cells(Table table, Column column, bool holdsDates) =>
        holdsDates ? column.Dates() : Enumerable.Range(0, table.RowCount).Select(column.Text);
}
