using System.Runtime.InteropServices;

namespace Inference.Benchmarks.HandWritten;

/// <summary>The routines of OpenBLAS that the kernels are timed beside, on one thread. Matrices lie row by row.</summary>
internal static unsafe class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int ByRows = 101, Plain = 111, Transposed = 112, Lower = 122, NotUnit = 131, Left = 141, Right = 142;

    /// <summary>Its version and the processor that it has chosen code for; null if it is not installed.</summary>
    public static string? Start()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            return null;
        }

        openblas_set_num_threads(1);
        return Marshal.PtrToStringAnsi(openblas_get_config());
    }

    public static void Multiply(double[] a, bool transposed, double[] b, double[] c, int rows, int inner, int columns)
    {
        (int form, int stride) = transposed ? (Transposed, rows) : (Plain, inner);
        fixed (double* left = a, right = b, result = c)
        {
            if (columns == 1)
            {
                cblas_dgemv(ByRows, form, a.Length / stride, stride, 1, left, stride, right, 1, 0, result, 1);
            }
            else
            {
                cblas_dgemm(ByRows, form, Plain, rows, columns, inner, 1, left, stride, right, columns, 0, result, columns);
            }
        }
    }

    /// <summary>The Cholesky factor, by the variant that is the faster here, which leaves its transpose in the upper triangle.</summary>
    public static void Factor(double[] a, double[] factor, int size)
    {
        a.CopyTo(factor, 0);
        (byte triangle, int status) = ((byte)'L', 0);
        fixed (double* cells = factor)
        {
            dpotrf_(&triangle, &size, cells, &size, &status, 1);
        }
    }

    /// <summary>L^-T Φ(L' adjoint) L^-1, made symmetric, where Φ takes the lower triangle and halves its diagonal (Murray, 2016).</summary>
    public static void PullBack(double[] factor, double[] adjoint, double[] result, int n)
    {
        adjoint.CopyTo(result, 0);
        fixed (double* lower = factor, work = result)
        {
            cblas_dtrmm(ByRows, Left, Lower, Transposed, NotUnit, n, n, 1, lower, n, work, n);
            for (int i = 0; i < n; i++)
            {
                result.AsSpan((i * n) + i + 1, n - 1 - i).Clear();
                work[i * (n + 1)] /= 2;
            }

            cblas_dtrsm(ByRows, Left, Lower, Transposed, NotUnit, n, n, 1, lower, n, work, n);
            cblas_dtrsm(ByRows, Right, Lower, Plain, NotUnit, n, n, 1, lower, n, work, n);
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    (work[(i * n) + j], work[(j * n) + i]) = (work[(i * n) + j] + work[(j * n) + i], 0);
                }
            }
        }
    }

#pragma warning disable IDE1006 // The names are the library's.
    [DllImport(Library)]
    private static extern nint openblas_get_config();

    [DllImport(Library)]
    private static extern void openblas_set_num_threads(int count);

    [DllImport(Library)]
    private static extern void dpotrf_(byte* triangle, int* size, double* a, int* stride, int* status, nint letters);

    [DllImport(Library)]
    private static extern void cblas_dgemv(
        int order, int form, int m, int n, double alpha, double* a, int lda, double* x, int incX, double beta, double* y, int incY);

    [DllImport(Library)]
    private static extern void cblas_dgemm(
        int order, int formA, int formB, int m, int n, int k, double alpha, double* a, int lda, double* b, int ldb, double beta, double* c,
        int ldc);

    [DllImport(Library)]
    private static extern void cblas_dtrmm(
        int order, int side, int triangle, int form, int unit, int m, int n, double alpha, double* a, int lda, double* b, int ldb);

    [DllImport(Library)]
    private static extern void cblas_dtrsm(
        int order, int side, int triangle, int form, int unit, int m, int n, double alpha, double* a, int lda, double* b, int ldb);
#pragma warning restore IDE1006
}
