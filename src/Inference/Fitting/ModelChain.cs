using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Planning;
using Inference.Running;
using Inference.Sampling;
using Inference.Sampling.Gibbs;

namespace Inference;

/// <summary>One chain's workspace for a compiled model: its state, its steps, and the density that the gradient step sees.</summary>
internal sealed class ModelChain : IChainTarget, IDrawsAfterwards
{
    private const int RepairedAttempts = 12, MostRepairRounds = 30, MostFruitlessRounds = 3;

    private readonly ModelDefinition _model;
    private readonly Plan _plan;
    private readonly Evaluator _density, _recorder;
    private readonly int _heldFrom;
    private readonly (int Start, int Length)[] _positionParts;
    private readonly IStep[] _draws, _sweep, _recordedDraws;
    private readonly List<Unknown> _unmoved;

    // The model's continuous inputs and then its discrete ones.
    private readonly double[] _state;
    private double[] _start = [];
    private Func<Unknown, bool> _isGiven = _ => false;

    public ModelChain(CompiledModel model, Plan plan, int spareThreads)
    {
        (_model, _plan, _heldFrom, Dimension) = (model.Definition, plan, plan.HeldFrom, plan.Dimension);
        (_density, _recorder) = (plan.Density.CreateEvaluator(1 + spareThreads), model.Recorder.CreateEvaluator());
        _state = new double[_model.ContinuousLength + _model.DiscreteLength];
        _positionParts = _heldFrom > 0 ? [(0, Dimension)] : [.. plan.Gradient.Select(unknown => (unknown.Offset, unknown.Input.Length))];
        _unmoved = [.. plan.CollapsedSteps.Where(step => step.MayGetStuck).SelectMany(step => step.Unknowns)];

        bool isRecorded =
            plan.SummedOut.Exists(step => !step.Unknowns[0].IsDiscrete || _model.KeptValues.Dependence.HasFlag(Dependence.Discrete));
        _draws = isRecorded || plan.FullSteps.Count > 0 ? Create(plan.SummedOut) : [];
        _recordedDraws = isRecorded ? _draws : [];
        _sweep = [.. plan.FullSteps.Count > 0 ? _draws : [], .. Create(plan.FullSteps), .. Create(plan.CollapsedSteps)];
    }

    public int Dimension { get; }

    public string? LastFailure => _density.Failure;

    public bool HasSweeps => _sweep.Length > 0;

    public bool RecordsWholeState => _recordedDraws is not [EffectsDraw]
        && !_model.Unknowns.Except(_model.Kept.Select(kept => kept.Unknown))
        .Except(_plan.SummedOut.SelectMany(step => step.Unknowns)).Any();

    public bool RecordsAtRandom => _recordedDraws.Length > 0;

    public double LogDensityOfRecord => _recordedDraws is [EffectsDraw effects] ? effects.LogDensity : 0;

    public bool HasInitialValues => Array.Exists(_model.Unknowns, unknown => unknown.Initial is not null);

    public long Sweeps { get; private set; }

    private Span<double> Continuous => _state.AsSpan(0, _model.ContinuousLength);

    private Span<double> Discrete => _state.AsSpan(_model.ContinuousLength);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Evaluate(Evaluator density, ReadOnlySpan<double> position, Span<double> gradient)
    {
        density.Failure = null;
        position.CopyTo(density.Continuous);
        density.Run();
        ReadOnlySpan<double> output = density.Output;
        output[..^1].CopyTo(gradient);
        return output[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => Evaluate(_density, position, gradient);

    public bool HasMoved(Unknown unknown) => !_unmoved.Contains(unknown);

    public void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random)
    {
        StartingPoint.Propose(_model, Continuous, Discrete, attempt, initialValues, random);
        Publish(position);
        _isGiven = unknown => unknown.Initial is not null || initialValues?.ContainsKey(unknown.Name) == true;
        if (attempt < RepairedAttempts)
        {
            Repair(position, random);
        }

        _start = _unmoved.Count > 0 ? [.. _state] : [];
    }

    public void ProposeDispersed(Span<double> position, Dispersal dispersal, RandomStream random)
    {
        // Far out, an ODE is stiff, and one gradient may cost as much as a whole chain.
        dispersal = _plan.SolvesOde ? new Dispersal(2, (PriorUse)Math.Min((int)dispersal.Prior, (int)PriorUse.WhereNarrow)) : dispersal;
        StartingPoint.Disperse(_model, Continuous, Discrete, dispersal, random);
        Publish(position);
        _isGiven = _ => false;
        Repair(position, random);
        _start = _start.Length == 0 ? [.. _state] : _start;
    }

    public Range PickUnknown(RandomStream random)
    {
        int chosen = random.NextInt(_plan.Gradient.Count), start = _plan.Gradient.Take(chosen).Sum(unknown => unknown.Input.Length);
        return start..(start + _plan.Gradient[chosen].Input.Length);
    }

    /// <summary>All unknowns' inputs, with the gradient step at a position.</summary>
    public double[] StateAt(ReadOnlySpan<double> position)
    {
        Adopt(position);
        return [.. _state];
    }

    public string ExplainFailedStart(ReadOnlySpan<double> position)
    {
        // Discrete values that the data allow where there are any, lest a term be blamed for a conflict that could be cured.
        var random = new RandomStream(0);
        Repair(position.ToArray(), random);
        Run(Create(_plan.SummedOut), random, isWarmup: false);
        return FailedStart.Explain(_model, Continuous, Discrete);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Sweep(Span<double> position, RandomStream random, bool isWarmup)
    {
        if (_sweep.Length == 0)
        {
            return false;
        }

        Adopt(position);
        Run(_sweep, random, isWarmup);
        Publish(position);
        Sweeps++;
        for (int i = _unmoved.Count - 1; i >= 0; i--)
        {
            (int start, int length) = (_model.PlaceOf(_unmoved[i].Input), _unmoved[i].Input.Length);
            if (!_state.AsSpan(start, length).SequenceEqual(_start.AsSpan(start, length)))
            {
                _unmoved.RemoveAt(i);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random)
    {
        Adopt(position);
        Run(_recordedDraws, random, isWarmup: false);
        Continuous.CopyTo(_recorder.Continuous);
        Discrete.CopyTo(_recorder.Discrete);
        _recorder.Refresh();
        _recorder.Run();
        _recorder.Output.CopyTo(values);
    }

    public double[] SaveState() =>
        _sweep.Length == 0 ? [] : [.. _state, .. _sweep.SelectMany(step => step.Tuning.ToArray()), _unmoved.Count];

    public bool TryRestore(ReadOnlySpan<double> storedPosition, ReadOnlySpan<double> state, Span<double> position)
    {
        // Without sweeps, a chain stores only its position, which then holds all continuous unknowns that are not integrated out.
        bool isPosition = storedPosition.Length == _model.ContinuousLength || (storedPosition.Length == Dimension && !HasSweeps);
        if (state.IsEmpty ? !isPosition : state.Length < _state.Length)
        {
            return false;
        }

        (state.IsEmpty ? storedPosition : state[.._state.Length]).CopyTo(_state);
        if (storedPosition.Length == Dimension)
        {
            Adopt(storedPosition);
        }

        // Tuning from other steps than these is left behind: any tuning gives a valid chain.
        if (state.Length == SaveState().Length && !state.IsEmpty)
        {
            state = state[_state.Length..];
            foreach (IStep step in _sweep)
            {
                state[..step.Tuning.Length].CopyTo(step.Tuning);
                state = state[step.Tuning.Length..];
            }

            _unmoved.RemoveRange(0, state[0] == 0 ? _unmoved.Count : 0);
        }

        _start = [.. _state];
        Publish(position);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(IStep[] steps, RandomStream random, bool isWarmup)
    {
        foreach (IStep step in steps)
        {
            step.Update(random, isWarmup);
        }
    }

    private IStep[] Create(List<PlannedStep> steps) => [.. steps.Select(step => step.Create(_state))];

    /// <summary>
    /// Moves the discrete unknowns that have no initial value until the density is finite, or they get no nearer to that.
    /// </summary>
    private void Repair(Span<double> position, RandomStream random)
    {
        StateRepair[]? repairs = null;
        for (int round = 0, fruitless = 0; _plan.Repairs.Count > 0 && round < MostRepairRounds && fruitless < MostFruitlessRounds; round++)
        {
            if (double.IsFinite(Evaluate(position, new double[Dimension])))
            {
                return;
            }

            repairs ??= [.. _plan.Repairs.Where(repair => !_isGiven(repair.Unknown)).Select(repair => repair.Create(_state)).Reverse()];
            fruitless = repairs.Sum(repair => repair.Improve(random) ? 1 : 0) > 0 ? 0 : fruitless + 1;
            Publish(position);
        }
    }

    /// <summary>Takes the gradient step's position into the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adopt(ReadOnlySpan<double> position)
    {
        foreach ((int start, int length) in _positionParts)
        {
            position[..length].CopyTo(_state.AsSpan(start));
            position = position[length..];
        }
    }

    /// <summary>Hands the state to the gradient step: its own part as the position, and the rest as what its density holds fixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Publish(Span<double> position)
    {
        foreach ((int start, int length) in _positionParts)
        {
            _state.AsSpan(start, length).CopyTo(position);
            position = position[length..];
        }

        _state.AsSpan(_heldFrom).CopyTo(_density.Discrete);
        _density.Refresh();
    }
}
