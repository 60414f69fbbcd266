namespace Inference.Numerics;

/// <summary>Part of a matrix in pinned memory: its first cell, and the distances to the next row and to the next column.</summary>
internal readonly unsafe struct Block(double* start, nint down, nint across = 1)
{
    public double* Start { get; } = start;

    public nint Down { get; } = down;

    public nint Across { get; } = across;

    public Block Transposed => new(Start, Across, Down);

    public ref double this[nint row, nint column] => ref *At(row, column);

    public double* At(nint row, nint column) => Start + (row * Down) + (column * Across);

    public Block From(nint row, nint column) => new(At(row, column), Down, Across);
}
