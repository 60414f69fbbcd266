using System.Globalization;

namespace Inference.Results;

/// <summary>Works out from a table's column names which columns are sampler statistics and which make up each variable.</summary>
internal sealed class ColumnLayout
{
    /// <summary>Stan's names for the members of <see cref="Statistic"/>.</summary>
    public static readonly string[] StatisticNames =
        ["lp__", "accept_stat__", "stepsize__", "treedepth__", "n_leapfrog__", "divergent__", "energy__"];

    private readonly int[] _statisticColumns;
    private readonly List<int> _elementColumns = [];

    /// <param name="names">The columns' names.</param>
    /// <param name="declared">Variables that a file of ours describes. One is used only if the table still has all its columns.</param>
    public ColumnLayout(IReadOnlyList<string> names, IReadOnlyList<PosteriorVariable> declared)
    {
        if (names.GroupBy(name => name).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw new InputException($"Two columns are named {repeated.Key}. Give each its own name.");
        }

        Dictionary<string, int> unclaimed = names.Index().ToDictionary(column => column.Item, column => column.Index);
        List<string> all = [.. names];
        _statisticColumns = Array.ConvertAll(
            StatisticNames, name => all.FindIndex(other => name.Equals(other, StringComparison.OrdinalIgnoreCase)));
        foreach ((PosteriorVariable variable, string stem) in declared.Zip(StanNames.Stems(declared)))
        {
            if (StanNames.ColumnsOf(variable, stem).All(column => unclaimed.ContainsKey(column.Name)))
            {
                // Our own files spell a name such as "a b" as a_b, and say in a comment what it was.
                Variables.Add(variable.ReadAs(
                    [.. StanNames.ColumnsOf(variable, variable.Name).OrderBy(column => column.Element).Select(column => column.Name)]));
                foreach ((_, string name) in StanNames.ColumnsOf(variable, stem).OrderBy(column => column.Element))
                {
                    unclaimed.Remove(name, out int column);
                    _elementColumns.Add(column);
                }
            }
        }

        var groups = names.Select((name, column) => Parse(name, column))
            .Where(cell => unclaimed.ContainsKey(cell.Name) && !IsStatistic(cell.Name))
            .GroupBy(cell => cell.Stem);
        foreach (var group in groups)
        {
            Cell[] cells = [.. group];
            VariableKind kind = group.Key == "log_lik" ? VariableKind.LogLikelihood : VariableKind.Parameter;
            if (ShapeOf(cells) is { } shape)
            {
                cells = [.. cells.OrderBy(cell => RowMajorPlace(cell, shape))];
                Variables.Add(new PosteriorVariable(group.Key, shape, kind).ReadAs(Array.ConvertAll(cells, cell => cell.Name)));
                _elementColumns.AddRange(cells.Select(cell => cell.Column));
            }
            else
            {
                Variables.AddRange(cells.Select(cell => new PosteriorVariable(cell.Name, kind: kind)));
                _elementColumns.AddRange(cells.Select(cell => cell.Column));
            }
        }
    }

    public List<PosteriorVariable> Variables { get; } = [];

    public PosteriorChain ToChain(double[][] columns, int? maxDepth) => DrawTable.ToChain(
        statistic => _statisticColumns[(int)statistic] is >= 0 and int column ? columns[column] : default(ReadOnlyMemory<double>),
        [.. _elementColumns.Select(column => new ReadOnlyMemory<double>(columns[column]))],
        columns[0].Length,
        maxDepth);

    // int_time__ is what Stan's static HMC writes in place of the tree depth.
    private static bool IsStatistic(string name) =>
        name == "int_time__" || Approximation.Columns.Contains(name) || StatisticNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static Cell Parse(string name, int column)
    {
        int bracket = name.IndexOf('[', StringComparison.Ordinal);
        if (bracket > 0 && name.EndsWith(']'))
        {
            int[] inside = [.. name[(bracket + 1)..^1].Split(',').Select(ParseIndex)];
            return inside.Contains(-1) ? new Cell(name, column, name, []) : new Cell(name, column, name[..bracket], inside);
        }

        string[] parts = name.Split('.');
        int[] indices = [.. Enumerable.Reverse(parts[1..]).Select(ParseIndex).TakeWhile(index => index >= 0).Reverse()];
        string stem = string.Join('.', parts[..^indices.Length]);
        return stem.Length == 0 ? new Cell(name, column, name, []) : new Cell(name, column, stem, [.. indices.Select(index => index - 1)]);
    }

    private static int ParseIndex(string text) =>
        int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : -1;

    // Null unless the cells fill an array exactly. Bracketed indices from 1 fail this, and so keep the names that their owner knows.
    private static int[]? ShapeOf(Cell[] cells)
    {
        int rank = cells[0].Indices.Length;
        if (cells.Any(cell => cell.Indices.Length != rank || cell.Indices.Contains(-1)))
        {
            return null;
        }

        int[] shape = [.. Enumerable.Range(0, rank).Select(axis => cells.Max(cell => cell.Indices[axis]) + 1)];
        bool isFull = shape.Aggregate(1.0, (product, extent) => product * extent) == cells.Length
            && cells.DistinctBy(cell => RowMajorPlace(cell, shape)).Count() == cells.Length;
        return isFull ? shape : null;
    }

    private static int RowMajorPlace(Cell cell, int[] shape) =>
        Enumerable.Range(0, shape.Length).Aggregate(0, (place, axis) => (place * shape[axis]) + cell.Indices[axis]);

    private sealed record Cell(string Name, int Column, string Stem, int[] Indices);
}
