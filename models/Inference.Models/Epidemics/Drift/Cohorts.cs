using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Inference.Models.Epidemics;

/// <summary>
/// The density S(t, a) as point masses that move along the characteristics, oldest first. Two points make a cohort. Neighbouring cohorts
/// merge once β will differ little across them for ever after, into the two points that keep their first four moments (Gauss's rule).
/// </summary>
internal sealed class Cohorts
{
    private readonly Staircase _stairs;
    private readonly double[] _shortfall;
    private readonly double[] _spanEdges, _spans;
    private readonly double _leastSpan;
    private readonly List<Point> _points = [];

    // For each cohort: how far the virus had drifted when its youngest and its oldest member were at distance 0.
    private readonly List<(double Youngest, double Oldest)> _origins = [];
    private double _drift;

    /// <param name="curve">β(a).</param>
    /// <param name="rise">The most that β may differ across a cohort, as a fraction of its value.</param>
    /// <param name="leastSpan">A width that any cohort may reach, even one that has a jump in β ahead of it.</param>
    public Cohorts(TransmissionCurve curve, double rise, double leastSpan)
    {
        (_stairs, _leastSpan) = (curve.Fine, leastSpan);
        _shortfall = new double[_stairs.Count];
        for (int i = _stairs.Count - 2; i >= 0; i--)
        {
            _shortfall[i] = _shortfall[i + 1] + ((_stairs.Bound - _stairs.Beta[i]) * _stairs.Width(i));
        }

        Staircase coarse = curve.Stairs(rise);
        (_spanEdges, _spans) = (coarse.Edges, [.. coarse.Span]);
        for (int i = _spans.Length - 2; i >= 0; i--)
        {
            _spans[i] = Math.Min(_spans[i], _spans[i + 1]);
        }
    }

    public Span<Point> Points => CollectionsMarshal.AsSpan(_points);

    /// <summary>The widest that a cohort may be whose youngest member is at this distance.</summary>
    public double SpanAt(double distance) => Math.Max(_leastSpan, _spans[Staircase.LastAtOrBelow(_spanEdges, Math.Max(distance, 0))]);

    /// <summary>Adds a cohort that lies between two distances and is younger than all the others.</summary>
    public void Add(double from, double to, (double Distance, double Mass) older, (double Distance, double Mass) younger)
    {
        _points.Add(PointAt(older.Distance, older.Mass));
        _points.Add(PointAt(younger.Distance, younger.Mass));
        _origins.Add((_drift - from, _drift - to));
    }

    /// <summary>Moves every point on, and gives it the mean of β along the way, which is exact across a jump too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(double distance)
    {
        _drift += distance;
        (double[] edges, double[] beta) = (_stairs.Edges, _stairs.Beta);
        foreach (ref Point point in Points)
        {
            (int first, double from, double to) = (point.Stair, point.Distance, point.Distance + distance);
            int last = first;
            while (last + 1 < edges.Length && edges[last + 1] <= to)
            {
                last++;
            }

            (point.Distance, point.Stair, point.Beta) = (to, last, beta[last]);
            if (last > first)
            {
                double mean = _stairs.Bound - ((ShortfallBeyond(first, from) - ShortfallBeyond(last, to)) / (to - from));
                point.Beta = double.MaxNative(beta[first], double.MinNative(mean, beta[last]));
            }
        }
    }

    /// <summary>Σ β(a) × mass, at the points' present places.</summary>
    public double Transmission()
    {
        double sum = 0;
        foreach (ref Point point in Points)
        {
            sum += _stairs.Beta[point.Stair] * point.Mass;
        }

        return sum;
    }

    /// <summary>Merges the neighbours that may be merged. Those that hold no more than <paramref name="negligible"/> always may.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Merge(double negligible)
    {
        Span<Point> points = Points;
        int kept = 0;
        for (int next = 1; next < _origins.Count; next++)
        {
            Span<Point> older = points.Slice(2 * kept, 2), younger = points.Slice(2 * next, 2);
            double mass = older[0].Mass + older[1].Mass + younger[0].Mass + younger[1].Mass;
            (double youngest, double oldest) = (_origins[next].Youngest, _origins[kept].Oldest);
            if (mass <= negligible || youngest - oldest <= SpanAt(_drift - youngest))
            {
                (older[0], older[1]) = TwoPointsFor([older[0], older[1], younger[0], younger[1]], mass);
                _origins[kept] = (youngest, oldest);
            }
            else
            {
                kept++;
                younger.CopyTo(points[(2 * kept)..]);
                _origins[kept] = _origins[next];
            }
        }

        CollectionsMarshal.SetCount(_origins, Math.Min(kept + 1, _origins.Count));
        CollectionsMarshal.SetCount(_points, 2 * _origins.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ShortfallBeyond(int stair, double distance) =>
        _shortfall[stair] - ((_stairs.Bound - _stairs.Beta[stair]) * (distance - _stairs.Edges[stair]));

    private Point PointAt(double distance, double mass) =>
        new() { Distance = distance, Mass = mass, Stair = Staircase.LastAtOrBelow(_stairs.Edges, distance) };

    private (Point Older, Point Younger) TwoPointsFor(ReadOnlySpan<Point> points, double mass)
    {
        double mean = 0, variance = 0, third = 0;
        foreach (Point point in points)
        {
            mean += point.Mass / mass * point.Distance;
        }

        foreach (Point point in points)
        {
            double offset = point.Distance - mean;
            variance += point.Mass / mass * offset * offset;
            third += point.Mass / mass * offset * offset * offset;
        }

        if (!(variance > 1e-200))
        {
            double distance = mass > 0 ? mean : points[^1].Distance;
            return (PointAt(distance, mass), PointAt(distance, 0));
        }

        // The offsets are the roots of x² - (third / variance) x - variance. Their product gives the nearer without cancellation.
        double lean = third / variance / 2;
        double far = lean + Math.CopySign(Math.Sqrt((lean * lean) + variance), lean), near = -variance / far;
        double farMass = mass * near / (near - far);
        return (PointAt(Math.Max(mean + far, 0), farMass), PointAt(Math.Max(mean + near, 0), mass - farMass));
    }

    internal struct Point
    {
        public double Distance, Mass, Beta;
        public int Stair;
    }
}
