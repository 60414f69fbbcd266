using Inference.Graph;

namespace Inference;

// Linear algebra.
public static partial class Fn
{
    /// <summary>The product of a matrix with a vector or a matrix, or of a vector (as a row) with a matrix.</summary>
    public static Expr MatMul(Expr matrix, Expr vector)
    {
        (Shape a, Shape b) = (NodeOf(matrix).Shape, NodeOf(vector).Shape);
        if (a.Rank == 1 && b.Rank == 2 && a.Length == b.Rows)
        {
            return new(
                new Node(new MatrixProduct(b.Columns, b.Rows, 1, Transposed: true), Shape.Vector(b.Columns), vector.Node, matrix.Node));
        }

        return a.Rank == 2 && b.Rank is 1 or 2 && a.Columns == b.Rows
            ? new(new Node(new MatrixProduct(a.Rows, a.Columns, b.Columns), b with { Rows = a.Rows }, matrix.Node, vector.Node))
            : throw new ModelException($"MatMul cannot multiply {a} by {b}: the columns of the first must match the rows of the second.");
    }

    /// <summary>The matrix with rows and columns swapped.</summary>
    public static Expr Transpose(Expr matrix) =>
        new(Nodes.Transpose(Needs(matrix, 2, nameof(Transpose)).Node, matrix.Rows, matrix.Columns));

    /// <summary>The matrix whose element (i, j) is a[i] b[j].</summary>
    public static Expr Outer(Expr a, Expr b) => ByRow(Needs(a, 1, nameof(Outer)), Needs(b, 1, nameof(Outer)).Length) * Repeat(b, a.Length);

    /// <summary>The diagonal of a square matrix, as a vector.</summary>
    public static Expr Diagonal(Expr matrix) => new(Nodes.Gather(NodeOf(matrix), DiagonalOf(SizeOf(matrix, nameof(Diagonal)))));

    /// <summary>The square matrix with this diagonal and 0 elsewhere.</summary>
    public static Expr DiagonalMatrix(Expr diagonal) =>
        new(Nodes.Scatter(
            Needs(diagonal, 1, nameof(DiagonalMatrix)).Node, DiagonalOf(diagonal.Length), Shape.Matrix(diagonal.Length, diagonal.Length)));

    /// <summary>A square matrix with a scalar or a vector added to its diagonal.</summary>
    public static Expr AddDiagonal(Expr matrix, Expr diagonal) =>
        matrix + DiagonalMatrix(NodeOf(diagonal).Shape.Rank == 0 ? Repeat(diagonal, SizeOf(matrix, nameof(AddDiagonal))) : diagonal);

    /// <summary>A matrix with each row multiplied by its scale: a covariance's factor from the sds and a correlation's factor.</summary>
    public static Expr ScaleRows(Expr scales, Expr matrix) =>
        ByRow(Needs(scales, 1, nameof(ScaleRows)), Needs(matrix, 2, nameof(ScaleRows)).Columns) * matrix;

    /// <summary>The sum of each row of a matrix.</summary>
    public static Expr RowSums(Expr matrix) => MatMul(matrix, Repeat(1, Needs(matrix, 2, nameof(RowSums)).Columns));

    /// <summary>The sum of each column of a matrix.</summary>
    public static Expr ColumnSums(Expr matrix) => MatMul(Repeat(1, Needs(matrix, 2, nameof(ColumnSums)).Rows), matrix);

    /// <summary>
    /// The lower triangular L with L L' equal to the matrix. A position where it is not symmetric and positive definite is rejected.
    /// </summary>
    public static Expr Cholesky(Expr matrix) => new(new Node(new Cholesky(SizeOf(matrix, nameof(Cholesky))), matrix.Shape, matrix.Node));

    /// <summary>The x with L x = b, or L' x = b, for a lower triangular L and a vector or matrix b.</summary>
    public static Expr SolveTriangular(Expr lower, Expr b, bool transpose = false) =>
        NodeOf(b).Shape.Rank is 1 or 2 && SizeOf(lower, nameof(SolveTriangular)) == b.Rows
            ? new(new Node(new TriangularSolve(b.Rows, b.Columns, transpose), b.Shape, lower.Node, b.Node))
            : throw new ModelException($"SolveTriangular needs as many rows on both sides, but got {lower.Shape} and {b.Shape}.");

    /// <summary>The x with A x = b, for a square A and a vector or matrix b. A position where A is singular is rejected.</summary>
    public static Expr Solve(Expr matrix, Expr b) => NodeOf(b).Shape.Rank is 1 or 2 && SizeOf(matrix, nameof(Solve)) == b.Rows
        ? new(new Node(new LinearSolve(b.Rows, b.Columns), b.Shape, matrix.Node, b.Node))
        : throw new ModelException($"Solve needs as many rows on both sides, but got {matrix.Shape} and {b.Shape}.");

    /// <summary>The inverse of a square matrix. To multiply by it, <see cref="Solve"/> is faster and keeps more digits.</summary>
    public static Expr Inverse(Expr matrix) => new(LinearSolve.Inverse(NodeOf(matrix), SizeOf(matrix, nameof(Inverse))));

    /// <summary>The log of the absolute value of a square matrix's determinant.</summary>
    public static Expr LogDeterminant(Expr matrix) =>
        SizeOf(matrix, nameof(LogDeterminant)) == 0 ? 0 : new Expr(new Node(new LogDeterminant(matrix.Rows), Shape.Scalar, matrix.Node));

    /// <summary>The exponential of a square matrix: for rates Q, the chances of each move within a unit of time.</summary>
    public static Expr MatrixExp(Expr matrix) =>
        new(new Node(new MatrixExponential(SizeOf(matrix, nameof(MatrixExp))), matrix.Shape, matrix.Node));

    /// <summary>The eigenvalues of a symmetric matrix in rising order, and its unit eigenvectors as columns in that order.</summary>
    /// <remarks>
    /// Each vector's largest element is positive. A position where the matrix is not symmetric is rejected. Where two values are equal,
    /// their vectors have no gradient.
    /// </remarks>
    public static (Expr Values, Expr Vectors) SymmetricEigen(Expr matrix)
    {
        int size = SizeOf(matrix, nameof(SymmetricEigen));
        var both = new Expr(new Node(new Eigensystem(size), Shape.Matrix(1 + size, size), matrix.Node));
        return (both[0], both[1..]);
    }

    /// <summary>A sparse matrix times a vector or a matrix. Entries that name the same cell add up.</summary>
    /// <param name="rowCount">How many rows the sparse matrix has. It has as many columns as <paramref name="right"/> has rows.</param>
    /// <param name="rows">The row of each entry, from 0.</param>
    /// <param name="columns">The column of each entry, from 0.</param>
    /// <param name="values">The value of each entry, or a scalar for all. They may depend on unknowns.</param>
    /// <param name="right">The vector or matrix to multiply.</param>
    public static Expr SparseMatMul(int rowCount, int[] rows, int[] columns, Expr values, Expr right)
    {
        Expr.CommonShape(rows, columns, values);
        int bad = Array.FindIndex(rows, row => row < 0 || row >= rowCount);
        if (bad >= 0 || NodeOf(right).Shape.Rank is not (1 or 2))
        {
            throw new ModelException(bad < 0 ? $"SparseMatMul multiplies a vector or a matrix, but got {right.Shape}."
                : FormattableString.Invariant($"rows[{bad}] is {rows[bad]}, but SparseMatMul needs one from 0 to {rowCount - 1}."));
        }

        (int width, Expr picked) = (right.Columns, right[columns]);
        Expr products = (values.Rank == 0 ? values : BroadcastTo(values, picked.Dimensions, 0)) * picked;
        Indices cells = Indices.From(products.Length, i => (rows[i / width] * width) + (i % width));
        return new(Nodes.Scatter(products.Node, cells, Shape.Of([rowCount, .. right.Shape.Sizes[1..]])));
    }

    /// <summary>The matrix whose row i is x[i] throughout.</summary>
    private static Expr ByRow(Expr x, int columns)
    {
        Shape shape = Shape.Matrix(x.Length, columns);
        return new(Nodes.Gather(x.Node, Indices.From(shape.Length, i => i / columns), shape));
    }

    private static Indices DiagonalOf(int size) => Indices.From(size, i => i * (size + 1));

    private static int SizeOf(Expr matrix, string function) => Needs(matrix, 2, function).Rows == matrix.Columns ? matrix.Rows
        : throw new ModelException($"{function} needs a square matrix, but got {matrix.Shape}.");
}
