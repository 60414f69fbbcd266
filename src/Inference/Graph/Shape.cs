namespace Inference.Graph;

/// <summary>A scalar, a vector or a matrix. Matrices are stored row by row.</summary>
internal readonly record struct Shape(int Rank, int Rows, int Columns)
{
    public static Shape Scalar => new(0, 1, 1);

    public int Length => Rows * Columns;

    public static Shape Vector(int length) => new(1, length, 1);

    public static Shape Matrix(int rows, int columns) => (long)rows * columns <= Array.MaxLength
        ? new(2, rows, columns)
        : throw new ModelException($"A {rows} x {columns} matrix has more elements than an array can hold.");

    /// <summary>The subscript of an element, as it follows a name: nothing, [3] or [1,2].</summary>
    public string Subscript(int index) => Rank switch
    {
        0 => "",
        1 => $"[{index}]",
        _ => $"[{index / Columns},{index % Columns}]",
    };

    public override string ToString() => Rank switch
    {
        0 => "a scalar",
        1 => $"a vector of shape ({Rows})",
        _ => $"a matrix of shape ({Rows}, {Columns})",
    };
}
