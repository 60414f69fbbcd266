using System.Diagnostics;
using System.Runtime.CompilerServices;
using Inference.Results;
using Inference.Sampling.Adaptation;
using Inference.Sampling.Dynamics;

namespace Inference.Sampling;

/// <summary>One Markov chain. An iteration is the target's own sweep, if it has one, and then a gradient step.</summary>
internal sealed unsafe class Chain
{
    private const int StartAttempts = 100;

    // Varying the step a little keeps trajectories from locking on to a period of the motion.
    private const double StepJitter = 0.1;

    private readonly IChainTarget _target;
    private readonly SampleOptions _options;
    private readonly Hamiltonian _hamiltonian;
    private readonly ITransition? _transition;
    private readonly Warmup? _warmup;
    private readonly RandomStream _random, _recordRandom;
    private readonly int _warmupLength;
    private readonly double _jitter;
    private readonly long _started = Stopwatch.GetTimestamp();

    // The draw being made. With thinning, its statistics gather over several iterations.
    private readonly double[] _row;
    private Dictionary<string, long> _warmupRejections = [];
    private int _iteration, _sinceKept, _divergences;
    private double _stepSize = double.NaN;
    private long _warmupGradients, _warmupTicks, _earlierTicks;

    public Chain(IChainTarget target, double gradientOperations, SampleOptions options, int index, DrawTable draws)
    {
        (_target, _options, Draws) = (target, options, draws);
        _warmupLength = options.WarmupOrDefault;
        Total = _warmupLength + (options.Draws * options.Thin);
        _random = new RandomStream(options.Seed!.Value, index, "chain");
        _recordRandom = new RandomStream(options.Seed.Value, index, "recorded values");
        _row = new double[draws.Width];
        _hamiltonian = new Hamiltonian(target);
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

    public int Iteration => _iteration;

    public int Total { get; }

    public int Divergences => _divergences;

    public bool IsWarmingUp => _iteration < _warmupLength;

    public TimeSpan Elapsed => TimeSpan.FromTicks(_earlierTicks) + Stopwatch.GetElapsedTime(_started);

    /// <summary>Finds a point at which the density and its gradient are finite.</summary>
    public void Start()
    {
        for (int attempt = 0; attempt < StartAttempts; attempt++)
        {
            _target.ProposeStart(_hamiltonian.Position, attempt, _options.InitialValues, _random);
            if (_hamiltonian.Evaluate())
            {
                _warmup?.Begin(_random);
                if (_warmupLength == 0)
                {
                    EndWarmup();
                }

                return;
            }
        }

        throw new ModelException(_target.ExplainFailedStart(_hamiltonian.Position));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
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
            TransitionRecord record = _transition.Move(step, isWarmup ? _warmup!.MaxDepth(_iteration) : _options.MaxTreeDepth, _random);
            if (isWarmup)
            {
                _warmup!.Learn(_iteration, record, _random);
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
        archive.Transfer(ref ticks);
        archive.Transfer(ref _warmupTicks);
        archive.Transfer(ref _iteration);
        archive.Transfer(ref _sinceKept);
        archive.Transfer(ref _divergences);
        archive.Transfer(ref _stepSize);
        archive.Transfer(ref _warmupGradients);
        archive.Transfer(_warmupRejections);
        archive.Transfer(_row.AsSpan(0, DrawTable.StatisticCount));
        archive.Transfer(_random);
        archive.Transfer(_recordRandom);
        _hamiltonian.Transfer(archive);
        if (IsWarmingUp)
        {
            _warmup?.Transfer(archive);
        }

        double[] targetState = archive.Transfer(archive.IsReading ? [] : _target.SaveState());
        if (archive.IsReading)
        {
            _earlierTicks = ticks;
            _target.RestoreState(targetState);
        }
    }

    private void EndWarmup()
    {
        _stepSize = _warmup?.Finish(_random) ?? double.NaN;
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
