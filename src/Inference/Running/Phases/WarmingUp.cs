using System.Runtime.CompilerServices;
using Inference.Sampling;
using Inference.Sampling.Adaptation;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>The phase before the draws, in which a chain finds the posterior and tunes its steps.</summary>
internal sealed class WarmingUp
{
    private readonly Chain _chain;
    private readonly SampleOptions _options;
    private readonly double _gradientOperations;
    private int _done;
    private bool _isRepeated;

    public WarmingUp(Chain chain, SampleOptions options, double gradientOperations)
    {
        (_chain, _options, _gradientOperations, Length) = (chain, options, gradientOperations, options.WarmupOrDefault);
        Adaptation = NewAdaptation();
    }

    /// <summary>Null where there is no gradient step to tune.</summary>
    public Warmup? Adaptation { get; private set; }

    public int Length { get; }

    /// <summary>The iterations that are done.</summary>
    public int Iterations
    {
        get => _done;
        set => _done = value;
    }

    public bool IsOver => _done == Length;

    public bool IsRepeated => _isRepeated;

    /// <summary>Starts afresh where the chain is.</summary>
    public void Begin()
    {
        _chain.Hamiltonian.Recentre(null);
        (_done, _chain.Hamiltonian.Metric.Correction) = (0, null);
        Adaptation = NewAdaptation();
        Adaptation?.Begin(_chain.Random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(bool wantsDensity = false)
    {
        TransitionRecord record = _chain.Advance(Adaptation?.TuningAt(_done) ?? Tuning.None, isWarmup: true, wantsDensity, out _);
        Adaptation?.Learn(_done, record, _chain.Random);
        _done++;
    }

    /// <summary>Begins again, once at most, if it is over and the chain was late to arrive.</summary>
    public void RepeatIfLate()
    {
        if (IsOver && !_isRepeated && Adaptation?.HasArrivedLate == true)
        {
            _isRepeated = true;
            Begin();
        }
    }

    // With discrete state, slow mixing is more likely the sweep's doing, which no trajectory can mend.
    public Tuning Finish() => Adaptation?.Finish(mayLengthen: _chain.IsPureNuts, _chain.Random) ?? Tuning.None;

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _done);
        archive.Transfer(ref _isRepeated);
        _chain.Hamiltonian.TransferRecentring(archive);
        Adaptation?.Transfer(archive);
    }

    private Warmup? NewAdaptation() => _chain.Target.Dimension > 0 ? new Warmup(_chain.Hamiltonian, _options, _gradientOperations) : null;
}
