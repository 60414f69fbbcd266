using Inference.Common;

namespace Inference.Diagnostics;

/// <summary>Fits the distribution that the excesses over a high threshold follow. Its shape k says which moments exist: those below 1 / k.</summary>
internal static class GeneralisedPareto
{
    /// <summary>The shape of the largest 3 √S of S values (Vehtari and others, 2024); NaN where too many of those are tied.</summary>
    public static double ShapeOfUpperTail(ReadOnlySpan<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        int length = (int)Math.Min(0.2 * sorted.Length, 3 * Math.Sqrt(sorted.Length));
        double cutoff = sorted[^(length + 1)], range = sorted[^1] - cutoff;
        double[] excesses = Array.ConvertAll(sorted[^length..], value => (value - cutoff) / range);
        return FirstQuartile(excesses) > 0 && excesses.Distinct().Count() > length / 4 ? Fit(excesses).Shape : double.NaN;
    }

    public static double FirstQuartile(double[] sorted) => sorted[(int)((sorted.Length / 4.0) + 0.5) - 1];

    // Zhang and Stephens (2009): the posterior mean of b = -k / scale over a grid, weighted by the profile likelihood.
    public static (double Shape, double Scale) Fit(double[] excesses)
    {
        int count = excesses.Length;
        double[] grid = new double[30 + (int)Math.Sqrt(count)], profile = new double[grid.Length];
        for (int j = 0; j < grid.Length; j++)
        {
            grid[j] = (1 / excesses[^1]) + ((1 - Math.Sqrt(grid.Length / (j + 0.5))) / (3 * FirstQuartile(excesses)));
            double k = ShapeAt(grid[j]);
            profile[j] = count * (Math.Log(grid[j] == 0 ? 1 / excesses.Average() : -grid[j] / k) - k - 1);
        }

        double highest = profile.Max(), total = highest + Math.Log(profile.Sum(value => Math.Exp(value - highest)));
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
