using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Reads a table with a row for each pair, or for each set of a case and its controls.</summary>
internal sealed class PairsTable
{
    private const int MostPairs = 1_000_000;

    private static readonly string[] CountNames = ["n", "count", "pairs", "sets", "freq", "frequency"];

    private readonly Table _table;
    private readonly (string Name, Column[] Columns)[] _found;

    public PairsTable(Table table)
    {
        _table = table;
        _found = [.. PairNames.Of(table).Where(each => !TellsWhoIsACase(each.Columns))];
    }

    public bool HasPairs => _found.Length > 0;

    public IReadOnlyList<Exposure> Read(PairColumns columns)
    {
        Require.That(_table.RowCount > 0, $"{_table.Name} has no rows below its header. Give a row for each pair.");
        List<Finding> findings = [];
        int[] rows = Rows(findings);
        columns = columns.Exposures.Count > 0 ? columns : columns with { Exposures = UsualExposures(columns, rows) };
        int members = Find(columns.Exposures[0], rows, null).Columns.Length;
        findings.AddRange(columns.Exposures.Select(name => Find(name, rows, members).Columns).Select(found => Found.Input(
            "row-for-each-pair",
            $"Each row of {_table.Name} was read as a matched set, with the case in {SafeText.Quote(found[0].Name)} and the "
            + $"{(members == 2 ? "control" : "controls")} in {Answers.List([.. found.Skip(1).Select(column => column.Name)])}.").AsNote()));

        int[] people = [.. Enumerable.Range(0, members * rows.Length)];
        var roster = new SetRoster(
            _table,
            Array.ConvertAll(people, person => person % rows.Length),
            Array.ConvertAll(people, person => person < rows.Length),
            set => Invariant($"The set in row {_table.RowNumber(rows[set])} of {_table.Name}"));
        return new ExposureReader(roster, name => Find(name, rows, members), columns, findings).Read();
    }

    // A table of people may have a column "control" that is 1 wherever "case" is 0.
    private bool TellsWhoIsACase(Column[] columns) =>
        _table.Columns.Count > 3 && columns is [{ Kind: ColumnKind.YesNo } first, { Kind: ColumnKind.YesNo } second]
        && PairNames.Words(first.Name) is [_] or ["is", _] && first.YesNo().Zip(second.YesNo()).All(pair => pair.First != pair.Second);

    private string[] UsualExposures(PairColumns columns, int[] rows)
    {
        Variable[] taken = [.. columns.Covariates.Concat(columns.Categories).Concat(columns.TrueExposures.Values)
            .Select(name => Find(name, rows, null, mayBeShared: true))];
        Variable[] free = [.. _found.Select(each => new Variable(each.Name, each.Columns, rows)).Where(each => !taken.Any(each.IsSameAs))];
        string[] names = [.. free.Where(each => free.Length == 1 || Answers.TryUsualWords(each) is not null).Select(each => each.Name)];
        return names.Length > 0 ? names : throw new InputException(
            $"{_table.Name} has no pair of yes/no columns such as case_exposed and control_exposed. "
            + "Name them with --exposure CASE,CONTROL.");
    }

    /// <summary>The row of each pair. With a column of counts, a row stands for that many.</summary>
    private int[] Rows(List<Finding> findings)
    {
        if (_table.Find(CountNames) is not { Kind: ColumnKind.Number or ColumnKind.YesNo } column)
        {
            return [.. Enumerable.Range(0, _table.RowCount)];
        }

        // Such a column may as well number the rows.
        long[] counts = column.Counts();
        if (counts.Length > 4 && counts.Zip(counts.Skip(1)).All(pair => pair.Second > pair.First))
        {
            findings.Add(Found.Input(
                "row-for-each-pair",
                $"The column {SafeText.Quote(column.Name)} rises from row to row, so it was not read as a count of sets."));
            return [.. Enumerable.Range(0, _table.RowCount)];
        }

        Require.That(
            counts.Sum(count => (double)count) <= MostPairs,
            Invariant($"The column {SafeText.Quote(column.Name)} adds up to more than {MostPairs:N0} sets. Give them with --counts."));
        findings.Add(Found.Input(
            "row-for-each-pair",
            $"The column {SafeText.Quote(column.Name)} was read as the number of sets that each row stands for.",
            "If it is something else, rename it."));
        return [.. counts.SelectMany((count, row) => Enumerable.Repeat(row, (int)count))];
    }

    private Variable Find(string name, int[] rows, int? members, bool mayBeShared = false)
    {
        (string Name, Column[]? Columns) found = Array.Find(_found, each => Names.Key(each.Name) == Names.Key(name));
        Column[] columns = found.Columns ?? (_table.Find(name), name.Split(',', StringSplitOptions.TrimEntries)) switch
        {
            ({ } shared, _) when members is not null || mayBeShared => [.. Enumerable.Repeat(shared, members ?? 1)],
            (_, { Length: > 1 } listed) => Array.ConvertAll(listed, each => _table[each]),
            _ => throw new InputException(
                $"{_table.Name} has no columns of a case and a control for {SafeText.Quote(name)}. "
                + (HasPairs ? $"It has them for {Answers.List([.. _found.Select(each => each.Name)])}. " : "")
                + "Give the name that they share, or the columns themselves as CASE,CONTROL."),
        };
        return columns.Length == (members ?? columns.Length)
            ? new Variable(found.Columns is null ? name : found.Name, columns, rows)
            : throw new InputException(
                Invariant($"{SafeText.Quote(name)} has {columns.Length} columns in {_table.Name}, but the first exposure has {members}. ")
                + "Give each a column for the case and one for each control.");
    }
}
