using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Counts matched sets from a table with a row for each person.</summary>
internal sealed class PeopleTable
{
    private const int MostListed = 6;

    private static readonly string[] CaseWords = ["case", "cases", "fall", "cas", "caso"];
    private static readonly string[] ControlWords = ["control", "controls", "ctrl", "kontrolle", "témoin", "controle", "controllo"];
    private static readonly string[] ExposedWords = ["exposed", "ever"];
    private static readonly string[] UnexposedWords = ["unexposed", "not exposed", "non-exposed", "nonexposed", "never"];

    private readonly Table _table;
    private readonly PeopleColumns _columns;
    private readonly List<Finding> _findings = [];

    public PeopleTable(Table table, PeopleColumns columns) => (_table, _columns) = (table, columns);

    public IReadOnlyList<Exposure> Read()
    {
        (Column setColumn, Column caseColumn) = (_table[_columns.Set], _table[_columns.Case]);
        Column[] exposures = [.. _columns.Exposures.Select(name => _table[name])];
        if (exposures.Append(setColumn).Append(caseColumn).CountBy(column => column).FirstOrDefault(use => use.Value > 1).Key is { } twice)
        {
            throw new InputException(
                $"The column {SafeText.Quote(twice.Name)} is named twice. The set, the case and each exposure need their own.");
        }

        if (_table.RowCount == 0)
        {
            throw new InputException($"{_table.Name} has no rows below its header. Give a row for each person.");
        }

        Factor sets = setColumn.Required().Identifiers();
        bool?[] isCase = Answers(caseColumn, _columns.CaseValue, CaseWords, ControlWords, "marks a case with --case-value");
        if (Array.IndexOf(isCase, null) is >= 0 and var unknown)
        {
            throw caseColumn.Error(unknown, "a case or a control");
        }

        CheckSets(sets, isCase);
        Dictionary<Column, string> values = ExposedValues(exposures);
        List<bool?[]> answers =
            [.. exposures.Select(
                c => Answers(c, values.GetValueOrDefault(c), ExposedWords, UnexposedWords, "means exposed with --exposed"))];
        Finding[] findings = [.. _table.Findings, .. _findings];
        return [.. exposures.Zip(
            answers, (column, exposed) => Count(column.Name, sets, isCase, exposed) with { ReadingFindings = findings })];
    }

    private static Exposure Count(string name, Factor sets, bool?[] isCase, bool?[] exposed)
    {
        var tallies = new (int? Case, int Controls, int ExposedControls)[sets.Levels.Count];
        for (int row = 0; row < exposed.Length; row++)
        {
            ref var set = ref tallies[sets.Codes[row]];
            if (exposed[row] is { } answer)
            {
                int report = answer ? 1 : 0;
                set = isCase[row] == true ? set with { Case = report } : (set.Case, set.Controls + 1, set.ExposedControls + report);
            }
        }

        var whole = Array.FindAll(tallies, set => set is { Case: not null, Controls: > 0 });
        List<MatchedCounts> groups = [];
        foreach (var size in whole.GroupBy(set => set.Controls))
        {
            int[] counts = new int[2 * (size.Key + 1)];
            foreach (var set in size)
            {
                counts[MatchedCounts.Cell(size.Key, set.Case!.Value, set.ExposedControls)]++;
            }

            groups.Add(new MatchedCounts(counts));
        }

        return new Exposure(name, groups)
        {
            PeopleLeftOut = exposed.Count(answer => answer is null),
            SetsLeftOut = tallies.Length - whole.Length,
        };
    }

    private static string List(IReadOnlyList<string> values) =>
        string.Join(", ", values.Take(MostListed).Select(SafeText.Quote)) + (values.Count > MostListed ? ", ..." : "");

    private Dictionary<Column, string> ExposedValues(Column[] exposures)
    {
        Dictionary<Column, string> values = [];
        foreach ((string name, string value) in _columns.ExposedValues)
        {
            if (!exposures.Contains(_table[name]) || !values.TryAdd(_table[name], value))
            {
                throw new InputException(
                    $"The exposed value for {SafeText.Quote(name)} is given twice, or that column is not one of the exposures.");
            }
        }

        return values;
    }

    private void CheckSets(Factor sets, bool?[] isCase)
    {
        int?[] caseRows = new int?[sets.Levels.Count];
        int[] controls = new int[sets.Levels.Count];
        for (int row = 0; row < isCase.Length; row++)
        {
            int set = sets.Codes[row];
            if (isCase[row] == false)
            {
                controls[set]++;
            }
            else if ((caseRows[set] ??= row) != row)
            {
                throw _table.Error(
                    row,
                    Invariant($"set {SafeText.Quote(sets.Levels[set])} has two cases, ")
                    + Invariant($"here and in row {_table.RowNumber(caseRows[set]!.Value)}. ") +
                    "Each set needs exactly one case: correct the set or the case column, "
                    + "or say which value marks a case with --case-value.");
            }
        }

        int largest = Array.IndexOf(controls, controls.Max());
        Limits.ControlsInSet.Check(controls[largest], $"Set {SafeText.Quote(sets.Levels[largest])} of {_table.Name}");
    }

    private bool?[] Answers(Column column, string? yesValue, string[] alsoYes, string[] alsoNo, string remedy)
    {
        if (yesValue is not null)
        {
            return Matches(column, yesValue);
        }

        try
        {
            return column.YesNo(alsoYes, alsoNo);
        }
        catch (InputException problem)
        {
            throw new InputException(
                $"{problem.Message} The column holds {List(column.Categories().Levels)}. If that is its coding, "
                + $"say which value {remedy}.", problem);
        }
    }

    private bool?[] Matches(Column column, string value)
    {
        bool?[] matches = column.Matches(value);
        Factor kinds = column.Categories();
        string place = $"{_table.Name}, column {SafeText.Quote(column.Name)}";
        if (!matches.Contains(true))
        {
            throw new InputException($"{place}: no row has the value {SafeText.Quote(value)}. The column holds {List(kinds.Levels)}.");
        }

        // A third value is often a code for "unknown".
        string[] others =
            [.. kinds.Codes.Where((code, row) => code >= 0 && matches[row] == false).Distinct().Order().Select(code => kinds.Levels[code])];
        if (others.Length > 1)
        {
            _findings.Add(Found.Input(
                "several-values-as-no",
                $"{place}: {SafeText.Quote(value)} was read as yes, and all of {List(others)} as no.",
                "Blank any that means unknown."));
        }

        return matches;
    }
}
