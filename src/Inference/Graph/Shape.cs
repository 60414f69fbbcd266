namespace Inference.Graph;

/// <summary>The sizes of an array's axes. Arrays are stored row by row: the last index changes fastest.</summary>
/// <param name="Rank">The number of axes.</param>
/// <param name="Rows">The size of the first.</param>
/// <param name="Columns">The product of the sizes of the others.</param>
internal readonly record struct Shape(int Rank, int Rows, int Columns)
{
    public static Shape Scalar => new(0, 1, 1);

    public int Length => Rows * Columns;

    /// <summary>The size of each axis.</summary>
    public int[] Sizes => Rank switch { 0 => [], 1 => [Rows], 2 => [Rows, Columns], _ => [.. All!.AsArray()] };

    // Only an array of three axes or more has this.
    private Indices? All { get; init; }

    public static Shape Of(params ReadOnlySpan<int> sizes)
    {
        double length = 1, columns = 1;
        for (int axis = 0; axis < sizes.Length; axis++)
        {
            (length, columns) = (length * sizes[axis], axis == 0 ? 1 : columns * sizes[axis]);
            if (sizes[axis] < 0 || Math.Max(length, columns) > Array.MaxLength)
            {
                throw new ModelException(
                    $"No array has the shape ({string.Join(", ", sizes.ToArray())}): a size is negative, or there are too many elements.");
            }
        }

        return sizes.Length == 0
            ? Scalar
            : new(sizes.Length, sizes[0], (int)columns) { All = sizes.Length > 2 ? Indices.Of([.. sizes]) : null };
    }

    public static Shape Vector(int length) => new(1, length, 1);

    public static Shape Matrix(int rows, int columns) => (long)rows * columns <= Array.MaxLength
        ? new(2, rows, columns)
        : throw new ModelException($"A {rows} x {columns} matrix has more elements than an array can hold.");

    /// <summary>The subscript of an element, as it follows a name: nothing, [3], [1,2] and so on.</summary>
    public string Subscript(int index) => Rank switch
    {
        0 => "",
        1 => $"[{index}]",
        _ => $"[{index / Columns},{Of(Sizes.AsSpan(1)).Subscript(index % Columns)[1..]}",
    };

    public override string ToString() => Rank switch
    {
        0 => "a scalar",
        1 => $"a vector of shape ({Rows})",
        2 => $"a matrix of shape ({Rows}, {Columns})",
        _ => $"an array of shape ({string.Join(", ", Sizes)})",
    };
}
