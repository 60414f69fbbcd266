using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Reads a table whose column n{l}_{m} counts the sets in which the case reports l and m controls report the exposure.</summary>
internal sealed class CountsTable
{
    private readonly Table _table;
    private readonly Column _names;
    private readonly Column? _controls, _lower, _upper;
    private readonly Column[] _cells;
    private readonly int _mostControls;

    public CountsTable(Table table)
    {
        _table = table;
        _mostControls = Enumerable.Range(0, table.Columns.Count + (int)Limits.ControlsInSet.Maximum)
            .LastOrDefault(m => table.Find(NameOf(0, m), NameOf(1, m)) is not null, -1);
        if (_mostControls < 0)
        {
            throw new InputException(
                $"{table.Name} has no columns n0_0, n0_1, ... of counts. If it has a row for each person, " +
                $"name its columns with --set, --case and --exposure. If it has a row for each pair, give --exposure CASE,CONTROL. "
                + $"Its columns are {Names.List([.. table.Columns.Select(c => c.Name)])}.");
        }

        _mostControls = Math.Max(_mostControls, 1);
        Limits.ControlsInSet.Check(_mostControls, $"The largest set of {table.Name}");
        _cells = [.. Enumerable.Range(0, 2 * (_mostControls + 1))
            .Select(c => table[NameOf(c / (_mostControls + 1), c % (_mostControls + 1))])];
        _names = table["exposure"];
        _controls = table.Find("controls");
        if (table.Find("or_lower", "or_upper") is not null)
        {
            (_lower, _upper) = (table["or_lower"], table["or_upper"]);
        }
    }

    public IReadOnlyList<Exposure> Read()
    {
        if (_table.RowCount == 0)
        {
            throw new InputException($"{_table.Name} has no rows below its header. Give a row for each exposure.");
        }

        MatchedCounts[] counts = ReadCounts();
        PriorRange?[] priors = ReadPriors();
        int[] codes = _names.Categories().Codes;
        if (Array.IndexOf(codes, -1) is >= 0 and var unnamed)
        {
            throw _names.Error(unnamed, "the name of an exposure");
        }

        string?[] names = _names.Texts();
        Finding[] findings = [.. _table.Findings, .. UnusedColumns()];
        return [.. Enumerable.Range(0, _table.RowCount).GroupBy(row => codes[row]).Select(rows => Join([.. rows]))];

        Exposure Join(int[] rows)
        {
            string name = names[rows[0]]!;
            if (rows.GroupBy(row => counts[row].Controls).FirstOrDefault(size => size.Count() > 1) is { } twice)
            {
                throw _table.Error(
                    twice.ElementAt(1),
                    Invariant($"{SafeText.Quote(name)} is in row {_table.RowNumber(twice.First())} too. Give each exposure one row, ") +
                    "or one for each size of set, with that size in a column 'controls'.");
            }

            PriorRange[] given = [.. rows.Select(row => priors[row]).OfType<PriorRange>().Distinct()];
            return given.Length > 1
                ? throw _table.Error(rows[^1], $"{SafeText.Quote(name)} has two odds-ratio priors, {given[0]} and {given[1]}. Keep one.")
                : AtRow(rows[0], () => new Exposure(name, [.. rows.Select(row => counts[row])])
                {
                    OddsRatioPrior = given.FirstOrDefault(),
                    ReadingFindings = findings,
                });
        }
    }

    private static string NameOf(int exposedCase, int exposedControls) => Invariant($"n{exposedCase}_{exposedControls}");

    private MatchedCounts[] ReadCounts()
    {
        long[]? sizes = _controls?.Counts();
        int?[][] values = Array.ConvertAll(_cells, column => column.Integers());
        var counts = new MatchedCounts[_table.RowCount];
        for (int row = 0; row < counts.Length; row++)
        {
            long controls = sizes?[row] ?? _mostControls;
            if (controls < 1 || controls > _mostControls)
            {
                throw _controls!.Error(row, Invariant($"the number of controls in each set, from 1 to {_mostControls}"));
            }

            // A blank is never taken for 0, nor for a smaller set: it could be either.
            List<int> cells = [];
            for (int cell = 0; cell < _cells.Length; cell++)
            {
                if (cell % (_mostControls + 1) <= controls)
                {
                    cells.Add(values[cell][row] is >= 0 and int count
                        ? count
                        : throw _cells[cell].Error(row, "a count (a whole number, 0 or more)"));
                }
                else if (values[cell][row] is not (null or 0))
                {
                    throw _cells[cell].Error(row, Invariant($"a blank, since this row's sets have only {controls} controls"));
                }
            }

            counts[row] = AtRow(row, () => new MatchedCounts(cells));
        }

        return counts;
    }

    private PriorRange?[] ReadPriors()
    {
        var priors = new PriorRange?[_table.RowCount];
        if (_lower is null || _upper is null)
        {
            return priors;
        }

        (double[] lower, double[] upper) = (_lower.Numbers(), _upper.Numbers());
        for (int row = 0; row < priors.Length; row++)
        {
            if (double.IsNaN(lower[row]) && double.IsNaN(upper[row]))
            {
                continue;
            }

            priors[row] = !(lower[row] > 0) ? throw _lower.Error(row, "the lower end of the odds-ratio prior, above 0")
                : upper[row] > lower[row] ? new PriorRange(lower[row], upper[row])
                : throw _upper.Error(row, Invariant($"the prior's upper end, above its lower end of {lower[row]}"));
        }

        return priors;
    }

    // A misspelt or_lower must not drop the prior in silence.
    private IEnumerable<Finding> UnusedColumns()
    {
        Column?[] used = [.. _cells, _names, _controls, _lower, _upper];
        string[] unused = [.. _table.Columns.Except(used).Where(c => c!.Name.Length > 0 && c.Kind == ColumnKind.Number)
            .Select(c => SafeText.Quote(c!.Name))];
        return unused.Length > 0 && _lower is null
            ? [Found.Input(
                "unused-column",
                $"{_table.Name} has numbers that were not used, in {string.Join(", ", unused.Take(5))}.",
                "A prior goes in or_lower and or_upper.")]
            : [];
    }

    private T AtRow<T>(int row, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (InputException problem)
        {
            throw _table.Error(row, problem.Message);
        }
    }
}
