using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Numerics;

namespace Inference.Compiler.Passes;

/// <summary>Arithmetic on columns of data, at compile time.</summary>
internal static class Columns
{
    // Few enough rows to stay in the cache while every pair of columns meets.
    private const int BlockRows = 256;

    /// <summary>The columns of a product's first factor.</summary>
    public static double[][] Of(MatrixProduct product, double[] matrix)
    {
        double[][] columns = [.. Enumerable.Range(0, product.Inner).Select(_ => new double[product.Rows])];
        for (int row = 0; row < product.Rows; row++)
        {
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k][row] = matrix[product.PositionInA(row, k)];
            }
        }

        return columns;
    }

    /// <summary>The product, element by element. Null stands for a column of ones.</summary>
    public static double[] Times(double[]? a, double[] b) => a is null ? b : [.. a.Zip(b, (x, y) => x * y)];

    /// <summary>The upper triangular R, row by row, with |R u| = |A u| for every u.</summary>
    /// <remarks>
    /// Gram-Schmidt on R stacked over one block of rows after another. Forming A'A instead would square the condition number.
    /// </remarks>
    /// <param name="width">The number of A's columns.</param>
    /// <param name="rows">The number of its rows.</param>
    /// <param name="fill">Writes part of a column, from a first row on.</param>
    public static double[] Triangle(int width, int rows, Action<int, int, Span<double>> fill)
    {
        double[] triangle = new double[width * width];
        double[][] stacked = [.. Enumerable.Range(0, width).Select(_ => new double[width + Math.Min(rows, BlockRows)])];
        for (int start = 0; start < rows; start += BlockRows)
        {
            int count = Math.Min(BlockRows, rows - start);
            for (int k = 0; k < width; k++)
            {
                fill(k, start, stacked[k].AsSpan(width, count));
            }

            Absorb(triangle, stacked, width + count);
        }

        return triangle;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Absorb(double[] triangle, double[][] stacked, int length)
    {
        int width = stacked.Length;
        for (int i = 0; i < triangle.Length; i++)
        {
            stacked[i % width][i / width] = triangle[i];
        }

        for (int j = 0; j < width; j++)
        {
            ReadOnlySpan<double> pivot = stacked[j].AsSpan(0, length);
            double square = Vectors.Dot(pivot, pivot), norm = triangle[(j * width) + j] = Math.Sqrt(square);
            for (int k = j + 1; k < width; k++)
            {
                // What is left of a column that depends on earlier ones may be too small to square.
                double share = square > 1e-290 ? Vectors.Dot(pivot, stacked[k]) / square : 0;
                Vectors.AddScaled(stacked[k].AsSpan(0, length), -share, pivot);
                triangle[(j * width) + k] = share * norm;
            }
        }
    }
}
