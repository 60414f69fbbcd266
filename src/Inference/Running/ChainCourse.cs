using System.Diagnostics;
using System.Runtime.CompilerServices;
using Inference.Results;
using Inference.Sampling;
using Inference.Sampling.Dynamics;
using Inference.Storage;

namespace Inference.Running;

/// <summary>Takes one chain through its phases, and keeps the account of what each has cost.</summary>
internal sealed class ChainCourse
{
    private const int MostRescues = 2;

    private readonly SampleOptions _options;
    private readonly Rescue? _rescue;
    private readonly Cost _censusCost;
    private Cost _warmupCost = Cost.None;
    private TimeSpan _earlier;

    public ChainCourse(IChainTarget target, double gradientOperations, SampleOptions options, int index, DrawTable draws, ModeSurvey survey)
    {
        _options = options;
        Total = options.WarmupOrDefault + (options.Draws * options.Thin);
        Chain = new Chain(target, options, new RandomStream(options.Seed!.Value, index, "chain"));
        WarmingUp = new WarmingUp(Chain, options, gradientOperations);
        Drawing = new Drawing(Chain, draws, options.Thin, new RandomStream(options.Seed.Value, index, "recorded values"));
        (_rescue, _censusCost) = (survey.RescueFor(Chain), survey.CostOf(index));
        (target as TemperedChain)?.Account = Hamiltonian;
    }

    public Chain Chain { get; }

    public WarmingUp WarmingUp { get; }

    public Drawing Drawing { get; }

    public int Iteration => WarmingUp.Iterations + Drawing.Iterations;

    public int Total { get; private set; }

    /// <summary>Runs while the chain does, and not while it waits for the others.</summary>
    public Stopwatch Clock { get; } = new();

    public TimeSpan Elapsed => _earlier + Clock.Elapsed;

    /// <summary>How often it was moved out of a negligible mode after its warm-up had begun.</summary>
    public int Rescues { get; private set; }

    /// <summary>Whether a stored warm-up was of no use to this release, and was begun again.</summary>
    public bool HasRedoneWarmup { get; private set; }

    private Hamiltonian Hamiltonian => Chain.Hamiltonian;

    private Cost CostSoFar => new(Hamiltonian.Gradients, Elapsed, Hamiltonian.Rejections);

    /// <summary>Sets the draws with which the chain ends.</summary>
    public void AimFor(int draws)
    {
        Total = _options.WarmupOrDefault + (draws * _options.Thin);
        Drawing.Draws.Reserve(draws);
    }

    /// <summary>Finds a point at which the density and its gradient are finite.</summary>
    public void Start()
    {
        Clock.Start();
        bool isLeftToChance = _options.InitialValues is null && !Chain.Target.HasInitialValues;
        Starting.Find(Chain, _options.InitialValues, mayClimb: isLeftToChance && !Chain.Target.HasSweeps && WarmingUp.Length > 0);
        BeginWarmup();
        Clock.Stop();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        if (WarmingUp.IsOver)
        {
            Drawing.Advance();
            return;
        }

        if (WarmingUp.Iterations == 0 && Rescues == 0 && !WarmingUp.IsRepeated)
        {
            // A run may be stopped during its census, so the start is judged, and the census charged, only here.
            (Hamiltonian.Gradients, _earlier) = (Hamiltonian.Gradients + _censusCost.Gradients, _earlier + _censusCost.Time);
            if (_rescue?.TryMove(isAtStart: true) == true)
            {
                WarmingUp.Begin();
            }
        }

        WarmingUp.Advance();
        bool isDue = WarmingUp.Iterations == WarmingUp.Length / 4 || WarmingUp.IsOver;
        if (isDue && Rescues < MostRescues && _rescue?.TryMove(isAtStart: false) == true)
        {
            Rescues++;
            WarmingUp.Begin();
        }

        WarmingUp.RepeatIfLate();
        EndWarmupIfOver();
    }

    /// <summary>What tuning arrived at and what the run has cost so far, added to a chain's draws.</summary>
    public PosteriorChain Describe(PosteriorChain draws)
    {
        (Cost whole, Cost warmup) = (CostSoFar, WarmingUp.IsOver ? _warmupCost : CostSoFar);
        return draws with
        {
            Metric = WarmingUp.Adaptation?.Metric,
            SplitsSteps = Drawing.Tuning.SplitsSteps,
            TransitionsPerIteration = 1 + Drawing.Tuning.ExtraTransitions,
            Recentred = [.. Hamiltonian.Recentring?.Normal.Links().Distinct() ?? []],
            AdaptedStepSize = (Chain.Target as TemperedChain)?.StepSize ?? Drawing.Tuning.StepSize,
            MetricDiagonal = Hamiltonian.Metric.Diagonal(),
            WarmupGradients = warmup.Gradients,
            SamplingGradients = whole.Gradients - warmup.Gradients,
            WarmupTime = warmup.Time,
            SamplingTime = whole.Time - warmup.Time,
            Ladder = (Chain.Target as TemperedChain)?.Describe(),
            WarmupRejections = warmup.Rejections,
            Rejections = WarmingUp.IsOver ? whole.Rejections : [],
        };
    }

    /// <summary>The chain's whole state, apart from its draws.</summary>
    public ChainCheckpoint Save() => new()
    {
        Draws = Drawing.Draws.Count,
        Position = [.. Chain.Position],
        State = Chain.Target.SaveState(),
        LogDensity = Hamiltonian.Dimension > 0 ? Chain.LogDensity : Chain.Target.Evaluate([], []),
        Random = Chain.Random.Save(),
        RecordRandom = Drawing.RecordRandom.Save(),
        IsWarmedUp = WarmingUp.IsOver,
        StepSize = Drawing.Tuning.StepSize,
        LeastDepth = Drawing.Tuning.LeastDepth,
        Scales = [.. Hamiltonian.Metric.Scales],
        Directions = Hamiltonian.Metric.Correction?.Directions ?? [],
        Variances = Hamiltonian.Metric.Correction?.Variances ?? [],
        SinceKept = Drawing.SinceKept,
        PendingStatistics = [.. Drawing.PendingStatistics],
        Divergences = Drawing.Divergences,
        Rescues = Rescues,
        WarmupCost = _warmupCost,
        Cost = CostSoFar,
        Workings = StateArchive.Pack(WarmingUp.IsOver ? TransferOutcome : WarmingUp.Transfer),
    };

    /// <summary>Takes the place of <see cref="Start"/>, once the stored draws are in their table.</summary>
    public void Restore(ChainCheckpoint stored)
    {
        Chain.Random.Restore(stored.Random);
        Drawing.RecordRandom.Restore(stored.RecordRandom);
        stored.PendingStatistics.CopyTo(Drawing.PendingStatistics);
        (Drawing.SinceKept, Drawing.Divergences, Rescues) = (stored.SinceKept, stored.Divergences, stored.Rescues);
        (Hamiltonian.Gradients, _earlier, Hamiltonian.Rejections) = stored.Cost;
        _warmupCost = stored.WarmupCost;
        MoveTo(stored);
    }

    private void MoveTo(ChainCheckpoint stored)
    {
        bool tuningFits = stored.Position.Length == Hamiltonian.Dimension;
        if (tuningFits)
        {
            Hamiltonian.Metric.Set(stored.Scales, stored.Directions, stored.Variances);
        }

        // The gradient there was counted when the chain first came to it.
        long gradients = Hamiltonian.Gradients;
        if (!Chain.Target.TryRestore(stored.Position, stored.State, Hamiltonian.Position) || !Hamiltonian.Evaluate())
        {
            throw new InputException("The run cannot be resumed: the model's density is not finite where a chain was stopped.");
        }

        Hamiltonian.Gradients = gradients;
        Drawing.Tuning = WarmingUp.Adaptation?.Settled(stored.StepSize, stored.LeastDepth) ?? Tuning.None;
        bool isPlain = stored.IsWarmedUp && stored.Workings.Length == 0;
        bool isRestored = tuningFits
            && (isPlain || StateArchive.TryUnpack(stored.Workings, stored.IsWarmedUp ? TransferOutcome : WarmingUp.Transfer));
        if (stored.IsWarmedUp && (isRestored || stored.Draws == _options.Draws))
        {
            WarmingUp.Iterations = _options.WarmupOrDefault;
        }
        else if (!isRestored)
        {
            HasRedoneWarmup = true;
            BeginWarmup();
        }
    }

    /// <summary>What a finished warm-up arrived at, besides the step and the metric.</summary>
    private void TransferOutcome(StateArchive archive)
    {
        (bool splitsSteps, int extraTransitions) = (Drawing.Tuning.SplitsSteps, Drawing.Tuning.ExtraTransitions);
        archive.Transfer(ref splitsSteps);
        archive.Transfer(ref extraTransitions);
        Drawing.Tuning = Drawing.Tuning with { SplitsSteps = splitsSteps, ExtraTransitions = extraTransitions };
        Hamiltonian.TransferRecentring(archive);
    }

    private void BeginWarmup()
    {
        WarmingUp.Begin();
        EndWarmupIfOver();
    }

    private void EndWarmupIfOver()
    {
        if (WarmingUp.IsOver)
        {
            Drawing.Tuning = WarmingUp.Finish();
            (_warmupCost, Hamiltonian.Rejections) = (CostSoFar, []);
        }
    }
}
