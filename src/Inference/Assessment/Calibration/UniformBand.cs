using Inference.Numerics;

namespace Inference.Diagnostics;

/// <summary>
/// The exact law of the statistic behind <see cref="RankTest"/>. Of n uniform ranks, the count up to z is Binomial(n, z), and the
/// statistic is the least one-sided tail probability of those counts on a grid of z.
/// </summary>
internal static class UniformBand
{
    public const int Steps = 100;

    // Below this, rounding swamps 1 minus the chance of staying inside.
    private const double LeastExactPValue = 1e-8;

    // The figures of a plot all ask for the same band.
    private static Tuple<int, double, (int Least, int Most)[]>? _latest;

    /// <param name="counts">The number of ranks up to each point of the grid, from 0 to 1.</param>
    public static double PValue(int[] counts)
    {
        int n = counts[Steps];
        double least = Enumerable.Range(1, Steps - 1)
            .Min(step => Math.Min(AtLeast(counts[step], n, step), AtLeast(n - counts[step], n, Steps - step)));
        double bound = 2 * (Steps - 1) * least;
        return bound < LeastExactPValue ? bound : Math.Clamp(1 - ChanceInside(Limits(n, least * (1 + 1e-9))), least, 1);
    }

    /// <summary>The narrowest band of counts that uniform ranks stay in with at least this chance.</summary>
    public static (int Least, int Most)[] At(int n, double level)
    {
        if (_latest is { } known && (known.Item1, known.Item2) == (n, level))
        {
            return known.Item3;
        }

        double wide = (1 - level) / (2 * Steps), narrow = 1 - level;
        for (int halving = 0; halving < 20; halving++)
        {
            double middle = Math.Sqrt(wide * narrow);
            (wide, narrow) = ChanceInside(Limits(n, middle)) >= level ? (middle, narrow) : (wide, middle);
        }

        (int Least, int Most)[] band = Limits(n, wide);
        _latest = new(n, level, band);
        return band;
    }

    // P(Binomial(n, step / Steps) >= count).
    private static double AtLeast(int count, int n, int step) =>
        count == 0 ? 1 : Math.Exp(IncompleteBeta.Tail(count, n - count + 1, Math.Log((double)step / (Steps - step)), upper: false).Value);

    // At each point, the counts both of whose tails are above the threshold. The lower limits mirror the upper ones.
    private static (int Least, int Most)[] Limits(int n, double tail)
    {
        int[] most = new int[Steps + 1];
        most[Steps] = n;
        for (int step = 1; step < Steps; step++)
        {
            int inside = most[step - 1], outside = n + 1;
            while (outside - inside > 1)
            {
                int middle = (inside + outside) / 2;
                (inside, outside) = AtLeast(middle, n, step) > tail ? (middle, outside) : (inside, middle);
            }

            most[step] = inside;
        }

        return [.. most.Select((limit, step) => (n - most[Steps - step], limit))];
    }

    // Uniform points are a Poisson process given its total, so each step convolves with the same Poisson masses.
    private static double ChanceInside((int Least, int Most)[] band)
    {
        int n = band[Steps].Most;
        int longest = Enumerable.Range(1, Steps).Max(step => band[step].Most - band[step - 1].Least);
        double[] jump =
            [.. Enumerable.Range(0, Math.Max(0, longest) + 1).Select(k => Math.Exp(Special.PoissonLogMass(k, (double)n / Steps)))];
        double[] mass = [1];
        for (int step = 1; step <= Steps; step++)
        {
            int offset = band[step].Least - band[step - 1].Least;
            double[] next = new double[Math.Max(0, band[step].Most - band[step].Least + 1)];
            for (int to = 0; to < next.Length; to++)
            {
                for (int from = Math.Min(mass.Length - 1, to + offset); from >= 0; from--)
                {
                    next[to] += mass[from] * jump[to + offset - from];
                }
            }

            mass = next;
        }

        return mass[0] / Math.Exp(Special.PoissonLogMass(n, n));
    }
}
