using System.Runtime.CompilerServices;
using Inference.Sampling.Dynamics;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>Tunes one chain: hands each warm-up draw to the step size tuner and the metric's estimators as the schedule says.</summary>
internal sealed unsafe class Warmup
{
    private readonly Hamiltonian _hamiltonian;
    private readonly SampleOptions _options;
    private readonly WarmupSchedule _schedule;
    private readonly StepSizeTuner _tuner;
    private readonly CurvatureProbe _probe;
    private readonly MixingProbe _mixing;
    private readonly RecentringChooser? _recentring;
    private readonly double _gradientOperations;
    private readonly bool _tunesMetric;
    private readonly double[] _pair;

    // The foreground sets the scales. The background holds only the later of its draws, and replaces it when it has enough.
    private ScaleEstimator _foreground, _background;
    private MetricChooser? _chooser;
    private int _previousWindow;
    private bool _hasEstimatedScales;

    // The least log density among the draws that the long windows hold.
    private double _lowest = double.PositiveInfinity;

    public Warmup(Hamiltonian hamiltonian, SampleOptions options, double gradientOperations)
    {
        (_hamiltonian, _options, _gradientOperations) = (hamiltonian, options, gradientOperations);
        int dimension = hamiltonian.Dimension;
        _schedule = new WarmupSchedule(options.WarmupOrDefault);
        _tunesMetric = options.Metric != MetricKind.Unit && _schedule.MetricEnd > 0;

        // Once the posterior is scaled to unit width, a step beyond half a period of the motion is never right.
        _tuner = new StepSizeTuner(hamiltonian, options.TargetAcceptance, _tunesMetric ? Math.PI : 1e10);
        (_probe, _mixing) = (new CurvatureProbe(hamiltonian), new MixingProbe(dimension));
        bool mayRecentre = options.Reparameterize && _tunesMetric && _schedule.Length >= ShortestAdvised
            && dimension > 1 && 2 * dimension * MostRecentringDraws <= MostStoredValues;
        _recentring = mayRecentre ? new RecentringChooser(hamiltonian, StepOperations(dimension, gradientOperations)) : null;
        _chooser = NewChooser();
        (_foreground, _background, _pair) = (new ScaleEstimator(dimension), new ScaleEstimator(dimension), new double[2 * dimension]);
    }

    public double StepSize => _tuner.Step;

    public MetricKind Metric => _hamiltonian.Metric.Correction switch
    {
        null => _tunesMetric ? MetricKind.Diagonal : MetricKind.Unit,
        _ when _options.Metric != MetricKind.Auto => _options.Metric,
        { IsDense: true } => MetricKind.Dense,
        _ => MetricKind.LowRank,
    };

    /// <summary>Whether the chain reached the posterior only in the second half, so that much of its tuning is of another place.</summary>
    public bool HasArrivedLate => _mixing.ShowsAClimb();

    public int MaxDepth(int iteration) =>
        _tunesMetric ? Math.Min(_options.MaxTreeDepth, _schedule.DepthLimit(iteration)) : _options.MaxTreeDepth;

    /// <summary>Makes the first guesses, at the chain's starting point.</summary>
    public void Begin(RandomStream random)
    {
        if (_tunesMetric)
        {
            ScaleEstimator.Guess(_hamiltonian.Gradient, _hamiltonian.Metric.Scales);
            _hamiltonian.MetricChanged();
            AddCurrentPoint(0);
        }

        if (!KeepsGivenStep)
        {
            _tuner.Restart(_options.StepSize ?? 0.1, random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(int iteration, in TransitionRecord record, RandomStream random)
    {
        int window = _schedule.WindowSize(iteration, _previousWindow);
        bool isLate = _schedule.IsLate(iteration, window);
        double step = _tuner.Step;

        // While the chain is still falling toward the posterior, a drop in energy is progress and not an error.
        _tuner.Update(isLate && _schedule.Length >= ShortestAdvised ? record.SymmetricAcceptance : record.Acceptance);

        // A user who lowers the target acceptance wants the larger step.
        if (_schedule.IsProbed(iteration) && _options.TargetAcceptance >= SampleOptions.UsualTargetAcceptance)
        {
            _probe.Measure(_tuner.Step, random);
        }

        if (_schedule.IsSettled(iteration))
        {
            _mixing.Add(_hamiltonian.Position, _hamiltonian.Current->LogDensity, record.Leapfrogs * step);
        }

        if (!_tunesMetric || iteration >= _schedule.MetricEnd)
        {
            return;
        }

        if (_recentring is not null && _schedule.RecentringAfter(iteration, _hamiltonian.Recentring is not null) is >= 0 and var due)
        {
            _recentring.Add(record.Leapfrogs);
            if (iteration == due && _recentring.Choose() is { } draws)
            {
                StartOver(draws.Pairs, random);
                return;
            }
        }

        ForgetAClimb(iteration);
        if (Math.Abs(_hamiltonian.Current->Offset) >= (record.Diverged ? NearestUsableOffset : 1))
        {
            AddCurrentPoint(iteration);
        }

        if (_background.Count >= window && !isLate)
        {
            (_foreground, _background, _previousWindow) = (_background, _foreground, window);
            _background.Clear();
        }

        if (_hamiltonian.Metric.Correction is null && _foreground.Count >= LeastDrawsForScales)
        {
            _foreground.Estimate(_hamiltonian.Metric.Scales);
            _hamiltonian.MetricChanged();
            if (!_hasEstimatedScales)
            {
                _hasEstimatedScales = true;
                _tuner.Restart(_tuner.Step, random);
            }
        }

        _chooser?.CountWork(record.Leapfrogs, _hamiltonian.Metric.Correction);
        if (_chooser is not null && _schedule.IsRefit(iteration))
        {
            Refit(_chooser, iteration, random);
        }
    }

    /// <summary>How the chain is to move at an iteration of warm-up.</summary>
    public Tuning TuningAt(int iteration) => new(StepSize, MaxDepth(iteration), 0, Jitter);

    /// <summary>How the chain is to move once warm-up is over.</summary>
    public Tuning Finish(bool mayLengthen, RandomStream random)
    {
        bool isAuto = _options.Sampler == SamplerKind.Auto;
        bool splitsSteps = _options.Sampler == SamplerKind.Walnuts
            || (isAuto && (_probe.Unevenness > UnevenCurvature || _hamiltonian.Recentring is not null));
        double step = KeepsGivenStep
            ? _options.StepSize!.Value
            : _probe.Limit(_tuner.Finish(random), splitsSteps ? LeastSplitStepShare : LeastStepShare);
        int depth = mayLengthen && _tunesMetric && _hamiltonian.Recentring is null ? _mixing.LeastDepth(LengthenedStepShare * step) : 0;

        // Trajectories that are long already are left alone.
        Tuning tuning = depth > 0 && depth <= _options.MaxTreeDepth - 2 ? Settled(LengthenedStepShare * step, depth) : Settled(step, 0);
        int transitions = isAuto && mayLengthen && _tunesMetric ? _mixing.Transitions((double)_options.Draws * _options.Thin, tuning) : 1;
        return tuning with { SplitsSteps = splitsSteps || transitions > 1, ExtraTransitions = transitions - 1 };
    }

    /// <summary>The tuning for sampling, from the two numbers that a warm-up arrived at.</summary>
    public Tuning Settled(double stepSize, int leastDepth) => new(stepSize, _options.MaxTreeDepth, leastDepth, Jitter);

    /// <summary>Whether the user's step is to be used exactly, with no search and no jitter.</summary>
    private bool KeepsGivenStep => _schedule.Length == 0 && _options.StepSize is not null;

    private double Jitter => KeepsGivenStep ? 0 : StepJitter;

    public void Transfer(StateArchive archive)
    {
        _tuner.Transfer(archive);
        _probe.Transfer(archive);
        _mixing.Transfer(archive);
        _foreground.Transfer(archive);
        _background.Transfer(archive);
        _chooser = archive.IsReading ? NewChooser() : _chooser;
        _chooser?.Transfer(archive);
        _recentring?.Transfer(archive);
        archive.Transfer(ref _previousWindow);
        archive.Transfer(ref _lowest);
        archive.Transfer(ref _hasEstimatedScales);
    }

    private MetricChooser? NewChooser() => _tunesMetric && _options.Metric != MetricKind.Diagonal && _hamiltonian.Dimension > 1
        ? new MetricChooser(
            _options.Metric, _hamiltonian.Dimension, _gradientOperations + (_hamiltonian.Recentring?.Normal.Operations ?? 0))
        : null;

    /// <summary>
    /// The long windows never forget. So if the chain was still far below the posterior when they began, they begin again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ForgetAClimb(int iteration)
    {
        double logDensity = _hamiltonian.Current->LogDensity;
        _lowest = _schedule.IsEarly(iteration + EarlyWindow) ? _lowest : Math.Min(_lowest, logDensity);
        if (logDensity - _lowest > UsualDepth(_hamiltonian.Dimension) && _schedule.HasTimeToStartOver(iteration))
        {
            _foreground.Clear();
            _background.Clear();
            _chooser?.Release();
            _lowest = logDensity;
        }
    }

    /// <summary>In new coordinates, all that is known is some recent draws in them.</summary>
    private void StartOver(List<double[]> pairs, RandomStream random)
    {
        (_chooser, _hamiltonian.Metric.Correction) = (NewChooser(), null);
        _foreground.Clear();
        _background.Clear();
        _mixing.Clear();
        _lowest = double.PositiveInfinity;
        foreach (double[] pair in pairs)
        {
            _foreground.Add(pair);
            _chooser?.Add(pair);
        }

        _foreground.Estimate(_hamiltonian.Metric.Scales);
        _hamiltonian.MetricChanged();
        _tuner.Restart(0.5, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCurrentPoint(int iteration)
    {
        _hamiltonian.Position.CopyTo(_pair);
        _hamiltonian.Gradient.CopyTo(_pair.AsSpan(_hamiltonian.Dimension));
        _foreground.Add(_pair);
        _background.Add(_pair);
        if (iteration <= _schedule.LastRefit)
        {
            _chooser?.Add(_pair);
        }
    }

    private void Refit(MetricChooser chooser, int iteration, RandomStream random)
    {
        // The last chance to find a better metric may spend some of what it could save during the draws.
        bool isLast = iteration == _schedule.LastRefit;
        if (chooser.Refit(_hamiltonian, isLast ? _options.Draws * _options.Thin : 0))
        {
            _hamiltonian.MetricChanged();
            _tuner.Reconsider(random);
        }

        if (isLast)
        {
            chooser.Release();
        }
    }
}
