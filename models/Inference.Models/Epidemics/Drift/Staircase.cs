namespace Inference.Models.Epidemics;

/// <summary>
/// β(a) as level stairs, each at the curve's mean over it. On a stair the drift model's integrals have closed forms, and the error
/// goes as the square of the rise. The last stair is at the bound and has no end.
/// </summary>
internal sealed class Staircase
{
    public const double Finest = 1.0 / 2048;
    public const double FirstEdge = 1.0 / (1L << 40);

    private readonly TransmissionCurve _curve;
    private readonly double _rise;
    private readonly List<(double Edge, double Beta, double Span)> _stairs = [];

    /// <param name="curve">The curve.</param>
    /// <param name="rise">The most that the curve may rise along a stair, as a fraction of its value.</param>
    public Staircase(TransmissionCurve curve, double rise)
    {
        (_curve, _rise) = (curve, rise);
        for (double from = 0, to = FirstEdge; from < curve.Reach; from = to, to *= 2)
        {
            Divide(from, curve.At(from), to, curve.At(to));
        }

        _stairs.Add((curve.Reach, curve.Bound, double.PositiveInfinity));
        Edges = [.. _stairs.Select(stair => stair.Edge)];
        Beta = [.. _stairs.Select(stair => stair.Beta)];
        Span = [.. _stairs.Select(stair => stair.Span)];
        _stairs = [];
    }

    /// <summary>Where each stair begins.</summary>
    public double[] Edges { get; }

    public double[] Beta { get; }

    /// <summary>
    /// The distance over which the curve, at its slope on each stair, rises as much as is allowed. Infinite where it is level.
    /// </summary>
    public double[] Span { get; }

    public int Count => Edges.Length;

    public double Bound => Beta[^1];

    /// <summary>The index of the last value that is not above x, or -1.</summary>
    public static int LastAtOrBelow(ReadOnlySpan<double> sorted, double x)
    {
        int below = -1, above = sorted.Length;
        while (above - below > 1)
        {
            int middle = (below + above) / 2;
            (below, above) = sorted[middle] <= x ? (middle, above) : (below, middle);
        }

        return below;
    }

    /// <summary>(1 - exp(-x)) / x.</summary>
    public static double MeanDecay(double x) => x < 1e-3 ? 1 - (x * (0.5 - (x * ((1.0 / 6) - (x / 24))))) : (1 - Math.Exp(-x)) / x;

    public double Width(int stair) => stair == Count - 1 ? double.PositiveInfinity : Edges[stair + 1] - Edges[stair];

    /// <summary>The mean of β among people whose number falls off with distance at the rate fixedLoss + lossPerBeta × β(a).</summary>
    public double MeanBeta(double fixedLoss, double lossPerBeta)
    {
        double density = 1, people = 0, weighted = 0;
        for (int i = 0; i < Count && density > 1e-300; i++)
        {
            double loss = fixedLoss + (lossPerBeta * Beta[i]), width = Width(i);
            double here = i == Count - 1 ? density / loss : density * width * MeanDecay(loss * width);
            if (double.IsInfinity(here))
            {
                return Bound;
            }

            people += here;
            weighted += here * Beta[i];
            density *= Math.Exp(-loss * width);
        }

        return weighted / people;
    }

    private void Divide(double from, double low, double to, double high)
    {
        TransmissionCurve.CheckRise(from, low, to, high);
        double bound = _curve.Bound, middle = (from + to) / 2, centre = _curve.At(middle);
        TransmissionCurve.CheckRise(from, low, middle, centre);
        TransmissionCurve.CheckRise(middle, centre, to, high);

        // Near the bound it is the gap that must be followed closely, since the slowest swings depend on how it closes.
        double allowed = Math.Min(_rise * (low + (1e-3 * bound)), (Math.Min(0.3, 8 * _rise) * (bound - low)) + (1e-11 * bound));
        if (high - low > allowed && to - from > 1e-12 * Math.Max(to, FirstEdge))
        {
            Divide(from, low, middle, centre);
            Divide(middle, centre, to, high);
        }
        else if (high > low)
        {
            _stairs.Add((from, (low + (4 * centre) + high) / 6, (to - from) * allowed / (high - low)));
        }
        else if (_stairs.Count == 0 || _stairs[^1].Beta != low || double.IsFinite(_stairs[^1].Span))
        {
            _stairs.Add((from, low, double.PositiveInfinity));
        }
    }
}
