using System.Runtime.CompilerServices;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Watches how fast each coordinate moves in the second half of warm-up. In a curved valley NUTS turns back when the many fast
/// directions do, and the one slow direction creeps like a random walk. Longer trajectories then gain more than they cost.
/// </summary>
internal sealed class MixingProbe(int dimension)
{
    // For each coordinate: its last value, its mean, and the sums of its squared deviations and of its squared jumps.
    private readonly double[] _moments = new double[4 * dimension];
    private int _count;
    private double _distance;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> position, double pathLength)
    {
        double share = 1.0 / ++_count;
        _distance += pathLength;
        for (int i = 0; i < position.Length; i++)
        {
            Span<double> moments = _moments.AsSpan(4 * i, 4);
            double jump = _count == 1 ? 0 : position[i] - moments[0], deviation = position[i] - moments[1];
            moments[0] = position[i];
            moments[1] += share * deviation;
            moments[2] += deviation * (position[i] - moments[1]);
            moments[3] += jump * jump;
        }
    }

    /// <summary>
    /// The tree depth at which this step goes twice the usual distance or more if some coordinate is slow, and otherwise 0.
    /// </summary>
    public int LeastDepth(double stepSize)
    {
        bool isSlow = false;
        for (int i = 0; i < _moments.Length; i += 4)
        {
            isSlow |= 1 - (_moments[i + 3] / (2 * _moments[i + 2])) > SlowCorrelation;
        }

        return isSlow && _count >= FewestDrawsForMixing ? (int)Math.Ceiling(Math.Log2(2 * _distance / _count / stepSize)) : 0;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(_moments.AsSpan());
        archive.Transfer(ref _count);
        archive.Transfer(ref _distance);
    }
}
