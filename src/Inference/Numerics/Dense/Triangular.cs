using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>Cholesky factors and triangular solves. Each halves its rows until they are few, so that most work is in matrix products.</summary>
internal sealed unsafe class Triangular(DenseKernels kernels)
{
    private const int FewRows = 16, Tile = 8;

    public static Triangular Widest { get; } = new(DenseKernels.Widest);

    /// <summary>Copies the transpose of a block, or only that of its lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mirror(Block source, Block target, int rows, int columns, bool belowDiagonal = false)
    {
        // A few rows at a time, so that each line of the target is written whole.
        for (int first = 0; first < rows; first += Tile)
        {
            int end = Math.Min(rows, first + Tile);
            for (int j = 0; j < (belowDiagonal ? end : columns); j++)
            {
                int i = belowDiagonal ? Math.Max(first, j) : first;
                for (double* from = source.At(i, j), to = target.At(j, i); i < end; i++, from += source.Down, to += target.Across)
                {
                    *to = *from;
                }
            }
        }
    }

    /// <summary>Replaces the upper triangle of A by the U with U' U = A. Cells below the diagonal are left with any value.</summary>
    /// <returns>False if A is not positive definite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryFactor(Block a, int size) => TryFactorRows(a, size, size);

    /// <summary>Replaces B by the X with T X = B. It reads T's lower triangle, or its upper one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Block t, bool isLower, Block b, int size, int columns)
    {
        if (size <= FewRows)
        {
            for (int step = 0; step < size; step++)
            {
                (int i, int known) = isLower ? (step, 0) : (size - 1 - step, size - step);
                kernels.Eliminate(b.At(i, 0), t.At(i, known), t.Across, b.From(known, 0), step, columns, 1 / t[i, i]);
            }

            return;
        }

        (int count, int rest) = (Half(size), size - Half(size));
        (int first, int second) = isLower ? (0, count) : (rest, 0);
        Solve(t.From(first, first), isLower, b.From(first, 0), count, columns);
        kernels.AddProduct(b.From(second, 0), -1, t.From(second, first), b.From(first, 0), rest, count, columns);
        Solve(t.From(second, second), isLower, b.From(second, 0), rest, columns);
    }

    /// <summary>
    /// From U and, in the upper triangle of G, its adjoint, makes G the symmetric matrix whose cells are the adjoints of those of A's
    /// triangle, and twice that on the diagonal.
    /// </summary>
    /// <remarks>The factorisation run backwards gives G(j, c) = (adjoint(j, c) - Σ U(j, i) G(i, c)) / U(j, j), over the i after j.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PullBack(Block u, Block g, int size)
    {
        if (size <= FewRows)
        {
            for (int j = size - 1; j >= 0; j--)
            {
                double inverse = 1 / u[j, j], pivot = g[j, j];
                kernels.Eliminate(g.At(j, j + 1), u.At(j, j + 1), u.Across, g.From(j + 1, j + 1), size - 1 - j, size - 1 - j, inverse);
                for (int c = j + 1; c < size; c++)
                {
                    pivot -= u[j, c] * (g[c, j] = g[j, c]);
                }

                g[j, j] = pivot * inverse;
            }

            return;
        }

        (int top, int rest) = (Half(size), size - Half(size));
        PullBack(u.From(top, top), g.From(top, top), rest);
        kernels.AddProduct(g.From(0, top), -1, u.From(0, top), g.From(top, top), top, rest, rest);
        Solve(u, isLower: false, g.From(0, top), top, rest);
        Mirror(g.From(0, top), g.From(top, 0), top, rest);
        kernels.AddProduct(g, -1, u.From(0, top), g.From(top, 0), top, rest, top, upperOnly: true);
        PullBack(u, g, top);
    }

    // A whole number of the products' tiles, where that is near.
    private static int Half(int size) => size < 36 ? size / 2 : (size + 12) / 24 * 12;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactorRows(Block a, int rows, int columns)
    {
        if (rows > FewRows)
        {
            int top = Half(rows);
            if (!TryFactorRows(a, top, columns))
            {
                return false;
            }

            kernels.AddProduct(a.From(top, top), -1, a.From(0, top).Transposed, a.From(0, top), rows - top, top, columns - top, upperOnly: true);
            return TryFactorRows(a.From(top, top), rows - top, columns - top);
        }

        for (int j = 0; j < rows; j++)
        {
            double pivot = a[j, j];
            for (int k = 0; k < j; k++)
            {
                pivot -= a[k, j] * a[k, j];
            }

            if (!(pivot > 0))
            {
                return false;
            }

            kernels.Eliminate(a.At(j, j + 1), a.At(0, j), a.Down, a.From(0, j + 1), j, columns - j - 1, 1 / (a[j, j] = Math.Sqrt(pivot)));
        }

        return true;
    }
}
