using System.Runtime.CompilerServices;
using Inference.Sampling;
using Inference.Sampling.Adaptation;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>The phases before the draws: scouting, where it applies, and then warm-up.</summary>
internal sealed class WarmingUp
{
    private readonly Chain _chain;
    private readonly SampleOptions _options;
    private readonly double _gradientOperations;
    private readonly int _length, _comparison;
    private Scouting? _scouting;
    private Standing _standing;
    private int _done;

    public WarmingUp(Chain chain, SampleOptions options, double gradientOperations)
    {
        (_chain, _options, _gradientOperations) = (chain, options, gradientOperations);
        (_length, _comparison) = (options.WarmupOrDefault, Rescue.ComparisonIteration(options));
        Adaptation = NewAdaptation();
    }

    /// <summary>Null where there is no gradient step to tune.</summary>
    public Warmup? Adaptation { get; private set; }

    /// <summary>The iterations of warm-up that are done. Scouting counts none.</summary>
    public int Iterations
    {
        get => _done;
        set => _done = value;
    }

    public bool IsOver => _done == _length;

    public Standing Standing => _standing;

    /// <summary>The metric cannot tell how many discrete states lie around a chain, so a chain that has any is never moved.</summary>
    public bool AwaitsComparison => _done == _comparison && Adaptation is not null && !_chain.Target.HasSweeps;

    /// <summary>Starts afresh where the chain is.</summary>
    public void Begin(bool mayScout)
    {
        (_done, _standing) = (0, default);
        RestartAdaptation();
        bool isTuned = _options is { WarmupOrDefault: >= WarmupSettings.ShortestAdvised, Metric: not MetricKind.Unit };
        _scouting = mayScout && isTuned && _options.InitialValues is null && _chain.IsPureNuts ? new Scouting(_chain) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        if (_scouting is not null)
        {
            Scout(_scouting);
            return;
        }

        TransitionRecord record = _chain.Advance(Adaptation?.TuningAt(_done) ?? Tuning.None, isWarmup: true, wantsDensity: false, out _);
        Adaptation?.Learn(_done, record, _chain.Random);
        int left = _comparison - _done++;
        if (left > 0 && left <= _comparison / 5)
        {
            _standing.Add(_chain.LogDensity);
        }

        if (left == 1)
        {
            _standing.Close(_chain.Hamiltonian.Metric.LogVolume());
        }
    }

    // With discrete state, slow mixing is more likely the sweep's doing, which no trajectory can mend.
    public Tuning Finish() => Adaptation?.Finish(mayLengthen: _chain.IsPureNuts, _chain.Random) ?? Tuning.None;

    public void Transfer(StateArchive archive)
    {
        bool isScouting = _scouting is not null;
        _standing.Transfer(archive);
        archive.Transfer(ref _done);
        archive.Transfer(ref isScouting);
        _scouting = isScouting ? _scouting ?? new Scouting(_chain) : null;
        _scouting?.Transfer(archive);
        Adaptation?.Transfer(archive);
    }

    private Warmup? NewAdaptation() => _chain.Target.Dimension > 0 ? new Warmup(_chain.Hamiltonian, _options, _gradientOperations) : null;

    private void RestartAdaptation()
    {
        _chain.Hamiltonian.Metric.Correction = null;
        Adaptation = NewAdaptation();
        Adaptation?.Begin(_chain.Random);
    }

    private void Scout(Scouting scouting)
    {
        if (scouting.Advance(Adaptation!))
        {
            RestartAdaptation();
            _scouting = scouting.IsOver ? null : scouting;
        }
    }
}
