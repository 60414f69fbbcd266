using System.Runtime.CompilerServices;
using Inference.Diagnostics;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Watches how fast each coordinate and the log density move in the second half of warm-up. In a curved valley NUTS turns back when the
/// many fast directions do, and the one slow direction creeps like a random walk: longer trajectories then gain more than they cost. In a
/// funnel the log density creeps too, and only fresh momenta change it: there more transitions are needed.
/// </summary>
internal sealed class MixingProbe(int dimension)
{
    // For each coordinate, and then the log density: its last value, its mean, and the sums of its squared deviations and squared jumps.
    private readonly double[] _moments = new double[4 * (dimension + 1)];

    // Their latest values, in a ring.
    private readonly double[] _trace = new double[(dimension + 1) * Math.Clamp(MostStoredValues / 4 / dimension, 1, TracedDraws)];
    private int _count;
    private double _distance;

    private int Capacity => _trace.Length / (dimension + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> position, double logDensity, double pathLength)
    {
        Span<double> values = _trace.AsSpan(_count % Capacity * (dimension + 1), dimension + 1);
        position.CopyTo(values);
        values[^1] = logDensity;
        double share = 1.0 / ++_count;
        _distance += pathLength;
        for (int i = 0; i < values.Length; i++)
        {
            Span<double> moments = _moments.AsSpan(4 * i, 4);
            double jump = _count == 1 ? 0 : values[i] - moments[0], deviation = values[i] - moments[1];
            moments[0] = values[i];
            moments[1] += share * deviation;
            moments[2] += deviation * (values[i] - moments[1]);
            moments[3] += jump * jump;
        }
    }

    /// <summary>
    /// The tree depth at which this step goes twice the usual distance or more if some coordinate is slow in a valley, and otherwise 0.
    /// </summary>
    public int LeastDepth(double stepSize) =>
        dimension <= MostDimensionsLengthened && CoordinatesAbove(SlowCorrelation).Count > 0 && Correlation(dimension) < FunnelCorrelation
            ? (int)Math.Ceiling(Math.Log2(2 * _distance / _count / stepSize))
            : 0;

    /// <summary>How many transitions an iteration needs for a run to have effective draws enough.</summary>
    /// <param name="iterations">The run's. A run that is shorter than the default was meant to be quick, and gets no more.</param>
    /// <param name="tuning">How the chain will move.</param>
    public int Transitions(double iterations, Tuning tuning)
    {
        // Among many coordinates, chance alone gives one a correlation of sqrt(2 log d / n).
        List<int> slow = CoordinatesAbove(SuspectCorrelation + Math.Sqrt(2 * Math.Log(dimension) / _count));
        if (slow.Count == 0)
        {
            return 1;
        }

        double usualLeapfrogs = _distance / _count / tuning.StepSize, leapfrogs = Math.Max(usualLeapfrogs, 1 << tuning.LeastDepth);
        double slowest = slow.OrderByDescending(Correlation).Take(MostTracedCoordinates).Max(TransitionsPerEffectiveDraw);
        double perEffectiveDraw = Math.Min(slowest, Math.Max(TransitionsPerEffectiveDraw(dimension), slowest * usualLeapfrogs / leapfrogs));
        double shortfall = perEffectiveDraw * WantedEss / Math.Max(iterations, 1000), wanted = shortfall < 2 ? 1 : Math.Round(shortfall);
        return (int)Math.Max(1, Math.Min(Math.Min(wanted, MostTransitions), MostLeapfrogsPerIteration / leapfrogs));
    }

    /// <summary>Whether the log density was still far lower early in the trace than at its end.</summary>
    public bool ShowsAClimb()
    {
        int length = Math.Min(_count, Capacity), quarter = length / 4;
        if (length < FewestDrawsForMixing)
        {
            return false;
        }

        double[] trace = TraceOf(dimension);
        double last = Convergence.Mean(trace.AsSpan(^quarter));
        return last - Convergence.Mean(trace.AsSpan(0, quarter)) > 5 + (4 * Math.Sqrt(Convergence.Variance(trace.AsSpan(^quarter), last)));
    }

    public void Clear()
    {
        Array.Clear(_moments);
        (_count, _distance) = (0, 0);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(_moments.AsSpan());
        archive.Transfer(ref _count);
        archive.Transfer(ref _distance);
        archive.Transfer(_trace.AsSpan(0, Math.Min(_count, Capacity) * (dimension + 1)));
    }

    private double Correlation(int series) =>
        _moments[(4 * series) + 2] > 0 ? 1 - (_moments[(4 * series) + 3] / (2 * _moments[(4 * series) + 2])) : 0;

    private List<int> CoordinatesAbove(double correlation)
    {
        List<int> slow = [];
        for (int i = 0; i < dimension && _count >= FewestDrawsForMixing; i++)
        {
            if (Correlation(i) > correlation)
            {
                slow.Add(i);
            }
        }

        return slow;
    }

    /// <summary>A slow drift under quick noise has little correlation from one draw to the next, so all lags are summed too.</summary>
    private double TransitionsPerEffectiveDraw(int series)
    {
        double[] trace = TraceOf(series);
        double byFirstLag = (1 + Correlation(series)) / (1 - Correlation(series));
        return trace.Length < FewestDrawsForMixing ? byFirstLag : double.MaxNumber(byFirstLag, trace.Length / Convergence.Ess(trace, 1));
    }

    private double[] TraceOf(int series)
    {
        double[] trace = new double[Math.Min(_count, Capacity)];
        for (int i = 0; i < trace.Length; i++)
        {
            trace[i] = _trace[((_count - trace.Length + i) % Capacity * (dimension + 1)) + series];
        }

        return trace;
    }
}
