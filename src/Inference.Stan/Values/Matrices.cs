using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Values;

/// <summary>Products, triangular solves and the rearrangements of matrices.</summary>
internal static class Matrices
{
    public static Container Build(int rows, int columns, Func<int, int, Value> cell) => Container.Build(Form.Matrix, rows, columns, cell);

    public static Container Identity(int size) => Build(size, size, (i, j) => i == j ? 1 : 0);

    public static Container Fill(Form form, int rows, int columns, Value scalar)
    {
        int count = Container.CheckSize(rows, columns);
        if (!scalar.IsNumber)
        {
            return new(form, rows, columns, scalar.Expr);
        }

        double[] numbers = new double[count];
        Array.Fill(numbers, scalar.Number);
        return new(form, rows, columns, numbers);
    }

    public static Value Transpose(Value x) => x.Items.Form switch
    {
        Form.Vector => x.Items.As(Form.RowVector),
        Form.RowVector => x.Items.As(Form.Vector),
        _ => x.Items.Gather(Form.Matrix, x.Columns, x.Rows, (i, j) => (j * x.Columns) + i),
    };

    public static Value AsVector(Value x) => x.Items.As(Form.Vector);

    public static Value Row(Value x, int row) => x.Items.Gather(Form.RowVector, 1, x.Columns, (_, j) => (row * x.Columns) + j);

    public static Value Column(Value x, int column) => x.Items.Gather(Form.Vector, x.Rows, 1, (i, _) => (i * x.Columns) + column);

    public static Value Diagonal(Value x) => x.Items.Gather(Form.Vector, Math.Min(x.Rows, x.Columns), 1, (i, _) => i * (x.Columns + 1));

    public static Value DiagonalMatrix(Value x) => Build(x.Count, x.Count, (i, j) => i == j ? x[i] : 0);

    public static Value LowerTriangle(Value x) => Build(x.Rows, x.Columns, (i, j) => j <= i ? x[i, j] : 0);

    /// <summary>A matrix whose every column is the vector.</summary>
    public static Value AsColumns(Value x, int columns) => x.Items.Gather(Form.Matrix, x.Count, columns, (i, _) => i);

    /// <summary>A matrix whose every row is the vector.</summary>
    public static Value AsRows(Value x, int rows) => x.Items.Gather(Form.Matrix, rows, x.Count, (_, j) => j);

    /// <summary>The matrix whose rows are the vectors of an array, or the one vector.</summary>
    public static Value StackRows(Value x)
    {
        if (x.Items.Form != Form.Array)
        {
            return x.Items.As(Form.Matrix, 1, x.Count);
        }

        CommonShape(x.Items.ToArray());
        return Join(x.Items.ToArray()).As(Form.Matrix, x.Count, x.Count == 0 ? 0 : x[0].Count);
    }

    public static Value[] RowsOf(Value matrix, Form form) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(i => (Value)Row(matrix, i).Items.As(form))];

    public static Value RowSums(Value x) => Times(x, Fill(Form.Vector, x.Columns, 1, 1));

    public static Value ColumnSums(Value x) => Times(Fill(Form.RowVector, 1, x.Rows, 1), x);

    public static Value Dot(Value a, Value b) => Sum(a * b);

    /// <summary>Stan's <c>*</c>.</summary>
    public static Value Times(Value a, Value b)
    {
        if (a.IsScalar || b.IsScalar)
        {
            return a * b;
        }

        (int rows, int inner, int columns) = (a.Rows, a.Columns, b.Columns);
        if (inner != b.Rows)
        {
            throw Fault.Error($"A product of {rows} x {inner} and {b.Rows} x {columns} does not fit: the inner sizes must be equal.");
        }

        (Form left, Form right) = (a.Items.Form, b.Items.Form);
        if (left == Form.RowVector && right == Form.Vector)
        {
            return Dot(a, b);
        }

        Form form = (left, right) switch { (Form.RowVector, _) => Form.RowVector, (_, Form.Vector) => Form.Vector, _ => Form.Matrix };
        if (Container.CheckSize(rows, columns) == 0 || inner == 0)
        {
            return Fill(form, rows, columns, 0);
        }

        if (a.IsKnown && b.IsKnown)
        {
            return new Container(form, rows, columns, Times(a.Numbers, b.Numbers, rows, inner, columns));
        }

        return new Container(form, rows, columns, left == Form.Vector ? Fn.Outer(a.Expr, b.Expr) : Fn.MatMul(a.Shaped, b.Shaped));
    }

    public static int SizeOf(Value square) => square.Rows == square.Columns
        ? square.Rows
        : throw Fault.Error($"A square matrix is needed, but this one is {square.Items.Size}.");

    /// <summary>The lower Cholesky factor, from the lower triangle.</summary>
    public static Value Cholesky(Value x)
    {
        int size = SizeOf(x);
        if (!x.IsKnown)
        {
            return x.Items.Like(Fn.Cholesky(x.Shaped));
        }

        double[] given = x.Numbers, factor = new double[given.Length];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = given[(i * size) + j];
                for (int k = 0; k < j; k++)
                {
                    rest -= factor[(i * size) + k] * factor[(j * size) + k];
                }

                if (i == j && !(rest > 0))
                {
                    throw Fault.Rejection($"The matrix is not positive definite, which first shows in its row {i + 1}.");
                }

                factor[(i * size) + j] = i == j ? Math.Sqrt(rest) : rest / factor[j * (size + 1)];
            }
        }

        return x.Items.Like(factor);
    }

    /// <summary>Solves L x = b, or L' x = b, where only the lower triangle of L is read.</summary>
    public static Value SolveLower(Value lower, Value b, bool transpose = false)
    {
        (int size, int columns) = (SizeToSolve(lower, b), b.Columns);
        if (b.Count == 0)
        {
            return b;
        }

        if (!lower.IsKnown || !b.IsKnown)
        {
            return b.Items.Like(Fn.SolveTriangular(lower.Shaped, b.Shaped, transpose));
        }

        double[] factor = lower.Numbers, x = [.. b.Numbers];
        for (int step = 0; step < size; step++)
        {
            int i = transpose ? size - 1 - step : step;
            for (int j = 0; j < columns; j++)
            {
                for (int k = transpose ? i + 1 : 0; k < (transpose ? size : i); k++)
                {
                    x[(i * columns) + j] -= factor[transpose ? (k * size) + i : (i * size) + k] * x[(k * columns) + j];
                }

                x[(i * columns) + j] /= factor[i * (size + 1)];
            }
        }

        return b.Items.Like(x);
    }

    /// <summary>Solves L L' x = b.</summary>
    public static Value SolveFactored(Value lower, Value b) => SolveLower(lower, SolveLower(lower, b), transpose: true);

    public static int SizeToSolve(Value square, Value b) => SizeOf(square) == b.Rows
        ? b.Rows
        : throw Fault.Error($"The sizes do not fit a linear system: {square.Items.Size} and {b.Items.Size}.");

    /// <summary>The log determinant of a triangular matrix.</summary>
    public static Value LogDiagonal(Value x) => Sum(Log(Diagonal(x)));

    public static Value TimesOwnTranspose(Value x) => Times(x, Transpose(x));

    /// <summary>The log Jacobian of the map from a lower triangular L to L L'.</summary>
    public static Value LogJacobianOfSquare(Value lower) =>
        (lower.Rows * LogTwo) + Dot(Container.Build(Form.Vector, lower.Rows, k => lower.Rows - k), Log(Diagonal(lower)));

    private static double[] Times(double[] a, double[] b, int rows, int inner, int columns)
    {
        double[] product = new double[rows * columns];
        for (int i = 0; i < rows; i++)
        {
            for (int k = 0; k < inner; k++)
            {
                double scale = a[(i * inner) + k];
                for (int j = 0; j < columns; j++)
                {
                    product[(i * columns) + j] += scale * b[(k * columns) + j];
                }
            }
        }

        return product;
    }
}
