using System.Diagnostics;
using System.Runtime.CompilerServices;
using Inference.Results;
using Inference.Sampling.Adaptation;
using Inference.Sampling.Dynamics;

namespace Inference.Sampling;

/// <summary>One Markov chain. An iteration is the target's own sweep, if it has one, and then a gradient step.</summary>
internal sealed unsafe class Chain
{
    // Varying the step a little keeps trajectories from locking on to a period of the motion.
    private const double StepJitter = 0.1;

    private readonly IChainTarget _target;
    private readonly SampleOptions _options;
    private readonly Hamiltonian _hamiltonian;
    private readonly ITransition? _transition;
    private readonly Scouts _scouts;
    private readonly double _gradientOperations;
    private readonly RandomStream _random, _recordRandom;
    private readonly int _warmupLength;
    private readonly double _jitter;
    private readonly int _comparison;

    // The draw being made. With thinning, its statistics gather over several iterations.
    private readonly double[] _row;
    private Dictionary<string, long> _warmupRejections = [];
    private Warmup? _warmup;

    // The iteration is below 0 while the scouts run.
    private int _iteration, _sinceKept, _divergences, _leastDepth;
    private double _stepSize = double.NaN;
    private Standing _standing;
    private long _warmupGradients, _warmupTicks, _earlierTicks;

    public Chain(IChainTarget target, double gradientOperations, SampleOptions options, int index, DrawTable draws)
    {
        (_target, _options, Draws) = (target, options, draws);
        _warmupLength = options.WarmupOrDefault;
        _comparison = ComparisonIteration(options);
        Total = _warmupLength + (options.Draws * options.Thin);
        _random = new RandomStream(options.Seed!.Value, index, "chain");
        _recordRandom = new RandomStream(options.Seed.Value, index, "recorded values");
        _row = new double[draws.Width];
        _hamiltonian = new Hamiltonian(target);
        (_scouts, _gradientOperations) = (new Scouts(_hamiltonian), gradientOperations);
        if (target.Dimension > 0)
        {
            _transition = options.Sampler == SamplerKind.Hmc
                ? new StaticHmc(_hamiltonian, options.PathLength)
                : new Nuts(_hamiltonian, options.MaxTreeDepth);
            _warmup = new Warmup(_hamiltonian, options, gradientOperations);
            _jitter = _warmup.KeepsGivenStep ? 0 : StepJitter;
        }
    }

    public DrawTable Draws { get; }

    public int Iteration => Math.Max(0, _iteration);

    public int Total { get; }

    public int Divergences => _divergences;

    public bool IsWarmingUp => _iteration < _warmupLength;

    /// <summary>Runs while the chain does, and not while it waits for the others.</summary>
    public Stopwatch Clock { get; } = new();

    public TimeSpan Elapsed => TimeSpan.FromTicks(_earlierTicks) + Clock.Elapsed;

    public Standing Standing => _standing;

    /// <summary>The metric cannot tell how many discrete states lie around a chain, so a chain that has any is never moved.</summary>
    public bool CanBeRescued => _iteration == _comparison && _warmup is not null && _target.SaveState().Length == 0;

    /// <summary>How far below the best chain's its log density was when it was rescued; 0 if it was not.</summary>
    public double RescueGap { get; set; }

    /// <summary>The iteration at which chains wait for <see cref="Rescue"/>, or 0 if they do not.</summary>
    public static int ComparisonIteration(SampleOptions options) =>
        options is { Chains: > 1, WarmupOrDefault: >= WarmupSchedule.ShortestAdvised, Metric: not MetricKind.Unit } ? options.WarmupOrDefault / 2 : 0;

    /// <summary>Finds a point at which the density and its gradient are finite.</summary>
    public void Start()
    {
        Clock.Start();
        StartSearch.Find(_target, _hamiltonian, _options.InitialValues, _random);
        _warmup?.Begin(_random);
        if (_transition is Nuts && _options is { WarmupOrDefault: >= WarmupSchedule.ShortestAdvised, Metric: not MetricKind.Unit, InitialValues: null }
            && _target.SaveState().Length == 0)
        {
            _iteration = -Scouts.Total;
        }

        if (_warmupLength == 0)
        {
            EndWarmup();
        }

        Clock.Stop();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        if (_iteration < 0)
        {
            Scout();
            return;
        }

        bool isWarmup = IsWarmingUp;
        bool isKept = !isWarmup && ++_sinceKept == _options.Thin;

        // With no gradient step, the density is needed only for the record.
        bool hasChanged = _target.Sweep(_hamiltonian.Position, _random, isWarmup);
        if (_transition is null ? isKept : hasChanged)
        {
            EvaluateAfterSweep();
        }

        if (_transition is not null)
        {
            double step = (isWarmup ? _warmup!.StepSize : _stepSize) * (1 + (_jitter * ((2 * _random.NextDouble()) - 1)));
            TransitionRecord record = _transition.Move(step, isWarmup ? _warmup!.MaxDepth(_iteration) : _options.MaxTreeDepth, _random, _leastDepth);
            if (isWarmup)
            {
                _warmup!.Learn(_iteration, record, _random);
                UpdateStanding();
            }
            else
            {
                Note(record, step);
            }
        }

        if (isKept)
        {
            Keep();
        }

        if (++_iteration == _warmupLength)
        {
            EndWarmup();
        }
    }

    /// <summary>What tuning arrived at and what the run has cost so far, added to a chain's draws.</summary>
    public PosteriorChain Describe(PosteriorChain draws) => draws with
    {
        Metric = _warmup?.Metric,
        RescueGap = RescueGap,
        AdaptedStepSize = _stepSize,
        MetricDiagonal = _hamiltonian.MetricDiagonal(),
        WarmupGradients = IsWarmingUp ? _hamiltonian.Gradients : _warmupGradients,
        SamplingGradients = IsWarmingUp ? 0 : _hamiltonian.Gradients - _warmupGradients,
        WarmupTime = IsWarmingUp ? Elapsed : TimeSpan.FromTicks(_warmupTicks),
        SamplingTime = IsWarmingUp ? TimeSpan.Zero : Elapsed - TimeSpan.FromTicks(_warmupTicks),
        WarmupRejections = IsWarmingUp ? _hamiltonian.Rejections : _warmupRejections,
        Rejections = IsWarmingUp ? [] : _hamiltonian.Rejections,
    };

    /// <summary>Saves the chain's whole state apart from its draws, or restores it in place of <see cref="Start"/>.</summary>
    public void Transfer(StateArchive archive)
    {
        long ticks = Elapsed.Ticks;
        double rescueGap = RescueGap;
        archive.Transfer(ref ticks);
        archive.Transfer(ref rescueGap);
        archive.Transfer(ref _warmupTicks);
        archive.Transfer(ref _iteration);
        if (_iteration < 0)
        {
            _scouts.Transfer(archive);
        }

        archive.Transfer(ref _sinceKept);
        archive.Transfer(ref _divergences);
        archive.Transfer(ref _stepSize);
        archive.Transfer(ref _leastDepth);
        archive.Transfer(ref _warmupGradients);
        archive.Transfer(_warmupRejections);
        archive.Transfer(_row.AsSpan(0, DrawTable.StatisticCount));
        archive.Transfer(_random);
        archive.Transfer(_recordRandom);
        _hamiltonian.TransferCounts(archive);
        TransferPlace(archive);
        double[] targetState = archive.Transfer(archive.IsReading ? [] : _target.SaveState());
        if (archive.IsReading)
        {
            (_earlierTicks, RescueGap) = (ticks, rescueGap);
            _target.RestoreState(targetState);
        }
    }

    /// <summary>The part of the state that one chain can take over from another: its standing first, then its position and tuning.</summary>
    public void TransferPlace(StateArchive archive)
    {
        _standing.Transfer(archive);
        _hamiltonian.Transfer(archive);
        if (IsWarmingUp)
        {
            _warmup?.Transfer(archive);
        }
    }

    private void Scout()
    {
        int iteration = (_iteration++ + Scouts.Total) % Scouts.Length;
        _warmup!.Learn(iteration, _transition!.Move(_warmup.StepSize, _warmup.MaxDepth(iteration), _random), _random);
        _scouts.Add(iteration);
        if (iteration < Scouts.Length - 1)
        {
            return;
        }

        if (_iteration < 0)
        {
            _scouts.EndFirst();
            StartSearch.Find(_target, _hamiltonian, null, _random, fallback: _hamiltonian.Position.ToArray());
        }
        else
        {
            _scouts.EndSecond();
        }

        _hamiltonian.Correction = null;
        _warmup = new Warmup(_hamiltonian, _options, _gradientOperations);
        _warmup.Begin(_random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UpdateStanding()
    {
        int left = _comparison - _iteration;
        if (left > 0 && left <= _comparison / 5)
        {
            _standing.Add(_hamiltonian.Current->LogDensity);
        }

        if (left == 1)
        {
            _standing.Close(_hamiltonian.LogVolume());
        }
    }

    private void EndWarmup()
    {
        // With discrete state, slow mixing is more likely the sweep's doing, which no trajectory can mend.
        (_stepSize, _leastDepth) = _warmup?.Finish(mayLengthen: _transition is Nuts && _target.SaveState().Length == 0, _random) ?? (double.NaN, 0);
        (_warmupGradients, _warmupTicks) = (_hamiltonian.Gradients, Elapsed.Ticks);
        (_warmupRejections, _hamiltonian.Rejections) = (_hamiltonian.Rejections, []);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EvaluateAfterSweep()
    {
        if (!_hamiltonian.Evaluate())
        {
            throw BadSweep();
        }
    }

    private ModelException BadSweep() => new(
        $"A Gibbs sweep left the chain where {_target.LastFailure ?? "the log density or its gradient is not finite"}. " +
        "A step must only choose values that the model allows: check any step of your own.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(in TransitionRecord record, double step)
    {
        double[] row = _row;
        row[(int)Statistic.Acceptance] = record.Acceptance;
        row[(int)Statistic.StepSize] = step;
        row[(int)Statistic.TreeDepth] = double.MaxNative(row[(int)Statistic.TreeDepth], record.Depth);
        row[(int)Statistic.Leapfrogs] += record.Leapfrogs;
        row[(int)Statistic.Divergent] = record.Diverged ? 1 : row[(int)Statistic.Divergent];
        row[(int)Statistic.Energy] = _hamiltonian.Current->Energy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep()
    {
        double[] row = _row;
        row[(int)Statistic.LogDensity] = _hamiltonian.Current->LogDensity;
        _target.Record(_hamiltonian.Position, row.AsSpan(DrawTable.StatisticCount), _recordRandom);
        Draws.Add(row);
        _divergences += (int)row[(int)Statistic.Divergent];
        row[(int)Statistic.TreeDepth] = row[(int)Statistic.Leapfrogs] = row[(int)Statistic.Divergent] = _sinceKept = 0;
    }
}
