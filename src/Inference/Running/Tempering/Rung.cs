using Inference.Sampling;
using Inference.Sampling.Adaptation;

namespace Inference.Running;

/// <summary>A state on its way along a ladder.</summary>
internal sealed class Replica(double[] state)
{
    /// <summary>Stands for no leg.</summary>
    public const int Nowhere = -1;

    private double _logDensity;
    private int _origin = Nowhere;

    public double[] State => state;

    /// <summary>The posterior's log density there.</summary>
    public ref double LogDensity => ref _logDensity;

    /// <summary>The leg whose reference it has been at since it was last at the posterior.</summary>
    public ref int Origin => ref _origin;

    public Replica Copy() => new([.. state]) { _logDensity = _logDensity };

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(state.AsSpan());
        archive.Transfer(ref _logDensity);
        archive.Transfer(ref _origin);
    }
}

/// <summary>One density of a ladder: the posterior to a power, times a reference to 1 less that power.</summary>
internal sealed class Rung(double power, Replica replica, RungTuning[] tunings)
{
    private double _power = power;

    public double Power => _power;

    public Replica Replica { get; set; } = replica;

    /// <summary>One for all places, or one for each known mode.</summary>
    public RungTuning[] Tunings => tunings;

    /// <summary>A rung a share of the way from this one to a hotter one, with a copy of this one's state.</summary>
    public Rung Toward(Rung hotter, double share) => new(
        hotter.Power > 0 ? Power * Math.Pow(hotter.Power / Power, share) : Power * (1 - share),
        Replica.Copy(),
        [.. hotter.Tunings.Select((other, k) => tunings[Math.Min(k, tunings.Length - 1)].Toward(other, share))]);

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _power);
        Replica.Transfer(archive);
        Array.ForEach(tunings, tuning => tuning.Transfer(archive));
    }
}

/// <summary>The scales and the step of NUTS on one rung. Unlike a chain's warm-up, they can follow a power that changes.</summary>
internal sealed class RungTuning(double[] scales, double logStep)
{
    private const int LeastDrawsForScales = 6;

    private ScaleEstimator? _estimator;
    private double _logStep = logStep;
    private int _updates;

    public double[] Scales => scales;

    public double Step => Math.Exp(_logStep);

    /// <summary>The tuning for a normal distribution with these scales.</summary>
    public static RungTuning For(double[] scales) => new(scales, Math.Log(0.7 / Math.Pow(Math.Max(1, scales.Length), 0.25)));

    public RungTuning Toward(RungTuning other, double share) =>
        new([.. scales.Zip(other.Scales, (a, b) => a * Math.Pow(b / a, share))], double.Lerp(_logStep, other._logStep, share));

    /// <summary>Robbins and Monro's rule.</summary>
    public void LearnStep(double acceptance, double target) =>
        _logStep = Math.Clamp(_logStep + (2 * (acceptance - target) / Math.Pow(++_updates + 1, 0.6)), -40, 0.5);

    /// <param name="pair">A position followed by its gradient.</param>
    public void LearnScales(ReadOnlySpan<double> pair) => (_estimator ??= new ScaleEstimator(scales.Length)).Add(pair);

    public void EndRound()
    {
        if (_estimator?.Count >= LeastDrawsForScales)
        {
            _estimator.Estimate(scales);
            (_estimator, _updates) = (null, 0);
        }
    }

    public void Transfer(StateArchive archive)
    {
        bool isLearning = _estimator is not null;
        archive.Transfer(scales.AsSpan());
        archive.Transfer(ref _logStep);
        archive.Transfer(ref _updates);
        archive.Transfer(ref isLearning);
        _estimator = isLearning ? _estimator ?? new ScaleEstimator(scales.Length) : null;
        _estimator?.Transfer(archive);
    }
}
