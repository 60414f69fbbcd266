using Inference.Models.Tables;

namespace Inference.Models.Household;

/// <summary>A column as the tests see it, perhaps from another table or with a row for several tests.</summary>
/// <param name="Column">The column.</param>
/// <param name="Rows">For each test, its row there, or -1 if it has none. Null if the rows are the tests.</param>
internal sealed record Field(Column Column, int[]? Rows = null)
{
    public int RowOf(int test) => Rows?[test] ?? test;

    public T[] Spread<T>(T[] values, T missing) => Rows is null ? values : Array.ConvertAll(Rows, row => row < 0 ? missing : values[row]);

    public Labels Categories() => Spread(Column.Categories());

    public Labels Identifiers() => Spread(Column.Required().Identifiers());

    /// <summary>The same column for tests that come from these rows.</summary>
    public Field For(int[]? rows) => rows is null ? this : new(Column, Array.ConvertAll(rows, RowOf));

    private Labels Spread(Factor factor) => new(Spread(factor.Codes, -1), factor.Levels);
}

/// <summary>A code for each row, which is -1 for a blank, and the text of each code.</summary>
internal sealed record Labels(int[] Codes, IReadOnlyList<string> Levels)
{
    public string? this[int row] => Codes[row] < 0 ? null : Levels[Codes[row]];

    public static Labels Same(int rows, string text) => new(new int[rows], [text]);
}
