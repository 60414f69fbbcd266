namespace Inference.Sampling.Recentring;

/// <summary>
/// Tells whether a coordinate is a scale, by how the others' gradient answers when it is moved far. It needs no graph, so it finds the
/// same hierarchy in a prior, in a loop, in an added term and in a user's own density.
/// </summary>
internal sealed class ScaleSearch(Probe probe)
{
    private const double Stride = 1.5, RateTolerance = 0.25;

    // So far out that a multiplier is as good as 0.
    private const double Vanishing = 40;

    private readonly double[] _atCentre = probe.Gradient();

    // The gradients along the coordinate at hand, by their number of strides from the centre.
    private readonly Dictionary<int, double[]> _along = [];

    /// <param name="k">The coordinate.</param>
    /// <param name="mayHaveHeavyTails">Whether to look for a prior that is normal only near its middle, such as Student's t.</param>
    public Scale? Classify(int k, bool mayHaveHeavyTails)
    {
        _along.Clear();
        double down = probe.Distance(At(k, -1), _atCentre, k), up = probe.Distance(At(k, 1), _atCentre, k);

        // A location moves the others' gradient by as much in both directions.
        if (!(Math.Abs(Math.Log(down / up)) > (mayHaveHeavyTails ? 0.01 : 0.3)) || down + up < 1e-6)
        {
            return null;
        }

        int strong = down > up ? -1 : 1;
        return AsMultiplier(k, -1) ?? AsMultiplier(k, 1) ?? (Scale?)AsNormal(k, strong)
            ?? (mayHaveHeavyTails ? AsHeavyTailed(k, -strong) ?? AsHeavyTailed(k, strong) : null);
    }

    private double[] At(int k, int strides) =>
        _along.TryGetValue(strides, out double[]? gradient) ? gradient : _along[strides] = probe.Gradient((k, strides * Stride));

    /// <summary>A normal prior's pull grows without end as its scale shrinks.</summary>
    private CentredScale? AsNormal(int k, int side)
    {
        (double growth, int[] support) = Growth(k, side, 1);
        (double[] opposite, double[] near, double[] far) = (At(k, -side), At(k, side), At(k, 2 * side));
        double rate = Math.Round(growth), u = Math.Exp(rate * Stride / 2);
        if (!(Math.Abs(growth - rate) < RateTolerance && rate is 1 or 2))
        {
            return null;
        }

        // A correlation grows like a scale on one side, and the intercept of a Poisson regression like a precision on both.
        var scale = new CentredScale(k, side * rate / 2, [0, side * 2 / rate, side * 4 / rate], support);
        return 5 * support.Count(IsQuadratic) >= 2 * support.Length && (rate == 2 || PullsLinearly(scale)) ? scale : null;

        bool IsQuadratic(int j)
        {
            double slope = (near[j] - _atCentre[j]) / (u - 1), square = (((far[j] - _atCentre[j]) / ((u * u) - 1)) - slope) / ((u * u) - u);
            double fall = ((1 / u) - 1) * (slope + (square * ((1 / u) - u)));
            return Math.Abs(opposite[j] - _atCentre[j] - fall) < 0.02 * Math.Abs(fall);
        }
    }

    /// <summary>Any smooth prior is normal when its scale is wide enough, and its pull then fades as the square.</summary>
    private CentredScale? AsHeavyTailed(int k, int side)
    {
        (double growth, int[] support) = Growth(k, side, 2);
        var scale = new CentredScale(k, -side, [side * 9, side * 7, side * 5], support);
        return Math.Abs(growth + 2) < RateTolerance && PullsLinearly(scale) ? scale : null;
    }

    /// <summary>The exponential rate at which the others' gradient changes on one side, and which of them change.</summary>
    private (double Rate, int[] Support) Growth(int k, int side, int first)
    {
        (double[] a, double[] b, double[] c) = (At(k, side * first), At(k, side * (first + 1)), At(k, side * (first + 2)));
        return (Math.Log(probe.Distance(c, b, k) / probe.Distance(b, a, k)) / Stride, Where(j => j != k && b[j] != c[j]));
    }

    private bool PullsLinearly(CentredScale scale)
    {
        // Other scales are in the support too, and theirs is not linear.
        int[] support = scale.Support;
        return Array.Exists([support[0], support[support.Length / 2], support[^1]], j =>
        {
            (double low, double middle, double high) = (Pull(j, -0.5), Pull(j, 0), Pull(j, 0.5));
            return low - high > 1e-6 * Math.Abs(middle) && Math.Abs(high + low - (2 * middle)) < 0.01 * (low - high);
        });

        double Pull(int j, double shift) => probe.Gradient((scale.Coordinate, scale.Offsets[2]), (j, shift))[j]
            - probe.Gradient((scale.Coordinate, scale.Offsets[0]), (j, shift))[j];
    }

    /// <summary>
    /// As a multiplier vanishes, its effects are left with their standard normal prior. At 0, they hide it from the rest.
    /// </summary>
    private Multiplier? AsMultiplier(int k, int side)
    {
        // Far out an ODE is stiff, and one gradient may cost as much as a whole chain. So a sign of it is needed nearer by.
        (double[] x, double[] near, double[] further) = (probe.Centre, At(k, 2 * side), At(k, 3 * side));
        if (Where(j => j != k && Math.Abs(further[j] + x[j]) < 0.6 * Math.Abs(near[j] + x[j])) is [])
        {
            return null;
        }

        double[] far = probe.Gradient((k, side * Vanishing));
        int[] effects = Where(j => j != k && Math.Abs(_atCentre[j] + x[j]) is > 1e-9 and var pull && Math.Abs(far[j] + x[j]) < 1e-4 * pull);
        if (effects.Length == 0)
        {
            return null;
        }

        (int, double)[] zeroed = Array.ConvertAll(effects, j => (j, -x[j]));
        double[] low = probe.Gradient([(k, -0.5), .. zeroed]), high = probe.Gradient([(k, 0.5), .. zeroed]);
        (int Effect, double Rate)[] rates = Array.ConvertAll(effects, j => (j, Math.Round(Math.Log(high[j] / low[j]), 2)));
        double whole = probe.Distance(low, high, k);
        Array.ForEach(effects, j => high[j] = low[j]);
        return probe.Distance(low, high, k) < 1e-3 * whole && Array.TrueForAll(rates, each => Math.Abs(each.Rate) < 1.5)
            ? new Multiplier(k, rates)
            : null;
    }

    private int[] Where(Func<int, bool> holds) => [.. Enumerable.Range(0, probe.Dimension).Where(holds)];
}
