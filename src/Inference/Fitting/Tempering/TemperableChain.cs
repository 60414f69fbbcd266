using Inference.Graph;
using Inference.Planning;
using Inference.Running;
using Inference.Sampling;
using Inference.Sampling.Gibbs;

namespace Inference;

/// <summary>A workspace for tempering a model whose plan has sweeps. That plan's own chain gives the starts and the records.</summary>
internal class TemperableChain(CompiledModel model, Plan plan, int spareThreads) : IChainTarget
{
    private readonly ModelChain _planned = new(model, plan, 0);
    private readonly Evaluator _density = model.Density.CreateEvaluator(1 + spareThreads);
    private readonly double[] _plannedPosition = new double[plan.Dimension];

    // The model's continuous inputs and then its discrete ones.
    private readonly double[] _state = new double[model.Definition.ContinuousLength + model.Definition.DiscreteLength];

    public int Dimension => model.Dimension;

    public string? LastFailure => _density.Failure;

    public bool HasInitialValues => _planned.HasInitialValues;

    public bool RecordsAtRandom => _planned.RecordsAtRandom;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => ModelChain.Evaluate(_density, position, gradient);

    public void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random)
    {
        _planned.ProposeStart(_plannedPosition, attempt, initialValues, random);
        TakeOver(position);
    }

    public void ProposeDispersed(Span<double> position, Dispersal dispersal, RandomStream random)
    {
        _planned.ProposeDispersed(_plannedPosition, dispersal, random);
        TakeOver(position);
    }

    public string ExplainFailedStart(ReadOnlySpan<double> position) => _planned.ExplainFailedStart(_plannedPosition);

    public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random)
    {
        _planned.TryRestore([], StateAt(position), _plannedPosition);
        _planned.Record(_plannedPosition, values, random);
    }

    /// <summary>All unknowns' inputs, with the continuous ones at a position.</summary>
    public double[] StateAt(ReadOnlySpan<double> position)
    {
        position.CopyTo(_state);
        return _state;
    }

    protected virtual void Publish()
    {
        _state.AsSpan(Dimension).CopyTo(_density.Discrete);
        _density.Refresh();
    }

    private void TakeOver(Span<double> position)
    {
        _planned.StateAt(_plannedPosition).CopyTo(_state, 0);
        _state.AsSpan(0, Dimension).CopyTo(position);
        Publish();
    }

    /// <summary>The same with discrete unknowns that are not summed out.</summary>
    public sealed class WithWholes : TemperableChain, IHasWholeNumbers
    {
        private readonly int[] _places;
        private readonly double[] _held;
        private readonly List<IStep> _steps = [];
        private WideReference? _reference;
        private double _power;

        public WithWholes(CompiledModel model, Plan plan, int spareThreads, TemperedWholes[] wholes)
            : base(model, plan, spareThreads)
        {
            Range = new([.. wholes.SelectMany(whole => whole.Range.Lower)], [.. wholes.SelectMany(whole => whole.Range.Upper)]);
            List<int> places = [];
            foreach (TemperedWholes whole in wholes)
            {
                var tempered = new Tempered(this, whole.Conditional(_state), places.Count);
                _steps.AddRange(whole.IsListed
                    ? [new EnumerationStep(tempered, whole.Range)]
                    : [new SliceStep(tempered, whole.Range), new LeapStep(tempered, whole.Range)]);
                places.AddRange(Enumerable.Range(model.Definition.PlaceOf(whole.Unknown.Input), whole.Unknown.Input.Length));
            }

            (_places, _held) = ([.. places], new double[places.Count]);
        }

        public WholeRange Range { get; }

        public ReadOnlySpan<double> Held => _held;

        public void Hold(ReadOnlySpan<double> values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                _state[_places[i]] = values[i];
            }

            Publish();
        }

        // All rungs share these steps, so they are never tuned.
        public void Update(ReadOnlySpan<double> position, double power, WideReference reference, RandomStream random)
        {
            (_power, _reference) = (power, reference);
            position.CopyTo(_state);
            foreach (IStep step in _steps)
            {
                step.Update(random, isWarmup: false);
            }

            Publish();
        }

        protected override void Publish()
        {
            base.Publish();
            for (int i = 0; i < _held.Length; i++)
            {
                _held[i] = _state[_places[i]];
            }
        }

        private sealed class Tempered(WithWholes chain, IConditional posterior, int first) : IConditional
        {
            public int[][] Groups => posterior.Groups;

            public Span<double> Values => posterior.Values;

            public void Load() => posterior.Load();

            public void Store() => posterior.Store();

            public void Evaluate(int[] group, Span<double> logDensities)
            {
                posterior.Evaluate(group, logDensities);
                for (int i = 0; i < group.Length; i++)
                {
                    logDensities[i] = (chain._power * logDensities[i])
                        + ((1 - chain._power) * chain._reference!.LogChance(first + group[i], Values[group[i]]));
                }
            }
        }
    }
}
