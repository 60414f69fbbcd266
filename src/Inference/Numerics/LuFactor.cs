using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>Gaussian elimination with row swaps, in memory of its own, since it runs inside a gradient that may not allocate.</summary>
internal sealed class LuFactor(int size)
{
    private readonly double[] _cells = new double[size * size];
    private readonly int[] _rows = new int[size];

    /// <summary>The log of the determinant's absolute value.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Factors a matrix, and says whether it is regular and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(ReadOnlySpan<double> matrix)
    {
        Span<double> cells = _cells;
        matrix.CopyTo(cells);
        for (int i = 0; i < size; i++)
        {
            _rows[i] = i;
        }

        LogDeterminant = matrix.Contains(double.NaN) ? double.NaN : 0;
        for (int j = 0; j < size && double.IsFinite(LogDeterminant); j++)
        {
            int best = j;
            for (int i = j + 1; i < size; i++)
            {
                best = Math.Abs(cells[(i * size) + j]) > Math.Abs(cells[(best * size) + j]) ? i : best;
            }

            (_rows[j], _rows[best]) = (_rows[best], _rows[j]);
            for (int k = 0; k < size && best != j; k++)
            {
                (cells[(j * size) + k], cells[(best * size) + k]) = (cells[(best * size) + k], cells[(j * size) + k]);
            }

            double pivot = cells[(j * size) + j];
            LogDeterminant += Math.Log(Math.Abs(pivot));
            for (int i = j + 1; i < size; i++)
            {
                double share = cells[(i * size) + j] /= pivot;
                Vectors.AddScaled(cells.Slice((i * size) + j + 1, size - j - 1), -share, cells.Slice((j * size) + j + 1, size - j - 1));
            }
        }

        return double.IsFinite(LogDeterminant);
    }

    /// <summary>Solves for a right side of so many columns, which must not share memory with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> right, Span<double> x, int columns)
    {
        for (int i = 0; i < size; i++)
        {
            right.Slice(_rows[i] * columns, columns).CopyTo(x[(i * columns)..]);
            Subtract(x, columns, i, 0, i);
        }

        for (int i = size - 1; i >= 0; i--)
        {
            Subtract(x, columns, i, i + 1, size);
            foreach (ref double value in x.Slice(i * columns, columns))
            {
                value /= _cells[(i * size) + i];
            }
        }
    }

    private void Subtract(Span<double> x, int columns, int row, int from, int to)
    {
        if (columns == 1)
        {
            x[row] -= Vectors.Dot(_cells.AsSpan((row * size) + from, to - from), x[from..to]);
            return;
        }

        for (int k = from; k < to; k++)
        {
            Vectors.AddScaled(x.Slice(row * columns, columns), -_cells[(row * size) + k], x.Slice(k * columns, columns));
        }
    }
}
