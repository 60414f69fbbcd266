using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <inheritdoc/>
[SkipLocalsInit]
internal sealed unsafe class DenseKernels<T> : DenseKernels
    where T : unmanaged, ILanes<T>
{
    // A tile of C, 6 rows by 2 vectors, stays in registers; a panel of B stays in the first cache, and a block of A in the second.
    private const int TileRows = 6, NarrowRows = 8, PanelRows = 192, BlockRows = 40 * TileRows;

    public override int Width => T.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProduct(Block c, double sign, Block a, Block b, int rows, int inner, int columns, bool upperOnly = false)
    {
        double* room = stackalloc double[(PanelRows * 2 * T.Count) + 8], panel = (double*)(((nint)room + 63) & ~63);
        for (int k = 0; k < inner; k += PanelRows)
        {
            int depth = Math.Min(PanelRows, inner - k);
            for (int first = 0; first < rows; first += BlockRows)
            {
                for (int j = upperOnly ? first : 0; j < columns; j += 2 * T.Count)
                {
                    int width = Math.Min(2 * T.Count, columns - j), end = Math.Min(first + BlockRows, upperOnly ? Math.Min(rows, j + width) : rows);
                    Pack(panel, b.From(k, j), depth, width);
                    for (int i = first; i < end && width <= T.Count; i += NarrowRows)
                    {
                        AddNarrowTile(c.At(i, j), c.Down, sign, a.At(i, k), a.Down, a.Across, panel, Math.Min(NarrowRows, end - i), depth, width);
                    }

                    for (int i = first; i < end && width > T.Count; i += TileRows)
                    {
                        AddTile(c.At(i, j), c.Down, sign, a.At(i, k), a.Down, a.Across, panel, Math.Min(TileRows, end - i), depth, width);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MultiplyVector(double* y, Block a, double* x, int rows, int columns)
    {
        (nint whole, int last) = (columns / T.Count * T.Count, rows - 1);
        T mask = T.First(columns % T.Count), end = T.Load(x + whole, mask);
        for (int i = 0; i < rows; i += 4)
        {
            // Past the last row, that one is done again.
            (int i1, int i2, int i3) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            double* a0 = a.At(i, 0), a1 = a.At(i1, 0), a2 = a.At(i2, 0), a3 = a.At(i3, 0);
            T s0 = T.Load(a0 + whole, mask) * end, s1 = T.Load(a1 + whole, mask) * end;
            T s2 = T.Load(a2 + whole, mask) * end, s3 = T.Load(a3 + whole, mask) * end;
            for (nint j = 0; j < whole; j += T.Count)
            {
                T part = T.Load(x + j);
                s0 = T.MultiplyAdd(T.Load(a0 + j), part, s0);
                s1 = T.MultiplyAdd(T.Load(a1 + j), part, s1);
                s2 = T.MultiplyAdd(T.Load(a2 + j), part, s2);
                s3 = T.MultiplyAdd(T.Load(a3 + j), part, s3);
            }

            y[i] = T.Sum(s0);
            y[i1] = T.Sum(s1);
            y[i2] = T.Sum(s2);
            y[i3] = T.Sum(s3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Eliminate(double* y, double* weights, nint step, Block a, int rows, int columns, double scale)
    {
        (T factor, T minus, nint down, int j) = (T.Fill(scale), T.Fill(-1), a.Down, 0);
        for (; j + (4 * T.Count) <= columns; j += 4 * T.Count)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default;
            double* row = a.Start + j, weight = weights, own = y + j;
            for (int k = 0; k < rows; k++, row += down, weight += step)
            {
                T each = T.Fill(*weight);
                s0 = T.MultiplyAdd(each, T.Load(row), s0);
                s1 = T.MultiplyAdd(each, T.Load(row + T.Count), s1);
                s2 = T.MultiplyAdd(each, T.Load(row + (2 * T.Count)), s2);
                s3 = T.MultiplyAdd(each, T.Load(row + (3 * T.Count)), s3);
            }

            T.Store(own, T.MultiplyAdd(s0, minus, T.Load(own)) * factor);
            T.Store(own + T.Count, T.MultiplyAdd(s1, minus, T.Load(own + T.Count)) * factor);
            T.Store(own + (2 * T.Count), T.MultiplyAdd(s2, minus, T.Load(own + (2 * T.Count))) * factor);
            T.Store(own + (3 * T.Count), T.MultiplyAdd(s3, minus, T.Load(own + (3 * T.Count))) * factor);
        }

        for (; j < columns; j += T.Count)
        {
            T mask = T.First(columns - j), sum = default;
            double* row = a.Start + j, weight = weights;
            for (int k = 0; k < rows; k++, row += down, weight += step)
            {
                sum = T.MultiplyAdd(T.Fill(*weight), T.Load(row, mask), sum);
            }

            T.Store(y + j, T.MultiplyAdd(sum, minus, T.Load(y + j, mask)) * factor, mask);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRuns(double* result, double* values, ReadOnlySpan<(int Target, int Count)> runs, bool rises)
    {
        foreach ((int first, int count) in runs)
        {
            double* target = result + first;
            nint i = 0;
            if (rises)
            {
                // A masked store would hold up the next run's load of the same place.
                for (; i + T.Count <= count; i += T.Count)
                {
                    T.Store(target + i, T.Load(target + i) + T.Load(values + i));
                }

                for (; i < count; i++)
                {
                    target[i] += values[i];
                }
            }
            else
            {
                T sum = default;
                for (; i + T.Count < count; i += T.Count)
                {
                    sum += T.Load(values + i);
                }

                *target += T.Sum(sum + T.Load(values + i, T.First(count - (int)i)));
            }

            values += count;
        }
    }

    /// <summary>Copies up to two vectors of each row side by side, with zeros after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(double* panel, Block b, int rows, int columns)
    {
        T low = T.First(b.Across == 1 ? columns : 0), high = T.First(b.Across == 1 ? columns - T.Count : 0);
        for (int k = 0; k < rows; k++, panel += 2 * T.Count)
        {
            double* row = b.At(k, 0);
            T.Store(panel, T.Load(row, low));
            T.Store(panel + T.Count, T.Load(row + T.Count, high));
            for (int j = 0; j < columns && b.Across != 1; j++, row += b.Across)
            {
                panel[j] = *row;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile(
        double* c, nint cDown, double sign, double* a, nint aDown, nint aAcross, double* panel, int rows, int depth, int columns)
    {
        // Past the last row, that one is done again, and stores the same values in the same place.
        nint last = (rows - 1) * aDown, r1 = rows > 1 ? aDown : last, r2 = rows > 2 ? 2 * aDown : last;
        nint r3 = rows > 3 ? 3 * aDown : last, r4 = rows > 4 ? 4 * aDown : last;
        T l0 = default, l1 = default, l2 = default, l3 = default, l4 = default, l5 = default;
        T h0 = default, h1 = default, h2 = default, h3 = default, h4 = default, h5 = default;
        for (double* end = panel + (depth * 2 * T.Count); panel < end; panel += 2 * T.Count, a += aAcross)
        {
            T low = T.Load(panel), high = T.Load(panel + T.Count), each = T.Fill(*a);
            l0 = T.MultiplyAdd(each, low, l0);
            h0 = T.MultiplyAdd(each, high, h0);
            each = T.Fill(a[r1]);
            l1 = T.MultiplyAdd(each, low, l1);
            h1 = T.MultiplyAdd(each, high, h1);
            each = T.Fill(a[r2]);
            l2 = T.MultiplyAdd(each, low, l2);
            h2 = T.MultiplyAdd(each, high, h2);
            each = T.Fill(a[r3]);
            l3 = T.MultiplyAdd(each, low, l3);
            h3 = T.MultiplyAdd(each, high, h3);
            each = T.Fill(a[r4]);
            l4 = T.MultiplyAdd(each, low, l4);
            h4 = T.MultiplyAdd(each, high, h4);
            each = T.Fill(a[last]);
            l5 = T.MultiplyAdd(each, low, l5);
            h5 = T.MultiplyAdd(each, high, h5);
        }

        // Short rows share a vector's memory, and a load would wait for a masked store to it, so all are loaded first.
        T factor = T.Fill(sign), mask = T.First(columns - T.Count);
        last = (rows - 1) * cDown;
        r1 = rows > 1 ? cDown : last;
        r2 = rows > 2 ? 2 * cDown : last;
        r3 = rows > 3 ? 3 * cDown : last;
        r4 = rows > 4 ? 4 * cDown : last;
        l0 = T.MultiplyAdd(factor, l0, T.Load(c));
        h0 = T.MultiplyAdd(factor, h0, T.Load(c + T.Count, mask));
        l1 = T.MultiplyAdd(factor, l1, T.Load(c + r1));
        h1 = T.MultiplyAdd(factor, h1, T.Load(c + r1 + T.Count, mask));
        l2 = T.MultiplyAdd(factor, l2, T.Load(c + r2));
        h2 = T.MultiplyAdd(factor, h2, T.Load(c + r2 + T.Count, mask));
        l3 = T.MultiplyAdd(factor, l3, T.Load(c + r3));
        h3 = T.MultiplyAdd(factor, h3, T.Load(c + r3 + T.Count, mask));
        l4 = T.MultiplyAdd(factor, l4, T.Load(c + r4));
        h4 = T.MultiplyAdd(factor, h4, T.Load(c + r4 + T.Count, mask));
        l5 = T.MultiplyAdd(factor, l5, T.Load(c + last));
        h5 = T.MultiplyAdd(factor, h5, T.Load(c + last + T.Count, mask));
        T.Store(c, l0);
        T.Store(c + T.Count, h0, mask);
        T.Store(c + r1, l1);
        T.Store(c + r1 + T.Count, h1, mask);
        T.Store(c + r2, l2);
        T.Store(c + r2 + T.Count, h2, mask);
        T.Store(c + r3, l3);
        T.Store(c + r3 + T.Count, h3, mask);
        T.Store(c + r4, l4);
        T.Store(c + r4 + T.Count, h4, mask);
        T.Store(c + last, l5);
        T.Store(c + last + T.Count, h5, mask);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddNarrowTile(
        double* c, nint cDown, double sign, double* a, nint aDown, nint aAcross, double* panel, int rows, int depth, int columns)
    {
        nint last = (rows - 1) * aDown, r1 = rows > 1 ? aDown : last, r2 = rows > 2 ? 2 * aDown : last, r3 = rows > 3 ? 3 * aDown : last;
        nint r4 = rows > 4 ? 4 * aDown : last, r5 = rows > 5 ? 5 * aDown : last, r6 = rows > 6 ? 6 * aDown : last;
        T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        for (double* end = panel + (depth * 2 * T.Count); panel < end; panel += 2 * T.Count, a += aAcross)
        {
            T row = T.Load(panel);
            s0 = T.MultiplyAdd(T.Fill(*a), row, s0);
            s1 = T.MultiplyAdd(T.Fill(a[r1]), row, s1);
            s2 = T.MultiplyAdd(T.Fill(a[r2]), row, s2);
            s3 = T.MultiplyAdd(T.Fill(a[r3]), row, s3);
            s4 = T.MultiplyAdd(T.Fill(a[r4]), row, s4);
            s5 = T.MultiplyAdd(T.Fill(a[r5]), row, s5);
            s6 = T.MultiplyAdd(T.Fill(a[r6]), row, s6);
            s7 = T.MultiplyAdd(T.Fill(a[last]), row, s7);
        }

        T factor = T.Fill(sign), mask = T.First(columns);
        last = (rows - 1) * cDown;
        r1 = rows > 1 ? cDown : last;
        r2 = rows > 2 ? 2 * cDown : last;
        r3 = rows > 3 ? 3 * cDown : last;
        r4 = rows > 4 ? 4 * cDown : last;
        r5 = rows > 5 ? 5 * cDown : last;
        r6 = rows > 6 ? 6 * cDown : last;
        s0 = T.MultiplyAdd(factor, s0, T.Load(c, mask));
        s1 = T.MultiplyAdd(factor, s1, T.Load(c + r1, mask));
        s2 = T.MultiplyAdd(factor, s2, T.Load(c + r2, mask));
        s3 = T.MultiplyAdd(factor, s3, T.Load(c + r3, mask));
        s4 = T.MultiplyAdd(factor, s4, T.Load(c + r4, mask));
        s5 = T.MultiplyAdd(factor, s5, T.Load(c + r5, mask));
        s6 = T.MultiplyAdd(factor, s6, T.Load(c + r6, mask));
        s7 = T.MultiplyAdd(factor, s7, T.Load(c + last, mask));
        T.Store(c, s0, mask);
        T.Store(c + r1, s1, mask);
        T.Store(c + r2, s2, mask);
        T.Store(c + r3, s3, mask);
        T.Store(c + r4, s4, mask);
        T.Store(c + r5, s5, mask);
        T.Store(c + r6, s6, mask);
        T.Store(c + last, s7, mask);
    }
}
