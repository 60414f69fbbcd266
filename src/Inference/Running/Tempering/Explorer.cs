using System.Runtime.CompilerServices;
using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>What a scan of a ladder may tune.</summary>
internal enum Learning
{
    Nothing,
    Steps,
    Everything,
}

/// <summary>Moves the state of one rung at a time, leaving that rung's density unchanged.</summary>
internal sealed unsafe class Explorer : IChainTarget
{
    // A hot rung need only change its density a little between swaps.
    private const int HotDepth = 5, ShortDepth = 3;

    // Where fresh states come from the modes, the posterior's rung need not cross a correlation by itself.
    private const int AidedDepth = 7;
    private const double HotAcceptance = 0.75;

    // So many moves take a step of down to this share of the tuned one, which a narrow place that warm-up never saw may need.
    private const double ShareOfShortMoves = 0.15, ShortestStep = 0.02;

    private readonly IChainTarget _posterior;
    private readonly IHasWholeNumbers? _wholes;
    private readonly ModeMixture? _mixture;
    private readonly SampleOptions _options;
    private readonly Hamiltonian _hamiltonian;
    private readonly Nuts _nuts;
    private readonly double[] _slopes, _pair;
    private IReference? _reference;
    private double _power;

    public Explorer(IChainTarget posterior, ModeMixture? mixture, SampleOptions options)
    {
        (_posterior, _wholes, _mixture, _options) = (posterior, posterior as IHasWholeNumbers, mixture, options);
        (Dimension, _slopes, _pair) = (posterior.Dimension, new double[posterior.Dimension], new double[2 * posterior.Dimension]);
        _hamiltonian = new Hamiltonian(this);
        _nuts = new Nuts(_hamiltonian, options.MaxTreeDepth);
    }

    public int Dimension { get; }

    public string? LastFailure => _posterior.LastFailure;

    /// <summary>The evaluations of the posterior, which the reader may reset.</summary>
    public long Gradients { get; set; }

    public double LastStep { get; private set; } = double.NaN;

    public double LastEnergy => _hamiltonian.Current->Energy;

    /// <summary>The posterior's gradient, just after <see cref="Measure"/>.</summary>
    public ReadOnlySpan<double> MeasuredGradient => _slopes;

    /// <summary>Gives a replica the posterior's log density at its state, and leaves the workspace there.</summary>
    public void Measure(Replica replica)
    {
        _power = 0;
        replica.LogDensity = TryHold(replica.State.AsSpan(Dimension)) && Posterior(replica.State.AsSpan(0, Dimension), _slopes) is var value
            && double.IsFinite(value) && double.IsFinite(Numerics.Vectors.Dot(_slopes, _slopes) * 0)
            ? value
            : double.NegativeInfinity;
    }

    /// <param name="rung">A rung with a power above 0.</param>
    /// <param name="reference">The reference of its leg. That of a model with whole numbers is the wide one.</param>
    /// <param name="learning">What may be tuned.</param>
    /// <param name="random">The chain's generator.</param>
    /// <param name="rejections">Counts the proposals that could not be evaluated, by cause.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Move(
        Rung rung, IReference reference, Learning learning, RandomStream random, Dictionary<string, long> rejections)
    {
        Span<double> position = rung.Replica.State.AsSpan(0, Dimension), held = rung.Replica.State.AsSpan(Dimension);
        if (_wholes is not null)
        {
            _wholes.Hold(held);
            _wholes.Update(position, rung.Power, (WideReference)reference, random);
            _wholes.Held.CopyTo(held);
        }

        (_reference, _power, _hamiltonian.Rejections) = (reference, rung.Power, rejections);
        TransitionRecord record = Dimension > 0 ? Travel(rung, position, learning, random) : default;
        rung.Replica.LogDensity = Posterior(position, _slopes);
        return record;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double value = Posterior(position, gradient), power = _power;
        if (power == 1)
        {
            return value;
        }

        value = (power * value) + ((1 - power) * _reference!.Evaluate(position, _slopes));
        for (int i = 0; i < gradient.Length; i++)
        {
            gradient[i] = (power * gradient[i]) + ((1 - power) * _slopes[i]);
        }

        return value;
    }

    void IChainTarget.ProposeStart(
        Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random) =>
        _posterior.ProposeStart(position, attempt, initialValues, random);

    string IChainTarget.ExplainFailedStart(ReadOnlySpan<double> position) => _posterior.ExplainFailedStart(position);

    void IChainTarget.Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) =>
        _posterior.Record(position, values, random);

    /// <summary>
    /// NUTS with the tuning of a mode that is drawn by its share at the start. NUTS is reversible, so accepting its result by the ratio of
    /// that mode's shares at both ends keeps the density.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TransitionRecord Travel(Rung rung, Span<double> position, Learning learning, RandomStream random)
    {
        ReadOnlySpan<double> shares = rung.Tunings.Length > 1 ? _mixture!.SharesAt(position) : [1];
        int mode = shares.Length > 1 ? random.NextIndex(shares) : 0;
        (RungTuning tuning, double share, bool isCold) = (rung.Tunings[mode], shares[mode], rung.Power == 1);
        position.CopyTo(_hamiltonian.Position);
        tuning.Scales.CopyTo(_hamiltonian.Metric.Scales);
        if (!_hamiltonian.Evaluate())
        {
            return new TransitionRecord { Diverged = true };
        }

        bool isShort = random.NextDouble() < ShareOfShortMoves;
        LastStep = tuning.Step * (isShort ? Math.Pow(ShortestStep, random.NextDouble()) : 0.9 + (0.2 * random.NextDouble()));
        int coldDepth = _mixture is null ? _options.MaxTreeDepth : AidedDepth;
        int depth = isCold && learning != Learning.Everything ? coldDepth : HotDepth;
        TransitionRecord record = _nuts.Move(LastStep, Math.Min(isShort ? ShortDepth : depth, _options.MaxTreeDepth), random);
        if (learning != Learning.Nothing && !isShort)
        {
            // Dual averaging ends half way from its target to 1, and the same target should mean the same here.
            tuning.LearnStep(record.Acceptance, isCold ? (1 + _options.TargetAcceptance) / 2 : HotAcceptance);
        }

        if (shares.Length > 1 && !(random.NextDouble() * share < _mixture!.SharesAt(_hamiltonian.Position)[mode]))
        {
            return record;
        }

        _hamiltonian.Position.CopyTo(position);
        if (learning == Learning.Everything)
        {
            position.CopyTo(_pair);
            _hamiltonian.Gradient.CopyTo(_pair.AsSpan(Dimension));
            tuning.LearnScales(_pair);
        }

        return record;
    }

    private bool TryHold(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!_wholes!.Range.Holds(i, values[i]))
            {
                return false;
            }
        }

        _wholes?.Hold(values);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Posterior(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Gradients += Dimension > 0 ? 1 : 0;
        try
        {
            return _posterior.Evaluate(position, gradient);
        }
        catch (Exception error) when (_power < 1 && error is not OutOfMemoryException)
        {
            // A user's code may refuse places that only a hot rung visits. If the posterior's own rung does, the error is thrown there.
            return double.NaN;
        }
    }
}
