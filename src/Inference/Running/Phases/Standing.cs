using Inference.Sampling;

namespace Inference.Running;

/// <summary>How good a place a chain has reached by the middle of warm-up.</summary>
internal struct Standing
{
    private const double LeastGap = 10;

    private int _count;
    private double _mean, _squares, _logVolume;

    public readonly double MeanLogDensity => _mean;

    /// <summary>The log of the posterior mass around the chain, up to a constant, if that region is about normal.</summary>
    public readonly double LogMass => _mean + _logVolume;

    public void Add(double logDensity)
    {
        double deviation = logDensity - _mean;
        _mean += deviation / ++_count;
        _squares += deviation * (logDensity - _mean);
    }

    /// <param name="logVolume">Half the log determinant of the chain's inverse metric.</param>
    public void Close(double logVolume) => _logVolume = logVolume;

    /// <summary>
    /// Whether the place holds a negligible share of the mass beside another. A low density alone does not show that, since the
    /// place may be wide, as the mouth of a funnel is.
    /// </summary>
    public readonly bool IsFarBehind(Standing leader)
    {
        double spread = Math.Sqrt(leader._squares / leader._count);
        return leader._mean - _mean > LeastGap + (4 * spread) && leader.LogMass - LogMass > LeastGap + (2 * spread);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _count);
        archive.Transfer(ref _mean);
        archive.Transfer(ref _squares);
        archive.Transfer(ref _logVolume);
    }
}
