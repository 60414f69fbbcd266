using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// When warm-up does what. Early on, the scales come from short windows, so that the draws from far out are soon forgotten.
/// Then the windows grow. At the end the metric is frozen and only the step size is tuned.
/// </summary>
internal sealed class WarmupSchedule
{
    private readonly int _earlyEnd, _shallowEnd, _recentringWindow;
    private readonly int[] _recentrings;
    private readonly List<int> _refits = [];

    public WarmupSchedule(int length)
    {
        Length = length;
        _earlyEnd = (int)(EarlyShare * length);
        _shallowEnd = (int)(ShallowShare * length);
        _recentrings = [(int)(FirstRecentringShare * length), (int)(SecondRecentringShare * length), (int)(LastRecentringShare * length)];
        _recentringWindow = (int)Math.Min(RecentringWindowShare * length, MostRecentringDraws);
        MetricEnd = length < ShortestWithMetric ? 0 : length - Math.Max((int)(FrozenShare * length), Math.Min(length / 2, 20));
        LastRefit = Math.Min((int)(LastRefitShare * length), MetricEnd - 1);
        for (double iteration = LastRefit; iteration >= FirstRefit; iteration /= RefitSpacing)
        {
            _refits.Add((int)iteration);
        }
    }

    public int Length { get; }

    /// <summary>The first iteration at which the metric is frozen.</summary>
    public int MetricEnd { get; }

    public int LastRefit { get; }

    public bool IsEarly(int iteration) => iteration < _earlyEnd;

    /// <summary>Whether the chain should have reached the posterior, with no limit on its trajectories.</summary>
    public bool IsSettled(int iteration) => iteration >= _shallowEnd;

    /// <summary>Twice, while a metric can still be learnt from the draws to come, the earlier ones may be dropped.</summary>
    public bool HasTimeToStartOver(int iteration) => Length >= ShortestAdvised && (iteration == _shallowEnd || iteration == Length * 3 / 5);

    public bool IsProbed(int iteration) => iteration > LastRefit && Length >= ShortestAdvised;

    public bool IsRefit(int iteration) => _refits.Contains(iteration);

    /// <summary>The iteration at which this one's draw helps to weigh recentring, or -1 if there is none.</summary>
    public int RecentringAfter(int iteration, bool isRecentred)
    {
        foreach (int end in _recentrings.AsSpan(0, isRecentred ? 3 : 2))
        {
            if (iteration <= end && iteration > end - _recentringWindow)
            {
                return end;
            }
        }

        return -1;
    }

    /// <summary>
    /// Until the metric is roughly right, long trajectories cost most of warm-up and teach little more than short ones, since
    /// gradients reveal the posterior's shape without the chain having to cross it. The limit is lifted by degrees.
    /// </summary>
    public int DepthLimit(int iteration) => iteration < _shallowEnd ? ShallowDepth + (3 * iteration / _shallowEnd) : int.MaxValue;

    /// <summary>The draws that the window being filled needs, given the size of the one before.</summary>
    public int WindowSize(int iteration, int previous) => IsEarly(iteration) ? EarlyWindow : Math.Max(Length / 5, previous * 3 / 2);

    /// <summary>Whether a further window could not be filled before the metric is frozen.</summary>
    public bool IsLate(int iteration, int window) => iteration + (IsEarly(iteration) ? window : window * 3L / 2) > MetricEnd;
}
