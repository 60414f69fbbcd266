using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.CaseControl;

/// <summary>Reads a table with a row for each person.</summary>
internal static class PeopleTable
{
    public static IReadOnlyList<Exposure> Read(Table table, PeopleColumns columns)
    {
        (Column setColumn, Column caseColumn) = (table[columns.Set], table[columns.Case]);
        IEnumerable<Column> named = columns.Exposures.Select(name => table[name]).Append(setColumn).Append(caseColumn);
        if (named.CountBy(column => column).FirstOrDefault(use => use.Value > 1).Key is { } twice)
        {
            throw new InputException(
                $"The column {SafeText.Quote(twice.Name)} is named twice. The set, the case and each exposure need their own.");
        }

        foreach (Column column in columns.Covariates.Concat(columns.Categories).Concat(columns.TrueExposures.Values)
            .Select(name => table[name]))
        {
            Require.That(
                column != setColumn && column != caseColumn,
                $"The column {SafeText.Quote(column.Name)} is "
                + $"{(column == setColumn ? "the identifier of the sets" : "what marks a case")}, "
                + "so it cannot also be a covariate or a true exposure.");
        }

        Require.That(table.RowCount > 0, $"{table.Name} has no rows below its header. Give a row for each person.");
        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        Variable Find(string name) => new(table[name].Name, [table[name]], rows);

        List<Finding> findings = [];
        Factor sets = setColumn.Required().Identifiers();
        bool?[] isCase = new Answers(findings).IsCase(Find(columns.Case), columns.CaseValue);
        if (Array.IndexOf(isCase, null) is >= 0 and var unknown)
        {
            throw caseColumn.Error(unknown, "a case or a control");
        }

        var roster = new SetRoster(
            table, sets.Codes, Array.ConvertAll(isCase, each => each == true),
            set => $"Set {SafeText.Quote(sets.Levels[set])} of {table.Name}");
        var variables = new PairColumns
        {
            Exposures = columns.Exposures,
            ExposedValues = columns.ExposedValues,
            Covariates = columns.Covariates,
            Categories = columns.Categories,
            TrueExposures = columns.TrueExposures,
            KeepBlankReports = columns.KeepBlankReports,
        };
        return new ExposureReader(roster, Find, variables, findings).Read();
    }
}
