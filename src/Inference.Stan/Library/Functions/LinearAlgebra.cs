using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>Products, quadratic forms, triangular and positive definite systems, and sparse matrices.</summary>
internal static class LinearAlgebra
{
    private const string Square2 = "matrix -> matrix", Left = "matrix, vector|matrix -> =1", Right = "row|matrix, matrix -> =0";

    public static void AddTo(FunctionTable t)
    {
        AddProducts(t);
        t.Add("diagonal", "matrix -> vector", a => Diagonal(a[0]));
        t.Add("diag_matrix", "vector -> matrix", a => DiagonalMatrix(a[0]));
        t.Add("trace", "matrix -> real", a => Sum(Diagonal(a[0])));
        t.Add("add_diag", "matrix, real|vector|row -> matrix", a =>
        {
            Value added = Fill(Form.Vector, Math.Min(a[0].Rows, a[0].Columns), 1, 0) + a[1];
            return a[0] + Build(a[0].Rows, a[0].Columns, (i, j) => i == j ? added[i] : 0);
        });
        t.Add("symmetrize_from_lower_tri", Square2, a =>
            a[0].Items.Gather(Form.Matrix, SizeOf(a[0]), a[0].Rows, (i, j) => (Math.Max(i, j) * a[0].Rows) + Math.Min(i, j)));
        t.Add("cholesky_decompose", Square2, a => Factor(a, a[0]));
        t.Add("mdivide_left_tri_low", Left, a => SolveLower(a[0], a[1]));
        t.Add("mdivide_right_tri_low", Right, a => Transpose(SolveLower(a[1], Transpose(a[0]), transpose: true)));
        t.Add("mdivide_left_spd", Left, a => SolveFactored(Factor(a, a[0]), a[1]));
        t.Add("mdivide_right_spd", Right, a => Transpose(SolveFactored(Factor(a, a[1]), Transpose(a[0]))));
        t.Add("inverse_spd", Square2, a => InverseOfFactored(Factor(a, a[0])));
        t.Add("chol2inv", Square2, a => InverseOfFactored(a[0]));
        t.Add("log_determinant_spd", "matrix -> real", a => 2 * LogDiagonal(Factor(a, a[0])));
        AddSparse(t);
    }

    private static void AddProducts(FunctionTable t)
    {
        const string Alike = "vector, vector -> {0}; row, row -> {0}; matrix, matrix -> {0}";
        t.Add("columns_dot_product", Alike.Replace("{0}", "row", StringComparison.Ordinal), a => ColumnSums(AsMatrix(a[0] * a[1])));
        t.Add("rows_dot_product", Alike.Replace("{0}", "vector", StringComparison.Ordinal), a => RowSums(AsMatrix(a[0] * a[1])));
        t.Add("columns_dot_self", "dense -> row", a => ColumnSums(AsMatrix(Square(a[0]))));
        t.Add("rows_dot_self", "dense -> vector", a => RowSums(AsMatrix(Square(a[0]))));
        t.Add("tcrossprod", Square2, a => TimesOwnTranspose(a[0]));
        t.Add("crossprod", Square2, a => Times(Transpose(a[0]), a[0]));
        t.Add("multiply_lower_tri_self_transpose", Square2, a => TimesOwnTranspose(LowerTriangle(a[0])));
        t.Add("diag_pre_multiply", "vector|row, matrix -> matrix", a => AsColumns(a[0], a[1].Columns) * a[1]);
        t.Add("diag_post_multiply", "matrix, vector|row -> matrix", a => a[0] * AsRows(a[1], a[0].Rows));
        t.Add("quad_form_diag", "matrix, vector|row -> matrix", a => a[0] * (AsColumns(a[1], a[1].Count) * AsRows(a[1], a[1].Count)));
        t.Add("quad_form", "matrix, vector -> real; matrix, matrix -> matrix", a => Quadratic(a[0], a[1]));
        t.Add("quad_form_sym", "matrix, vector -> real; matrix, matrix -> matrix", a =>
        {
            Value form = Quadratic(Domain.Symmetric(a.Host, a[0], "the matrix of quad_form_sym"), a[1]);
            return form.IsScalar ? form : 0.5 * (form + Transpose(form));
        });
        t.Add("trace_quad_form", "matrix, vector|matrix -> real", a => Dot(a[1], Times(a[0], a[1])));
        t.Add("trace_gen_quad_form", "matrix, matrix, matrix -> real", a => Dot(Transpose(a[0]), Quadratic(a[1], a[2])));
        t.Add("trace_dot", "matrix, matrix -> real", a => Dot(a[0], Transpose(a[1])));
        t.Add("matrix_power", "matrix, int -> matrix", a =>
        {
            a.Require(a[1], Domain.Count, "The power");
            Value power = Identity(SizeOf(a[0])), square = a[0];
            for (int rest = a[1].Int; rest > 0; rest >>= 1, square = Times(square, square))
            {
                power = rest % 2 == 1 ? Times(power, square) : power;
            }

            return power;
        });
    }

    private static void AddSparse(FunctionTable t)
    {
        t.AddForData("csr_extract_w", "matrix -> vector", a => Compress(a[0])[0]);
        t.AddForData("csr_extract_v", "matrix -> int[]", a => Compress(a[0])[1]);
        t.AddForData("csr_extract_u", "matrix -> int[]", a => Compress(a[0])[2]);
        t.AddForData("csr_extract", "matrix -> vector&int[]&int[]", a => Compress(a[0]));
        t.Add("csr_to_dense_matrix", "int, int, vector, int[], int[] -> matrix", a =>
        {
            int[] cells = [.. RowsOfEntries(a).Select((row, k) => (row * a[1].Int) + Indexing.Check(a[3][k].Known, a[1].Int, "a column"))];
            return SumInto(a[2], cells, Container.CheckSize(a[0].Int, a[1].Int)).As(Form.Matrix, a[0].Int, a[1].Int);
        });
        t.Add("csr_matrix_times_vector", "int, int, vector, int[], int[], vector -> vector", a => a[5].Count == a[1].Int
            ? SumInto(a[2] * Indexing.Read(a[5], [new(a[3])], "the vector"), RowsOfEntries(a), a[0].Int)
            : throw Fault.Error($"The sparse matrix has {a[1]} columns, but the vector has {a[5].Count} elements."));
    }

    private static Value Factor(Arguments a, Value x) => Domain.Factor(a.Host, x, $"the matrix of {a.Name}");

    private static Value AsMatrix(Value x) => x.Items.As(Form.Matrix, x.Rows, x.Columns);

    private static Value Quadratic(Value a, Value b) => Times(Transpose(b), Times(a, b));

    private static Value InverseOfFactored(Value lower) => TimesOwnTranspose(Transpose(SolveLower(lower, Identity(lower.Rows))));

    private static Container Compress(Value x)
    {
        int[] cells = [.. Enumerable.Range(0, x.Count).Where(i => x[i].Number != 0)];
        return Container.Of(
            Form.Tuple,
            Container.Build(Form.Vector, cells.Length, k => x[cells[k]]),
            Container.Build(Form.Array, cells.Length, k => (cells[k] % x.Columns) + 1),
            Container.Build(Form.Array, x.Rows + 1, i => (Array.BinarySearch(cells, i * x.Columns) is var at && at < 0 ? ~at : at) + 1));
    }

    private static int[] RowsOfEntries(Arguments a)
    {
        int[] starts = a[4].Ints;
        return starts.Length == a[0].Int + 1 && starts is [1, ..] && starts[^1] == a[2].Count + 1 && a[3].Count == a[2].Count
            && starts.SequenceEqual(starts.Order())
            ? [.. Enumerable.Range(0, a[0].Int).SelectMany(row => Enumerable.Repeat(row, starts[row + 1] - starts[row]))]
            : throw Fault.Error($"The arguments of {a.Name} describe no sparse matrix of {a[0]} rows and {a[2].Count} entries.");
    }

    private static Container SumInto(Value values, int[] places, int count)
    {
        if (!values.IsKnown)
        {
            return new(Form.Vector, count, 1, Fn.SumByGroup(values.Expr, places, count));
        }

        double[] sums = new double[count];
        for (int k = 0; k < places.Length; k++)
        {
            sums[places[k]] += values[k].Number;
        }

        return Container.Of(Form.Vector, sums);
    }
}
