using System.Runtime.CompilerServices;
using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>Operations on a vector, or on each row of a matrix, so that one formula serves both.</summary>
internal static class Rows
{
    private static readonly ConditionalWeakTable<Expr, PickedRows> s_picked = [];

    /// <summary>Notes that a matrix has the rows of a table at some indices, and returns it.</summary>
    public static Expr Picked(Expr matrix, Expr table, Expr index)
    {
        if (matrix.Rank == 2 && matrix.Rows > table.Rows)
        {
            s_picked.Add(matrix, new(table, index));
        }

        return matrix;
    }

    /// <summary>Where the rows of a matrix were picked from, if they are more than were there. Work on each row is then done there.</summary>
    public static PickedRows? OriginOf(Expr matrix) => matrix.Rank == 2 && s_picked.TryGetValue(matrix, out PickedRows? found) ? found : null;

    /// <summary>The length of a row.</summary>
    public static int Width(Shape shape) => shape.Rank == 2 ? shape.Columns : shape.Length;

    public static Shape WithWidth(Shape shape, int width) => shape.Rank == 2 ? Shape.Matrix(shape.Rows, width) : Shape.Vector(width);

    public static Expr Sums(Expr x) => OriginOf(x) is var (table, index) ? RowSums(table)[index] : x.Rank == 2 ? RowSums(x) : Sum(x);

    public static Expr Column(Expr x, int column) => x.Rank == 2 ? x[.., column] : x[column];

    public static Expr[] Columns(Expr x) => [.. Enumerable.Range(0, Width(x.Shape)).Select(column => Column(x, column))];

    public static Expr Slice(Expr x, Range columns) => x.Rank == 2 ? x[.., columns] : x[columns];

    /// <summary>A vector repeated down the rows of a matrix like the other one; anything else as it is.</summary>
    public static Expr Like(Expr x, Expr other) => x.Rank == 1 && other.Rank == 2 ? Repeat(x, other.Rows) : x;

    /// <summary>A number for each row, repeated along that row. A scalar stays as it is.</summary>
    public static Expr Along(Expr x, int width) => x.Rank == 0 ? x : Transpose(Repeat(x, width));

    /// <summary>Each row with a number put before it or after it.</summary>
    public static Expr Pad(Expr x, double value, bool atEnd)
    {
        if (x.Rank < 2)
        {
            return atEnd ? Concat(x, value) : Concat(value, x);
        }

        int width = x.Columns + 1, added = atEnd ? x.Columns : 0;
        Indices layout = Indices.From(x.Rows * width, i => i % width == added ? x.Length : i - i / width - (atEnd ? 0 : 1));
        return new(Nodes.Gather(Concat(Flatten(x), value).Node, layout, Shape.Matrix(x.Rows, width)));
    }

    /// <summary>The running sums along each row.</summary>
    public static Expr RunningSums(Expr x)
    {
        if (x.Rank < 2 || x.Length == 0)
        {
            return x.Rank < 2 ? CumulativeSum(x) : x;
        }

        int width = x.Columns;
        if (width <= 64)
        {
            double[] ones = [.. Enumerable.Range(0, width * width).Select(i => i / width <= i % width ? 1.0 : 0)];
            return MatMul(x, Reshape(ones, width, width));
        }

        // A product would cost the width squared, so one sum runs through all rows, and each row gives back what came before it.
        Expr through = Reshape(CumulativeSum(Flatten(x)), x.Rows, width);
        return through - Along(Concat(0, through[..^1, width - 1]), width);
    }

    /// <summary>From each row, the element that its index names. A vector serves every index.</summary>
    public static Expr Pick(Expr table, Expr index) => new(Nodes.Lookup(
        table.Node,
        (table.Rank < 2 ? index : index + Enumerable.Range(0, table.Rows).Select(row => row * table.Columns).ToArray()).Node));
}

/// <summary>The rows of a table at a vector of indices.</summary>
internal sealed record PickedRows(Expr Table, Expr Index);
