using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>The transforms of whole vectors and matrices as functions, with the free coordinates that Stan has had since 2.37.</summary>
internal static class StructuredTransforms
{
    private delegate (Value Value, Value LogJacobian) Constrain(Value free, Arguments a);

    public static void AddTo(FunctionTable t)
    {
        Add(t, "unit_vector", "vector[*] -> =0", (y, _) => (y / Sqrt(Dot(y, y)), -0.5 * Dot(y, y)), x => x);
        Add(t, "sum_to_zero", "vector[*]|matrix[*] -> =0", (y, _) => (ZeroSum(y), 0), FreeOfZeroSum);
        Add(t, "simplex", "vector[*] -> =0", (y, _) => Simplexes(y), x => Contrasted(Log(x)));
        Add(t, "stochastic_column", "matrix[*] -> =0", (y, _) => Simplexes(y), x => Contrasted(Log(x)));
        Add(
            t,
            "stochastic_row",
            "matrix[*] -> =0",
            (y, _) => Simplexes(Transpose(y)) switch { var (x, logJacobian) => (Transpose(x), logJacobian) },
            x => Transpose(Contrasted(Log(Transpose(x)))));
        AddMatrix(t, "cholesky_factor_corr", "int", (y, a) => CorrelationFactor(y, a[1].Int, byRows: true), x => Partials(x, byRows: true));
        AddMatrix(t, "corr_matrix", "int", (y, a) => Correlations(y, a[1].Int), x => Partials(Cholesky(x), byRows: false));
        AddMatrix(t, "cholesky_factor_cov", "int, int", (y, a) => Triangle(y, a[1].Int, a[2].Int), FreeOfTriangle);
        AddMatrix(
            t,
            "cov_matrix",
            "int",
            (y, a) => Triangle(y, a[1].Int, a[1].Int) switch
            {
                var (lower, logJacobian) => (TimesOwnTranspose(lower), logJacobian + LogJacobianOfSquare(lower)),
            },
            x => FreeOfTriangle(Cholesky(x)));
    }

    /// <summary>Orthonormal columns that each sum to 0.</summary>
    public static Value Contrasts(int size) =>
        Build(size, size - 1, (i, j) => (i - j) switch { <= 0 => 1, 1 => -i, _ => 0 } / Math.Sqrt((j + 1.0) * (j + 2)));

    private static void Add(FunctionTable t, string name, string signature, Constrain constrain, Func<Value, Value> free)
    {
        t.Add($"{name}_constrain {name}_jacobian", signature, a => Apply(a, constrain));
        t.Add($"{name}_unconstrain", signature, a => Transforms.Each(a[0], x => free(Checked(a, name, x))));
    }

    private static void AddMatrix(FunctionTable t, string name, string sizes, Constrain constrain, Func<Value, Value> free)
    {
        t.Add(
            $"{name}_constrain {name}_jacobian",
            $"vector[*], {sizes} -> ?",
            types => types[0] with { Kind = Kind.Matrix },
            a => Apply(a, constrain));
        t.Add(
            $"{name}_unconstrain",
            "matrix[*] -> ?",
            types => types[0] with { Kind = Kind.Vector },
            a => Transforms.Each(a[0], x => free(Checked(a, name, x))));
    }

    private static Value Apply(Arguments a, Constrain constrain) => Transforms.Each(a[0], free =>
    {
        (Value value, Value logJacobian) = constrain(free, a);
        if (Suffixes.Has(a.Name, "_jacobian"))
        {
            a.Host.AddJacobian(logJacobian);
        }

        return value;
    });

    private static Value Checked(Arguments a, string name, Value x)
    {
        string type = name switch
        {
            "sum_to_zero" => x.Items.Form == Form.Matrix ? "sum_to_zero_matrix" : "sum_to_zero_vector",
            "stochastic_row" => "row_stochastic_matrix",
            "stochastic_column" => "column_stochastic_matrix",
            _ => name,
        };
        Domain.RequireStructure(a.Host, type, x, $"the argument of {a.Name}");
        return x;
    }

    private static Value Spread(Value free) => Times(Contrasts(free.Rows + 1), free);

    private static Value Contrasted(Value x) => Times(Transpose(Contrasts(x.Rows)), x);

    // For a matrix Stan has other contrasts: column j sets element j against those before it and the last.
    private static Value MatrixContrasts(int size) => Build(size, size - 1, (i, j) =>
        (i == size - 1 ? -1 : (i - j) switch { < 0 => -1, 0 => j + 1, _ => 0 }) / Math.Sqrt((j + 1.0) * (j + 2)));

    private static Value ZeroSum(Value free) => free.Items.Form == Form.Matrix
        ? Times(Times(MatrixContrasts(free.Rows + 1), free), Transpose(MatrixContrasts(free.Columns + 1)))
        : Spread(free);

    private static Value FreeOfZeroSum(Value x) => x.Items.Form == Form.Matrix
        ? Times(Times(Transpose(MatrixContrasts(x.Rows)), x), MatrixContrasts(x.Columns))
        : Contrasted(x);

    /// <summary>The softmax of each column, after it has been spread to one more element with a sum of 0.</summary>
    private static (Value, Value) Simplexes(Value free)
    {
        Value centred = Spread(free);
        Value[] logs = [.. Enumerable.Range(0, free.Columns).Select(j => LogSoftmax(Column(centred, j)))];
        Value all = centred.Items.Select(i => logs[i % free.Columns][i / free.Columns]);
        return (Exp(all), Sum(all) + (0.5 * free.Columns * Math.Log(centred.Rows)));
    }

    private static (int Row, int Column)[] Below(int size, bool byRows) => [.. Enumerable.Range(0, size)
        .SelectMany(i => Enumerable.Range(0, i).Select(j => (Row: i, Column: j))).OrderBy(cell => byRows ? cell.Row : cell.Column)];

    private static void RequireCount(Value free, double count)
    {
        if (free.Count != count)
        {
            throw Fault.Error($"A matrix of this size has {count} free numbers, but {free.Count} were given.");
        }
    }

    // Each free number is the inverse tanh of the share that its element takes of what is left of its row's length.
    private static (Value Lower, Value LogJacobian) CorrelationFactor(Value free, int size, bool byRows)
    {
        RequireCount(free, 0.5 * size * (size - 1));
        (Container lower, Value logJacobian, var logRests) = (Identity(size), 0, new Value[size]);
        foreach ((int k, (int i, int j)) in Below(size, byRows).Index())
        {
            Value logSlope = 2 * (LogTwo - free[k] - Log1pExp(-2 * free[k]));
            lower[(i * size) + j] = Map(free[k], Math.Tanh, Fn.Tanh) * Exp(0.5 * logRests[i]);
            logJacobian += logSlope + (0.5 * logRests[i]);
            lower[i * (size + 1)] = Exp(0.5 * (logRests[i] += logSlope));
        }

        return (lower, logJacobian);
    }

    private static (Value, Value) Correlations(Value free, int size)
    {
        (Value lower, Value logJacobian) = CorrelationFactor(free, size, byRows: false);
        return (TimesOwnTranspose(lower), logJacobian + Dot(Container.Build(Form.Vector, size, k => size - 1 - k), Log(Diagonal(lower))));
    }

    private static Container Partials(Value lower, bool byRows) =>
        Container.Of(Form.Vector, Array.ConvertAll(Below(lower.Rows, byRows), cell =>
        {
            Value rest = Indexing.Read(lower, [new(cell.Row + 1), new(cell.Column + 1, IsRange: true)], "the factor");
            Value share = rest[0] / Sqrt(Dot(rest, rest));
            return 0.5 * (Log1p(share) - Log1m(share));
        }));

    private static IEnumerable<(int Row, int Column)> Cells(int rows, int columns) =>
        Enumerable.Range(0, rows).SelectMany(i => Enumerable.Range(0, Math.Min(i + 1, columns)).Select(j => (i, j)));

    private static (Value Lower, Value LogJacobian) Triangle(Value free, int rows, int columns)
    {
        Container lower = rows >= columns
            ? Fill(Form.Matrix, rows, columns, 0)
            : throw Fault.Error($"A Cholesky factor needs at least as many rows as columns.");
        RequireCount(free, lower.Count - (0.5 * columns * (columns - 1)));
        Value logJacobian = 0;
        foreach ((int k, (int i, int j)) in Cells(rows, columns).Index())
        {
            lower[(i * columns) + j] = i == j ? Exp(free[k]) : free[k];
            logJacobian = i == j ? logJacobian + free[k] : logJacobian;
        }

        return (lower, logJacobian);
    }

    private static Value FreeOfTriangle(Value lower) => Container.Of(Form.Vector, Cells(lower.Rows, lower.Columns)
        .Select(cell => cell.Row == cell.Column ? Log(lower[cell.Row, cell.Row]) : lower[cell.Row, cell.Column]).ToArray());
}
