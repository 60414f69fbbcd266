using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>Functions that make, convert, join and slice containers.</summary>
internal static class Shaping
{
    public static void AddTo(FunctionTable t)
    {
        AddMakers(t);
        AddConversions(t);
        t.Add("append_row", "real|vector, vector -> vector; vector, real -> vector", a => Join(a.Values));
        t.Add("append_col", "real|row, row -> row; row, real -> row", a => Join(a.Values).As(Form.RowVector));
        t.Add("append_row", "matrix|row, matrix|row -> matrix", a => AppendRows(a[0], a[1], "columns"));
        t.Add("append_col", "matrix|vector, matrix|vector -> matrix", a => Transpose(AppendRows(Transpose(a[0]), Transpose(a[1]), "rows")));
        t.Add("append_array", "array, array -> ?", types => types[0].CommonWith(types[1]), a =>
            Alike(Container.Of(Form.Array, [.. a[0].Items.ToArray(), .. a[1].Items.ToArray()])));
        t.Add("head", "array|vector|row, int -> =0", a => Slice(a, Span(1, a[1].Int)));
        t.Add("tail", "array|vector|row, int -> =0", a => Slice(a, Span(a[0].Count + 1 - a[1].Int, a[1].Int)));
        t.Add("segment", "array|vector|row, int, int -> =0", a => Slice(a, Span(a[1].Int, a[2].Int)));
        t.Add("row", "matrix, int -> row", a => Slice(a, new Pick(a[1])));
        t.Add("col", "matrix, int -> vector", a => Slice(a, Span(1, a[0].Rows), new(a[1])));
        t.Add("sub_row", "matrix, int, int, int -> row", a => Slice(a, new(a[1]), Span(a[2].Int, a[3].Int)));
        t.Add("sub_col", "matrix, int, int, int -> vector", a => Slice(a, Span(a[1].Int, a[3].Int), new(a[2])));
        t.Add("block", "matrix, int, int, int, int -> matrix", a => Slice(a, Span(a[1].Int, a[3].Int), Span(a[2].Int, a[4].Int)));
    }

    /// <summary>Checks that the elements of an array have one size, as Stan's arrays are never ragged.</summary>
    public static Container Alike(Container array)
    {
        for (int i = 1; array.IsNested && i < array.Count; i++)
        {
            CommonShape(array[0], array[i]);
        }

        return array;
    }

    private static void AddMakers(FunctionTable t)
    {
        t.Add("rep_vector", "real, int -> vector", a => Fill(Form.Vector, a[1].Int, 1, a[0]));
        t.Add("rep_row_vector", "real, int -> row", a => Fill(Form.RowVector, 1, a[1].Int, a[0]));
        t.Add("rep_matrix", "real, int, int -> matrix", a => Fill(Form.Matrix, a[1].Int, a[2].Int, a[0]));
        t.Add("rep_matrix", "vector, int -> matrix", a => AsColumns(a[0], a[1].Int));
        t.Add("rep_matrix", "row, int -> matrix", a => AsRows(a[0], a[1].Int));
        foreach (string sizes in new[] { "int", "int, int", "int, int, int" })
        {
            t.Add("rep_array", $"any, {sizes} -> ?", types => types[0].InArray(types.Length - 1), a =>
            {
                Container.CheckSize(a.Values.Skip(1).Aggregate((double)Flatten(a[0]).Count, (count, size) => count * size.Int));
                return a.Values.Skip(1).Reverse().Aggregate(a[0], (item, size) => Container.Build(Form.Array, size.Int, _ => item));
            });
        }

        t.Add("identity_matrix", "int -> matrix", a => Identity(a[0].Int));
        t.Add("uniform_simplex", "int -> vector", a => Fill(Form.Vector, a[0].Int, 1, 1 / a[0]));
        t.Add("linspaced_int_array", "int, int, int -> int[]", a => SpacedInts(a[0].Int, a[1].Int, a[2].Int));
        (string Suffix, string Type, Form Form)[] kinds =
            [("array", "real[]", Form.Array), ("int_array", "int[]", Form.Array), ("vector", "vector", Form.Vector),
                ("row_vector", "row", Form.RowVector)];
        foreach ((string suffix, string type, Form form) in kinds)
        {
            t.Add($"zeros_{suffix}", $"int -> {type}", a => Container.Build(form, a[0].Int, _ => 0));
            t.Add($"ones_{suffix}", $"int -> {type}", a => Container.Build(form, a[0].Int, _ => 1));
            t.Add($"one_hot_{suffix}", $"int, int -> {type}", a =>
                Container.Build(form, a[0].Int, i => i == Indexing.Check(a[1].Known, a[0].Int, a.Name) ? 1 : 0));
            if (type != "int[]")
            {
                t.Add($"linspaced_{suffix}", $"int, data real, data real -> {type}", a =>
                {
                    a.Require(a[2] - a[1], Domain.NonNegative, "The width");
                    return Container.Build(form, a[0].Int, i => i == a[0].Int - 1 ? a[2] : a[1] + (i * ((a[2] - a[1]) / (a[0] - 1))));
                });
            }
        }
    }

    private static void AddConversions(FunctionTable t)
    {
        t.Add("to_vector", "dense|real[] -> vector", a => ByColumns(a[0]).As(Form.Vector));
        t.Add("to_row_vector", "dense|real[] -> row", a => ByColumns(a[0]).As(Form.RowVector));
        t.Add("to_array_1d", "dense -> real[]", a => ByColumns(a[0]).As(Form.Array));
        t.Add("to_array_1d", "real[*] -> ?", types => types[0].IsScalar
            ? null
            : types[0] with { Dimensions = 1 }, a => Flatten(a[0]).Items.As(Form.Array));
        t.Add("to_array_2d", "matrix -> real[][]", a => Container.Of(Form.Array, RowsOf(a[0], Form.Array)));
        t.Add("to_matrix", "dense -> matrix", a => a[0].Items.As(Form.Matrix, a[0].Rows, a[0].Columns));
        t.Add("to_matrix", "real[][]|row[] -> matrix", a => StackRows(a[0]));
        t.Add("to_matrix", "dense|real[], int, int -> matrix; dense|real[], int, int, int -> matrix", a =>
        {
            (int rows, int columns) = (a[1].Int, a[2].Int);
            if (Container.CheckSize(rows, columns) != a[0].Count)
            {
                throw Fault.Error($"to_matrix cannot make {rows} x {columns} elements from {a[0].Count}.");
            }

            // A last argument of 0 fills the result row by row.
            return a.Count == 4 && a[3].Int == 0
                ? ByColumns(a[0]).As(Form.Matrix, rows, columns)
                : ByColumns(a[0]).Gather(Form.Matrix, rows, columns, (i, j) => (j * rows) + i);
        });
    }

    private static Container ByColumns(Value x) => x.Items.Form == Form.Matrix ? Transpose(x).Items : x.Items;

    private static Pick Span(int first, int count) => new(first, first + Container.CheckSize(count) - 1, IsRange: true);

    private static Value Slice(Arguments a, params ReadOnlySpan<Pick> picks) => Indexing.Read(a[0], picks, $"the argument of {a.Name}");

    private static Value AppendRows(Value top, Value bottom, string shared) => top.Columns == bottom.Columns
        ? Join([top, bottom]).As(Form.Matrix, top.Rows + bottom.Rows, top.Columns)
        : throw Fault.Error($"The parts to append have {top.Columns} and {bottom.Columns} {shared}. They must have equally many.");

    // The integers are equally spaced, so they may stop short of the upper bound; too many for the range are each repeated.
    private static Container SpacedInts(int count, int low, int high)
    {
        long width = high >= low ? (long)high - low : throw Fault.Rejection($"linspaced_int_array needs {low} to be at most {high}.");
        return Container.Build(Form.Array, count, i => count switch
        {
            1 => high,
            _ when width + 1 >= count => low + (i * (width / (count - 1))),
            _ => low + (i / ((count + width) / (width + 1))),
        });
    }
}
