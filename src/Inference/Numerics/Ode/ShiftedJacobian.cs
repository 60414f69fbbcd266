using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>Solves (shift × I - J) x = b, for a real or a complex shift, by LU factors that are kept in place.</summary>
internal sealed class ShiftedJacobian<T>(int size)
    where T : struct, INumberBase<T>
{
    private readonly T[] _factors = new T[size * size];
    private readonly int[] _pivots = new int[size];

    /// <summary>A singular matrix leaves values that are not finite, and these reject the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(T shift, double[] jacobian)
    {
        T[] a = _factors;
        for (int i = 0; i < a.Length; i++)
        {
            a[i] = T.CreateTruncating(-jacobian[i]);
        }

        for (int i = 0; i < size; i++)
        {
            a[(i * size) + i] += shift;
        }

        for (int k = 0; k < size; k++)
        {
            int pivot = k;
            for (int i = k + 1; i < size; i++)
            {
                pivot = Magnitude(a[(i * size) + k]) > Magnitude(a[(pivot * size) + k]) ? i : pivot;
            }

            _pivots[k] = pivot;
            for (int j = 0; j < size; j++)
            {
                (a[(k * size) + j], a[(pivot * size) + j]) = (a[(pivot * size) + j], a[(k * size) + j]);
            }

            T inverse = a[(k * size) + k] = T.One / a[(k * size) + k];
            for (int i = k + 1; i < size; i++)
            {
                T multiple = a[(i * size) + k] *= inverse;
                for (int j = k + 1; j < size; j++)
                {
                    a[(i * size) + j] -= multiple * a[(k * size) + j];
                }
            }
        }
    }

    /// <summary>Solves in place for each block of values: the state and its sensitivities share one Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<T> blocks)
    {
        for (int start = 0; start < blocks.Length; start += size)
        {
            Span<T> x = blocks.Slice(start, size);
            for (int i = 0; i < size; i++)
            {
                (x[i], x[_pivots[i]]) = (x[_pivots[i]], x[i]);
                for (int j = 0; j < i; j++)
                {
                    x[i] -= _factors[(i * size) + j] * x[j];
                }
            }

            for (int i = size - 1; i >= 0; i--)
            {
                for (int j = i + 1; j < size; j++)
                {
                    x[i] -= _factors[(i * size) + j] * x[j];
                }

                x[i] *= _factors[(i * size) + i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Magnitude(T value) =>
        value is Complex z ? Math.Abs(z.Real) + Math.Abs(z.Imaginary) : Math.Abs(double.CreateTruncating(value));
}
