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

        return a.Rank == 2 && b.Rank > 0 && a.Columns == b.Rows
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
        NodeOf(b).Shape.Rank > 0 && SizeOf(lower, nameof(SolveTriangular)) == b.Rows
            ? new(new Node(new TriangularSolve(b.Rows, b.Columns, transpose), b.Shape, lower.Node, b.Node))
            : throw new ModelException($"SolveTriangular needs as many rows on both sides, but got {lower.Shape} and {b.Shape}.");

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
