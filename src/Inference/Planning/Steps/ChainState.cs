using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Planning;
using static System.FormattableString;

namespace Inference;

/// <summary>
/// The current values of a chain's unknowns, as a step of your own sees them: on the constrained scale, matrices row by row.
/// </summary>
/// <remarks>
/// Reading allocates nothing after the first use of a name or an expression, and neither does setting a discrete unknown.
/// A span is good until the next call of <c>Set</c>.
/// </remarks>
public sealed class ChainState
{
    private readonly StateFunctions _model;
    private readonly OwnStep _step;
    private readonly double[] _state;
    private readonly Dictionary<string, Expr> _named;
    private readonly Dictionary<string, Unknown> _own;
    private readonly Dictionary<Node, Reading> _readings = [];
    private Expr? _logDensity;
    private long _version = 1;

    internal ChainState(StateFunctions model, OwnStep step, double[] state)
    {
        (_model, _step, _state) = (model, step, state);
        _own = step.Unknowns.ToDictionary(unknown => unknown.Name);
        _named = model.Definition.Unknowns.ToDictionary(unknown => unknown.Name, unknown => unknown.Value);
        foreach (KeptValue kept in model.Definition.Kept)
        {
            _named[kept.Name] = kept.Value;
        }
    }

    /// <summary>The current values of an unknown, kept or not, or of a tracked value.</summary>
    public ReadOnlySpan<double> Get(string name) => Get(_named.GetValueOrDefault(name)
        ?? throw new ModelException($"The step {_step.Name} reads {name}, which is neither an unknown nor a tracked value of this model."));

    /// <summary>
    /// The current values of any expression of the model. Each new expression is compiled, so build it once, outside the step.
    /// </summary>
    public ReadOnlySpan<double> Get(Expr expr)
    {
        ArgumentNullException.ThrowIfNull(expr);
        Node node = expr.Node;
        if (node.Operation is Input)
        {
            return _state.AsSpan(_model.Definition.PlaceOf(node), node.Length);
        }

        if (!_readings.TryGetValue(node, out Reading? reading))
        {
            _readings[node] = reading = new Reading(_model.For(node).Bind(_state));
        }

        if (reading.Version != _version)
        {
            reading.Function.Evaluate();
            reading.Version = _version;
        }

        return reading.Function.Output;
    }

    /// <summary>
    /// The log of the joint density of unknowns and data at the current values, for a Metropolis move. It is a density over the
    /// constrained values, so it has no Jacobians.
    /// </summary>
    public double LogDensity() => Get(_logDensity ??= new Expr(_model.Definition.ConstrainedLogDensity))[0];

    /// <summary>Sets all elements of one of the step's own unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(string name, ReadOnlySpan<double> values)
    {
        Unknown unknown = Own(name);
        if (values.Length != unknown.Value.Length)
        {
            throw new ModelException(
                $"The step {_step.Name} gives {name} {values.Length} values, but it has {unknown.Value.Length} elements.");
        }

        if (!unknown.IsDiscrete)
        {
            SetContinuous(unknown, [.. values]);
            return;
        }

        Interval range = unknown.Input.Range;
        for (int i = 0; i < values.Length; i++)
        {
            if (!Allows(range, values[i]))
            {
                throw Refusal(unknown, i, values[i]);
            }
        }

        values.CopyTo(_state.AsSpan(_model.Definition.PlaceOf(unknown.Input)));
        _version++;
    }

    /// <summary>Sets one element of one of the step's own unknowns. A scalar's is element 0.</summary>
    public void Set(string name, int index, double value)
    {
        Unknown unknown = Own(name);
        if ((uint)index >= (uint)unknown.Value.Length)
        {
            throw new ModelException(
                Invariant($"The step {_step.Name} sets element {index} of {name}, which has {unknown.Value.Length}. Indices start at 0."));
        }

        if (!unknown.IsDiscrete)
        {
            double[] values = [.. Get(unknown.Value)];
            values[index] = value;
            SetContinuous(unknown, values);
            return;
        }

        _state[_model.Definition.PlaceOf(unknown.Input) + index] = Allows(unknown.Input.Range, value) ? value
            : throw Refusal(unknown, index, value);
        _version++;
    }

    /// <summary>Notes that other steps may have changed the state.</summary>
    internal void Expire() => _version++;

    private static bool Allows(in Interval range, double value) => double.IsInteger(value) && value >= range.Lower && value <= range.Upper;

    private void SetContinuous(Unknown unknown, double[] values)
    {
        double[] free = unknown.Constraint.Unconstrain(values, unknown.Value.Shape, bound => [.. Get(bound)]);
        if (Array.FindIndex(free, number => !double.IsFinite(number)) is >= 0 and var bad)
        {
            throw free.Length == values.Length
                ? Refusal(unknown, bad, values[bad])
                : new ModelException(
                    $"The step {_step.Name} sets {unknown.Name} to values that are outside its support. Set all its elements at once.");
        }

        free.CopyTo(_state, _model.Definition.PlaceOf(unknown.Input));
        _version++;
    }

    private Unknown Own(string name) => _own.GetValueOrDefault(name)
        ?? throw new ModelException(
            $"The step {_step.Name} sets {name}, but may only set {string.Join(", ", _own.Keys)}. Name {name} in AddStep.");

    private ModelException Refusal(Unknown unknown, int index, double value) =>
        new(Invariant($"The step {_step.Name} sets {unknown.Name}{unknown.Value.Shape.Subscript(index)} to {value}, ")
        + "which is outside its support.");

    private sealed class Reading(StateFunction.Bound function)
    {
        public StateFunction.Bound Function => function;

        public long Version { get; set; }
    }
}
