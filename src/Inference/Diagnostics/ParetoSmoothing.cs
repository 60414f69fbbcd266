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
        if (tail[0] == tail[^1] || GeneralisedPareto.FirstQuartile(tail) == cutoff)
        {
            return double.NaN;
        }

        (double shape, double scale) =
            GeneralisedPareto.Fit(Array.ConvertAll(tail, ratio => -Math.Exp(ratio) * NearOne.Expm1(cutoff - ratio)));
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
}
