using System.Numerics;
using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Sampling.Dynamics;

/// <summary>
/// The part of a metric beyond its scales: C = I + U (sqrt(Λ) - I) Uᵀ, for orthonormal directions U along which the scaled
/// posterior has variances Λ. It is applied as one dense matrix or direction by direction, whichever is cheaper.
/// </summary>
internal sealed unsafe class Correction
{
    private readonly VectorPool _pool;
    private readonly int _dimension;
    private readonly double* _rows, _stretches, _weights;

    public Correction(double[][] directions, double[] variances)
    {
        (Directions, Variances, _dimension) = (directions, variances, directions[0].Length);
        IsDense = IsCheaperDense(_dimension, directions.Length);
        int rows = IsDense ? _dimension : directions.Length;
        _pool = new VectorPool(_dimension, rows + 2);
        _rows = _pool.Take(rows);
        _stretches = _pool.Take();
        _weights = _pool.Take();
        for (int k = 0; k < directions.Length; k++)
        {
            _stretches[k] = Math.Sqrt(variances[k]) - 1;
        }

        for (int r = 0; r < rows; r++)
        {
            var row = new Span<double>(_rows + (r * _pool.Stride), _dimension);
            if (!IsDense)
            {
                directions[r].CopyTo(row);
                continue;
            }

            row[r] = 1;
            for (int k = 0; k < directions.Length; k++)
            {
                Vectors.AddScaled(row, _stretches[k] * directions[k][r], directions[k]);
            }
        }
    }

    public double[][] Directions { get; }

    public double[] Variances { get; }

    public bool IsDense { get; }

    public static bool IsCheaperDense(int dimension, int rank) => Operations(dimension, rank) >= (double)dimension * dimension;

    /// <summary>The multiplications in one <see cref="Apply"/>, with an allowance for summing across a register.</summary>
    public static double Operations(int dimension, int rank) => Math.Min((double)dimension * dimension, ((2.0 * dimension) + 32) * rank);

    /// <summary>result = C vector. Both are padded, and they do not overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double* vector, double* result)
    {
        if (IsDense)
        {
            SumRows(vector, _dimension, null, result);
            return;
        }

        int stride = _pool.Stride, rank = Variances.Length;
        for (int k = 0; k < rank; k++)
        {
            _weights[k] = _stretches[k] * Vectors.Dot(new(_rows + (k * stride), stride), new(vector, stride));
        }

        SumRows(_weights, rank, vector, result);
    }

    // Four registers of the result at a time, so that the additions do not wait on each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows(double* weights, int count, double* start, double* result)
    {
        nint stride = _pool.Stride, width = Vector<double>.Count, i = 0;
        for (; i + (4 * width) <= stride; i += 4 * width)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            double* row = _rows + i;
            for (nint r = 0; r < count; r++, row += stride)
            {
                var weight = new Vector<double>(weights[r]);
                a += weight * Vector.Load(row);
                b += weight * Vector.Load(row + width);
                c += weight * Vector.Load(row + (2 * width));
                d += weight * Vector.Load(row + (3 * width));
            }

            a.Store(result + i);
            b.Store(result + i + width);
            c.Store(result + i + (2 * width));
            d.Store(result + i + (3 * width));
        }

        for (; i < stride; i += width)
        {
            Vector<double> sum = default;
            double* row = _rows + i;
            for (nint r = 0; r < count; r++, row += stride)
            {
                sum += weights[r] * Vector.Load(row);
            }

            sum.Store(result + i);
        }

        for (i = 0; start is not null && i < stride; i += width)
        {
            (Vector.Load(result + i) + Vector.Load(start + i)).Store(result + i);
        }
    }
}
