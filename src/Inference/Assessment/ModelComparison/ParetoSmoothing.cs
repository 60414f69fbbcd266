using Inference.Common;

namespace Inference.Diagnostics;

/// <summary>
/// Pareto smoothed importance sampling, after Vehtari, Simpson, Gelman, Yao and Gabry: the largest ratios give way to the
/// quantiles of a generalised Pareto distribution fitted to them, whose shape k tells whether the estimate can be trusted.
/// </summary>
internal static class ParetoSmoothing
{
    private const int ShortestTail = 5;

    /// <summary>Turns finite log ratios into smoothed log weights of at most 0, in place.</summary>
    /// <param name="logRatios">One for each draw.</param>
    /// <param name="efficiency">The effective sample size over the number of draws; a lower one lengthens the tail.</param>
    /// <returns>The shape k: NaN where the tail is too short or too tied to fit, infinity where a few draws have all the weight.</returns>
    public static double Smooth(double[] logRatios, double efficiency)
    {
        int count = logRatios.Length;
        double largest = logRatios.Max();
        for (int i = 0; i < count; i++)
        {
            logRatios[i] -= largest;
        }

        int length = (int)Math.Ceiling(Math.Min(0.2 * count, 3 * Math.Sqrt(count / efficiency)));
        if (length < ShortestTail)
        {
            return double.NaN;
        }

        double[] sorted = [.. logRatios];
        int[] order = [.. Enumerable.Range(0, count)];
        Array.Sort(sorted, order);
        double cutoff = sorted[^(length + 1)];
        double[] tail = sorted[^length..];
        if (tail[0] == tail[^1] || FirstQuartile(tail) == cutoff)
        {
            return double.NaN;
        }

        (double shape, double scale) = Fit(Array.ConvertAll(tail, ratio => -Math.Exp(ratio) * NearOne.Expm1(cutoff - ratio)));
        if (!double.IsFinite(shape) || !(scale > 0))
        {
            return double.PositiveInfinity;
        }

        for (int i = 0; i < length; i++)
        {
            double depth = -NearOne.Log1p(-(i + 0.5) / length);
            double quantile = scale * (shape == 0 ? depth : NearOne.Expm1(shape * depth) / shape);
            logRatios[order[count - length + i]] = Math.Min(0, Math.Log(Math.Exp(cutoff) + quantile));
        }

        return shape;
    }

    private static double FirstQuartile(double[] sorted) => sorted[(int)((sorted.Length / 4.0) + 0.5) - 1];

    // Zhang and Stephens (2009): the posterior mean of b = -k / scale over a grid, weighted by the profile likelihood.
    private static (double Shape, double Scale) Fit(double[] excesses)
    {
        int count = excesses.Length;
        double[] grid = new double[30 + (int)Math.Sqrt(count)], profile = new double[grid.Length];
        for (int j = 0; j < grid.Length; j++)
        {
            grid[j] = (1 / excesses[^1]) + ((1 - Math.Sqrt(grid.Length / (j + 0.5))) / (3 * FirstQuartile(excesses)));
            double k = ShapeAt(grid[j]);
            profile[j] = count * (Math.Log(grid[j] == 0 ? 1 / excesses.Average() : -grid[j] / k) - k - 1);
        }

        double total = PointwiseLikelihood.LogSumExp(profile);
        double b = grid.Zip(profile, (value, weight) => value * Math.Exp(weight - total)).Sum();
        double shape = ShapeAt(b);

        // A weak prior, worth ten draws at 0.5, steadies k in a short tail.
        return (((count * shape) + 5) / (count + 10), -shape / b);

        double ShapeAt(double value)
        {
            double sum = 0;
            foreach (double excess in excesses)
            {
                sum += NearOne.Log1p(-value * excess);
            }

            return sum / count;
        }
    }
}
