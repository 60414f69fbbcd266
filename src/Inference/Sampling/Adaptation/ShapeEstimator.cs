using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Sampling.Adaptation;

/// <summary>A direction in the scaled space, with the log of the posterior's variance along it by two separate sets of draws.</summary>
internal sealed record Axis(double[] Direction, double FittedLogVariance, double HeldOutLogVariance)
{
    /// <summary>As much as both sets agree on. A direction that only fits noise, as many do in a funnel, is so left alone.</summary>
    public double LogVariance { get; } = FittedLogVariance * HeldOutLogVariance > 0
        ? Math.MinMagnitude(FittedLogVariance, HeldOutLogVariance)
        : 0;
}

/// <summary>
/// Estimates the posterior's principal axes from scaled draws X and gradients G. The matrix S that minimises the Fisher divergence
/// solves S Cov(G) S = Cov(X) (Seyboldt, Carlson and Carpenter). For a normal posterior it is exact once the draws span the space.
/// </summary>
internal static class ShapeEstimator
{
    public const int LeastDraws = 8;

    private const int MostHeldOut = 40;
    private const double LargestLogVariance = 20;

    /// <summary>Roughly the arithmetic that <see cref="Estimate"/> does.</summary>
    public static double Operations(int dimension, int draws)
    {
        double size = Math.Min(dimension, 1.5 * draws);
        double projection = size < dimension ? 5 * size * size * dimension : 0;
        return (20 * size * size * (size + 60)) + (2 * draws * size * size) + (100.0 * draws * (dimension + 10)) + projection;
    }

    /// <param name="pairs">Positions, each followed by its gradient.</param>
    /// <param name="scales">The scale of each coordinate.</param>
    /// <returns>Orthonormal axes, or none if the draws allow no estimate.</returns>
    public static Axis[] Estimate(ReadOnlySpan<double[]> pairs, double[] scales)
    {
        List<double[]> fitted = [], heldOut = [];
        int period = Math.Max(4, pairs.Length / MostHeldOut);
        for (int i = 0; i < pairs.Length; i++)
        {
            ((pairs.Length - i) % period == 2 ? heldOut : fitted).Add(pairs[i]);
        }

        (double[][] draws, double[][] gradients) = ScaleAndCentre(fitted, scales);
        (double[][] otherDraws, double[][] otherGradients) = ScaleAndCentre(heldOut, scales);

        // With few draws in many dimensions, S differs from the identity only within their span.
        double[][]? basis = scales.Length > 2 * fitted.Count ? Orthonormalise([.. draws, .. gradients]) : null;
        double ridge = fitted.Count > scales.Length + 1 ? 1e-13 : 1e-6;
        double[][] ofDraws = Scatter(basis is null ? Transpose(draws) : Products(basis, draws), ridge);
        double[][] ofGradients = Scatter(basis is null ? Transpose(gradients) : Products(basis, gradients), ridge);
        if (ofDraws.Length == 0 || Solve(ofDraws, ofGradients) is not { } shape
            || !SymmetricEigen.TryDecompose(shape, out double[] variances, out double[][] directions))
        {
            return [];
        }

        directions = basis is null ? directions : Products(directions, Transpose(basis));
        double[][] drawsAlong = Products(directions, otherDraws), gradientsAlong = Products(directions, otherGradients);
        var axes = new Axis[directions.Length];
        for (int k = 0; k < axes.Length; k++)
        {
            double ratio = Vectors.Dot(drawsAlong[k], drawsAlong[k]) / Vectors.Dot(gradientsAlong[k], gradientsAlong[k]);
            axes[k] = new Axis(directions[k], BoundedLog(variances[k]), BoundedLog(Math.Sqrt(ratio)));
        }

        return axes;
    }

    private static double BoundedLog(double variance) =>
        variance is > 0 and < double.MaxValue ? Math.Clamp(Math.Log(variance), -LargestLogVariance, LargestLogVariance) : 0;

    // With B = RᵀR, the solution of S B S = A is R⁻¹ (R A Rᵀ)^(1/2) R⁻ᵀ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][]? Solve(double[][] a, double[][] b)
    {
        if (!TryCholesky(b) || !SymmetricEigen.TryDecompose(Products(Products(b, a), b), out double[] values, out double[][] vectors))
        {
            return null;
        }

        double floor = 0;
        foreach (double value in values)
        {
            floor = Math.Max(floor, 1e-17 * value);
        }

        for (int k = 0; k < values.Length; k++)
        {
            double[] row = vectors[k];
            double factor = Math.Sqrt(Math.Sqrt(Math.Max(values[k], floor)));
            for (int i = row.Length - 1; i >= 0; i--)
            {
                row[i] = ((factor * row[i]) - Vectors.Dot(b[i].AsSpan(i + 1), row.AsSpan(i + 1))) / b[i][i];
            }
        }

        double[][] root = Transpose(vectors);
        return Products(root, root);
    }

    /// <summary>Overwrites a matrix B with the upper triangular R for which B = RᵀR.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryCholesky(double[][] matrix)
    {
        for (int k = 0; k < matrix.Length; k++)
        {
            double[] row = matrix[k];
            double pivot = Math.Sqrt(row[k]);
            if (!(pivot is > 0 and < double.MaxValue))
            {
                return false;
            }

            for (int j = 0; j < row.Length; j++)
            {
                row[j] = j < k ? 0 : row[j] / pivot;
            }

            for (int i = k + 1; i < matrix.Length; i++)
            {
                Vectors.AddScaled(matrix[i].AsSpan(i), -row[i], row.AsSpan(i));
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[][] Draws, double[][] Gradients) ScaleAndCentre(List<double[]> pairs, double[] scales)
    {
        int dimension = scales.Length;
        double[] mean = new double[2 * dimension];
        foreach (double[] pair in pairs)
        {
            Vectors.AddScaled(mean, 1.0 / pairs.Count, pair);
        }

        double[][] draws = new double[pairs.Count][], gradients = new double[pairs.Count][];
        for (int n = 0; n < pairs.Count; n++)
        {
            double[] pair = pairs[n], draw = draws[n] = new double[dimension], gradient = gradients[n] = new double[dimension];
            for (int i = 0; i < dimension; i++)
            {
                // Measured against the first pair too, so that rounding in the mean does not make a constant seem to vary.
                draw[i] = pair[i] == pairs[0][i] && pair[i] == pairs[^1][i] ? 0 : (pair[i] - mean[i]) / scales[i];
                int j = dimension + i;
                gradient[i] = pair[j] == pairs[0][j] && pair[j] == pairs[^1][j] ? 0 : (pair[j] - mean[j]) * scales[i];
            }
        }

        return (draws, gradients);
    }

    // Gram-Schmidt. Dropping a vector of which little is left keeps the others orthogonal to about eleven digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Orthonormalise(double[][] vectors)
    {
        List<double[]> basis = [];
        foreach (double[] vector in vectors)
        {
            double[] rest = [.. vector];
            double whole = Vectors.Dot(rest, rest), left = whole;
            for (int pass = 0; pass == 0 || (pass == 1 && left < 1e-2 * whole); pass++)
            {
                foreach (double[] known in basis)
                {
                    Vectors.AddScaled(rest, -Vectors.Dot(rest, known), known);
                }

                left = Vectors.Dot(rest, rest);
            }

            if (left > 1e-12 * whole)
            {
                basis.Add(new double[rest.Length]);
                Vectors.AddScaled(basis[^1], 1 / Math.Sqrt(left), rest);
            }
        }

        return [.. basis];
    }

    /// <summary>The rows' products with each other, with a share of the mean diagonal added to the diagonal.</summary>
    private static double[][] Scatter(double[][] rows, double ridge)
    {
        double[][] scatter = Products(rows, rows);
        double trace = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            trace += scatter[i][i];
        }

        for (int i = 0; i < rows.Length; i++)
        {
            scatter[i][i] += ridge * trace / rows.Length;
        }

        return scatter;
    }

    /// <summary>A Bᵀ: the product of each row of one with each row of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Products(double[][] a, double[][] b)
    {
        double[][] products = new double[a.Length][];
        for (int i = 0; i < a.Length; i++)
        {
            products[i] = new double[b.Length];
            for (int j = 0; j < b.Length; j++)
            {
                products[i][j] = a == b && j < i ? products[j][i] : Vectors.Dot(a[i], b[j]);
            }
        }

        return products;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Transpose(double[][] rows)
    {
        double[][] columns = new double[rows[0].Length][];
        for (int j = 0; j < columns.Length; j++)
        {
            double[] column = columns[j] = new double[rows.Length];
            for (int i = 0; i < rows.Length; i++)
            {
                column[i] = rows[i][j];
            }
        }

        return columns;
    }
}
