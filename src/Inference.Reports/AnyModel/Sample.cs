using Inference.Reports.Charts;
using MathNet.Numerics.Statistics;

namespace Inference.Reports.AnyModel;

/// <summary>The finite values among some draws, sorted, and the shape of their distribution.</summary>
internal sealed class Sample
{
    private const int MostKernels = 4000;

    public Sample(IEnumerable<double> values)
    {
        Sorted = [.. values.Where(double.IsFinite)];
        Array.Sort(Sorted);
    }

    public double[] Sorted { get; }

    public double Min => Quantile(0);

    public double Max => Quantile(1);

    /// <summary>Whether the values are whole numbers in a short enough range to have a bar each.</summary>
    public bool IsCounts => Max - Min <= 60 && Math.Abs(Max) < 1e9 && Sorted.All(double.IsInteger);

    /// <summary>
    /// Whether the values are positive and more skewed than an exponential, so that a linear axis would hide most of them.
    /// </summary>
    public bool NeedsLog => Min > 0 && Quantile(0.995) > 9 * Quantile(0.5) && !IsCounts;

    /// <summary>R's default quantile; NaN where there are no values.</summary>
    public double Quantile(double p) => SortedArrayStatistics.QuantileCustom(Sorted, p, QuantileDefinition.R7);

    public Axis Axis(string label) =>
        NeedsLog ? Charts.Axis.Log($"{label} (log scale)") : Charts.Axis.Linear(label) with { Whole = IsCounts };

    /// <summary>Evenly spaced points from one value to another.</summary>
    public static double[] Grid(double low, double high, int count = 100) =>
        [.. Enumerable.Range(0, count).Select(i => i == count - 1 ? high : low + ((high - low) / (count - 1) * i))];

    /// <summary>
    /// A Gaussian kernel estimate with Silverman's bandwidth, reflected at an end where the values crowd against a bound.
    /// </summary>
    public double[] Density(double[] at)
    {
        double[] kernels = Selection.Spread(Sorted, MostKernels);
        double[] spreads = [ArrayStatistics.StandardDeviation(kernels), (Quantile(0.75) - Quantile(0.25)) / 1.34];
        double width = 1.06 * spreads.Where(spread => spread > 0).DefaultIfEmpty(double.NaN).Min() * Math.Pow(kernels.Length, -0.2);
        double min = Quantile(0.02) - Min < width ? Min : double.NegativeInfinity;
        double max = Max - Quantile(0.98) < width ? Max : double.PositiveInfinity;
        double scale = kernels.Length * width * Math.Sqrt(2 * Math.PI);
        return Array.ConvertAll(at, x => x < min || x > max ? 0 : (Sum(x) + Sum((2 * min) - x) + Sum((2 * max) - x)) / scale);

        double Sum(double x)
        {
            double sum = 0;
            foreach (double kernel in kernels)
            {
                double z = (x - kernel) / width;
                sum += Math.Abs(z) > 5 ? 0 : Math.Exp(-0.5 * z * z);
            }

            return sum;
        }
    }

    /// <summary>The fraction of the values that equal this one.</summary>
    public double Share(double value) => (double)Sorted.AsSpan().Count(value) / Sorted.Length;
}
