using Inference.Stan.Values;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>General linear systems, determinants, eigenvalues, the matrix exponential, QR and the singular values.</summary>
internal static class Decompositions
{
    public static void AddTo(FunctionTable t)
    {
        t.Add("inverse", "matrix -> matrix", a => Solve(a[0], Identity(SizeOf(a[0]))));
        t.Add("log_determinant", "matrix -> real", a => LogDeterminant(a[0]));
        t.Add("determinant", "matrix -> real", a => Determinant(a[0]));
        t.Add("generalized_inverse", "matrix -> matrix", a => a[0].IsKnown && a[0].Count > 0
            ? Of(Dense(a[0]).PseudoInverse())
            : FullRankInverse(a[0]));
        t.Add("eigenvalues_sym", "matrix -> vector", a => Eigen(a)[1]);
        t.Add("eigenvectors_sym", "matrix -> matrix", a => Eigen(a)[0]);
        t.Add("eigendecompose_sym", "matrix -> matrix&vector", Eigen);
        t.Add("matrix_exp", "matrix -> matrix", a => Exponential(a[0]));
        t.Add("matrix_exp_multiply", "matrix, matrix -> matrix", a => Times(Exponential(a[0]), a[1]));
        t.Add("scale_matrix_exp_multiply", "real, matrix, matrix -> matrix", a => Times(Exponential(a[0] * a[1]), a[2]));
        foreach ((string name, bool isThin) in new[] { ("qr", false), ("qr_thin", true) })
        {
            t.Add(name, "matrix -> matrix&matrix", a => Qr(a[0], isThin));
            t.Add($"{name}_Q", "matrix -> matrix", a => Qr(a[0], isThin)[0]);
            t.Add($"{name}_R", "matrix -> matrix", a => Qr(a[0], isThin)[1]);
        }

        t.Add("svd", "matrix -> matrix&vector&matrix", a => Svd(a[0]));
        t.Add("svd_U", "matrix -> matrix", a => Svd(a[0])[0]);
        t.Add("singular_values", "matrix -> vector", a => Svd(a[0])[1]);
        t.Add("svd_V", "matrix -> matrix", a => Svd(a[0])[2]);
    }

    public static Value Solve(Value a, Value b)
    {
        if (SizeToSolve(a, b) == 0 || b.Count == 0)
        {
            return b;
        }

        return a.IsKnown && b.IsKnown
            ? b.Items.Like(Dense(a).LU().Solve(Dense(b)).ToRowMajorArray())
            : b.Items.Like(Fn.Solve(a.Shaped, b.Shaped));
    }

    private static Value LogDeterminant(Value x)
    {
        if (SizeOf(x) == 0)
        {
            return 0;
        }

        return x.IsKnown ? Dense(x).LU().U.Diagonal().Sum(pivot => Math.Log(Math.Abs(pivot))) : Value.Of(Fn.LogDeterminant(x.Shaped));
    }

    // The engine gives only the size of a determinant, so one that depends on parameters is expanded by minors, or
    // reflected to a triangle. Each reflection turns its sign.
    private static Value Determinant(Value x) => SizeOf(x) switch
    {
        0 => 1,
        _ when x.IsKnown => Dense(x).Determinant(),
        <= 4 and var size => Enumerable.Range(0, size).Aggregate((Value)0, (sum, k) => sum + ((k % 2 == 0 ? x[k] : -x[k])
            * Determinant(Build(size - 1, size - 1, (i, j) => x[i + 1, j < k ? j : j + 1])))),
        var size => (size % 2 == 0 ? 1 : -1) * Product(Diagonal(Reflect(x).Triangle)),
    };

    private static Value FullRankInverse(Value x) => x.Rows >= x.Columns
        ? Solve(Times(Transpose(x), x), Transpose(x))
        : Transpose(Solve(TimesOwnTranspose(x), x));

    private static Value Exponential(Value x) => SizeOf(x) == 0 ? x : From(Fn.MatrixExp(x.Shaped), x.IsKnown);

    private static Value Eigen(Arguments a)
    {
        Value x = Domain.Symmetric(a.Host, a[0], $"the matrix of {a.Name}");
        if (x.Count == 0)
        {
            return Container.Of(Form.Tuple, x, AsVector(x));
        }

        if (x.IsKnown)
        {
            Evd<double> found = Dense(x).Evd(Symmetricity.Symmetric);
            return Container.Of(Form.Tuple, Of(found.EigenVectors), Container.Of(Form.Vector, found.D.Diagonal().ToArray()));
        }

        (Expr values, Expr vectors) = Fn.SymmetricEigen(x.Shaped);
        return Container.Of(Form.Tuple, From(vectors, isKnown: false), From(values, isKnown: false));
    }

    /// <summary>Householder's reflections, one for each column, and the upper triangle that they leave.</summary>
    private static (Value Triangle, List<Value> Normals) Reflect(Value x)
    {
        List<Value> normals = [];
        for (int k = 0; k < Math.Min(x.Rows, x.Columns); k++)
        {
            Value normal = Container.Build(Form.Vector, x.Rows, i => i < k ? 0 : x[i, k]);
            normal.Items[k] += Where(normal[k] < 0, -1, 1) * Sqrt(Dot(normal, normal));
            normals.Add(normal * Sqrt(2 / Dot(normal, normal)));
            x = Reflected(x, normals[^1]);
        }

        return (x, normals);
    }

    private static Value Reflected(Value x, Value normal) => x - Times(normal, Times(Transpose(normal), x));

    private static Container ReflectedQr(Value x, int size)
    {
        (Value triangle, List<Value> normals) = Reflect(x);
        Value signs = Container.Build(Form.Vector, size, i => i < normals.Count ? Where(triangle[i, i] < 0, -1, 1) : 1);
        return Container.Of(
            Form.Tuple,
            Enumerable.Reverse(normals).Aggregate((Value)Build(x.Rows, size, (i, j) => i == j ? signs[j] : 0), Reflected),
            Build(size, x.Columns, (i, j) => j < i ? 0 : signs[i] * triangle[i, j]));
    }

    // Stan makes the diagonal of R positive.
    private static Container Qr(Value x, bool isThin)
    {
        if (!x.IsKnown)
        {
            return ReflectedQr(x, isThin ? Math.Min(x.Rows, x.Columns) : x.Rows);
        }

        Matrix<double> given = Dense(x);
        int rank = Math.Min(x.Rows, x.Columns);
        Matrix<double> q = given.SubMatrix(0, x.Rows, 0, rank).QR(isThin ? QRMethod.Thin : QRMethod.Full).Q, r =
            q.TransposeThisAndMultiply(given);
        double Sign(int i) => i < rank && r[i, i] < 0 ? -1 : 1;
        return Container.Of(
            Form.Tuple,
            Build(q.RowCount, q.ColumnCount, (i, j) => Sign(j) * q[i, j]),
            Build(r.RowCount, r.ColumnCount, (i, j) => j < i ? 0 : Sign(i) * r[i, j]));
    }

    // The squares of the singular values are the eigenvalues of X'X, which lose the digits of any below 1e-8 of the greatest.
    private static Container SvdByEigenvalues(Value x)
    {
        if (x.Rows < x.Columns)
        {
            Container turned = SvdByEigenvalues(Transpose(x));
            return Container.Of(Form.Tuple, turned[2], turned[1], turned[0]);
        }

        (Expr negated, Expr vectors) = Fn.SymmetricEigen((-Times(Transpose(x), x)).Shaped);
        (Value values, Value right) = (Sqrt(-From(negated, isKnown: false)), From(vectors, isKnown: false));
        return Container.Of(Form.Tuple, Times(x, right) / AsRows(values, x.Rows), values, right);
    }

    // A pair of singular vectors has no sign of its own. Here the right one starts with a positive element.
    private static Container Svd(Value x)
    {
        Container parts = x.IsKnown ? KnownSvd(x) : SvdByEigenvalues(x);
        Value signs = Where(Row(parts[2], 0) < 0, -1, 1);
        return Container.Of(Form.Tuple, parts[0] * AsRows(signs, x.Rows), parts[1], parts[2] * AsRows(signs, x.Columns));
    }

    private static Container KnownSvd(Value x)
    {
        Svd<double> found = Dense(x).Svd();
        int rank = found.S.Count;
        return Container.Of(
            Form.Tuple, Build(x.Rows, rank, (i, j) => found.U[i, j]), Container.Of(Form.Vector, found.S.ToArray()),
            Build(x.Columns, rank, (i, j) => found.VT[j, i]));
    }

    private static Matrix<double> Dense(Value x) => x.Count > 0 && Array.TrueForAll(x.Numbers, double.IsFinite)
        ? Matrix<double>.Build.DenseOfRowMajor(x.Rows, x.Columns, x.Numbers)
        : throw Fault.Rejection($"A matrix to decompose must have elements, and all must be finite.");

    private static Value Of(Matrix<double> x) => new Container(Form.Matrix, x.RowCount, x.ColumnCount, x.ToRowMajorArray());
}
