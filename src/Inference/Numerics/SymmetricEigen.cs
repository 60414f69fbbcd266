using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>
/// Eigenvalues and eigenvectors of a symmetric matrix: Householder reduction to tridiagonal form, then implicit QR steps with
/// Wilkinson's shift. Warm-up calls this for models that sample in a millisecond, less than it takes to load MathNet.
/// </summary>
internal static class SymmetricEigen
{
    private const double Precision = 2.3e-16;
    private const int MostStepsPerValue = 30;

    /// <summary>
    /// Decomposes a matrix, which is overwritten. The values are in no order, and row i of the vectors belongs to value i.
    /// </summary>
    /// <returns>False if the iteration failed, as it does for a matrix that is not finite.</returns>
    public static bool TryDecompose(double[][] matrix, out double[] values, out double[][] vectors)
    {
        int size = matrix.Length;
        values = new double[size];
        vectors = new double[size][];
        for (int i = 0; i < size; i++)
        {
            vectors[i] = new double[size];
        }

        return TryDecompose(matrix, values, vectors, new double[2 * size]);
    }

    /// <summary>The same in memory that is given, of which the work space has twice the matrix's size.</summary>
    public static bool TryDecompose(double[][] matrix, double[] values, double[][] vectors, Span<double> work)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Array.Clear(vectors[i]);
            vectors[i][i] = 1;
        }

        Span<double> beside = work[..values.Length];
        Tridiagonalise(matrix, values, beside, vectors, work[values.Length..]);
        return Diagonalise(values, beside, vectors) && double.IsFinite(Vectors.Dot(values, values));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalise(double[][] matrix, double[] diagonal, Span<double> beside, double[][] basis, Span<double> scratch)
    {
        int size = matrix.Length;
        for (int k = 0; k < size; k++)
        {
            diagonal[k] = matrix[k][k];
            Span<double> v = matrix[k].AsSpan(k + 1), w = scratch[(k + 1)..];
            double norm = Math.Sqrt(Vectors.Dot(v, v));
            if (v.Length < 2 || norm == 0)
            {
                beside[k] = v.IsEmpty ? 0 : v[0];
                continue;
            }

            // The reflection H = I - β v vᵀ clears the rest of row k; H A H = A - v wᵀ - w vᵀ.
            beside[k] = -Math.CopySign(norm, v[0]);
            v[0] -= beside[k];
            double beta = 1 / (norm * Math.Abs(v[0]));
            for (int i = 0; i < v.Length; i++)
            {
                w[i] = beta * Vectors.Dot(v, matrix[k + 1 + i].AsSpan(k + 1));
            }

            Vectors.AddScaled(w, -0.5 * beta * Vectors.Dot(w, v), v);
            for (int i = 0; i < v.Length; i++)
            {
                Vectors.AddScaled(matrix[k + 1 + i].AsSpan(k + 1), -v[i], w);
                Vectors.AddScaled(matrix[k + 1 + i].AsSpan(k + 1), -w[i], v);
            }

            scratch.Clear();
            for (int i = 0; i < v.Length; i++)
            {
                Vectors.AddScaled(scratch, v[i], basis[k + 1 + i]);
            }

            for (int i = 0; i < v.Length; i++)
            {
                Vectors.AddScaled(basis[k + 1 + i], -beta * v[i], scratch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Diagonalise(double[] diagonal, Span<double> beside, double[][] basis)
    {
        for (int high = diagonal.Length - 1, steps = 0; high > 0;)
        {
            int low = high;
            while (low > 0 && Math.Abs(beside[low - 1]) > Precision * (Math.Abs(diagonal[low - 1]) + Math.Abs(diagonal[low])))
            {
                low--;
            }

            if (low == high)
            {
                high--;
                continue;
            }

            if (++steps > MostStepsPerValue * diagonal.Length)
            {
                return false;
            }

            double half = (diagonal[high - 1] - diagonal[high]) / 2, square = beside[high - 1] * beside[high - 1];
            double shift = diagonal[high] - (square / (half + Math.CopySign(Math.Sqrt((half * half) + square), half)));

            // The first rotation makes a bulge beside the band, and the others chase it down and out.
            double kept = diagonal[low] - shift, bulge = beside[low];
            for (int k = low; k < high; k++)
            {
                double radius = Math.Sqrt((kept * kept) + (bulge * bulge));
                (double c, double s) = radius > 0 ? (kept / radius, -bulge / radius) : (1, 0);
                if (k > low)
                {
                    beside[k - 1] = radius;
                }

                double a = diagonal[k], b = diagonal[k + 1], between = beside[k];
                diagonal[k] = (c * c * a) - (2 * c * s * between) + (s * s * b);
                diagonal[k + 1] = (s * s * a) + (2 * c * s * between) + (c * c * b);
                kept = beside[k] = (c * s * (a - b)) + (((c * c) - (s * s)) * between);
                if (k + 1 < high)
                {
                    bulge = -s * beside[k + 1];
                    beside[k + 1] *= c;
                }

                Vectors.Rotate(basis[k], basis[k + 1], c, s);
            }
        }

        return true;
    }
}
