using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference;

// .NET data as expressions. A single bool does not convert, or a == b, which compares two objects, would pass for a condition.
public sealed partial class Expr
{
    /// <summary>A number as data.</summary>
    public static implicit operator Expr(double value) => Number(value);

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(double[] values) =>
        new(Nodes.Constant([.. values ?? throw new ArgumentNullException(nameof(values))]));

    /// <summary>A vector of whole numbers as data.</summary>
    public static implicit operator Expr(int[] values) => new(Nodes.Constant(Array.ConvertAll(values, value => (double)value)));

    /// <summary>A matrix of data. The values are copied.</summary>
    public static implicit operator Expr(double[,] values) => Rectangular<double>(values);

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(float[] values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(long[] values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(List<double> values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(List<int> values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(List<float> values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(List<long> values) => values.ToExpr();

    /// <summary>A vector of data, with 1 for true and 0 for false.</summary>
    public static implicit operator Expr(bool[] values) => values.ToExpr();

    /// <summary>A vector of data, with 1 for true and 0 for false.</summary>
    public static implicit operator Expr(List<bool> values) => values.ToExpr();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(ReadOnlySpan<double> values) => values.ToArray();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(Span<double> values) => values.ToArray();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(ReadOnlySpan<int> values) => values.ToArray();

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(Span<int> values) => values.ToArray();

    /// <summary>A matrix of data. The values are copied.</summary>
    public static implicit operator Expr(int[,] values) => Rectangular<int>(values);

    /// <summary>A matrix of data. The values are copied.</summary>
    public static implicit operator Expr(float[,] values) => Rectangular<float>(values);

    /// <summary>A matrix of data. The values are copied.</summary>
    public static implicit operator Expr(long[,] values) => Rectangular<long>(values);

    /// <summary>A matrix of data, with 1 for true and 0 for false.</summary>
    public static implicit operator Expr(bool[,] values) =>
        Fn.Reshape(values.Cast<bool>().ToExpr(), values.GetLength(0), values.GetLength(1));

    /// <summary>An array of data with three axes. The values are copied.</summary>
    public static implicit operator Expr(double[,,] values) => Rectangular<double>(values);

    /// <summary>An array of data with three axes. The values are copied.</summary>
    public static implicit operator Expr(int[,,] values) => Rectangular<int>(values);

    /// <summary>Data with a row for each inner array. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(double[][] values) => Jagged(values, row => row);

    /// <summary>Data with a row for each inner array. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(int[][] values) => Jagged(values, row => row);

    /// <summary>Data with a row for each inner array. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(float[][] values) => Jagged(values, row => row);

    /// <summary>Data with a row for each inner array. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(long[][] values) => Jagged(values, row => row);

    /// <summary>Data with a row for each inner array. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(bool[][] values) => Jagged(values, row => row);

    /// <summary>Data with three axes. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(double[][][] values) => Jagged(values, row => row);

    /// <summary>Data with three axes. The inner arrays must be of one length.</summary>
    public static implicit operator Expr(int[][][] values) => Jagged(values, row => row);

    /// <summary>The rows of a jagged array, one under another.</summary>
    internal static Expr Jagged<TRow>(IEnumerable<TRow> values, Func<TRow, Expr> convert)
    {
        ArgumentNullException.ThrowIfNull(values);
        Expr[] rows =
            [.. values.Select((row, i) => row is null ? throw new ModelException($"Row {i} of a jagged array is null.") : convert(row))];
        int odd = Array.FindIndex(rows, row => row.Shape != rows[0].Shape);
        return odd < 0
            ? new(Nodes.Constant(
                [.. rows.SelectMany(Support.ValuesOf)], Shape.Of([rows.Length, .. rows.Length == 0 ? [0] : rows[0].Shape.Sizes])))
            : throw new ModelException($"Row {odd} of a jagged array is {rows[odd].Shape}, but row 0 is {rows[0].Shape}. "
                + "For ragged groups, loop over them, or join them in one vector with an index of groups.");
    }

    private static Expr Rectangular<T>(Array values)
        where T : struct, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        ReadOnlySpan<T> cells =
            MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values)), values.Length);
        (double[] flat, int[] sizes) = (new double[cells.Length], new int[values.Rank]);
        for (int i = 0; i < flat.Length; i++)
        {
            flat[i] = double.CreateChecked(cells[i]);
        }

        for (int axis = 0; axis < sizes.Length; axis++)
        {
            sizes[axis] = values.GetLength(axis);
        }

        return new(Nodes.Constant(flat, Shape.Of(sizes)));
    }
}
