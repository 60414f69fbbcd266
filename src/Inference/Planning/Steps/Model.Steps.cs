namespace Inference;

// Saying how unknowns are to be updated.
public sealed partial class Model
{
    private readonly List<OwnStep> _ownSteps = [];
    private readonly Dictionary<string, StepKind> _stepKinds = [];

    internal IReadOnlyList<OwnStep> OwnSteps => _ownSteps;

    internal IReadOnlyDictionary<string, StepKind> StepKinds => _stepKinds;

    /// <summary>Overrules the plan for one unknown, under every sampler. If the step does not fit, compiling says why.</summary>
    /// <param name="unknown">The name of an unknown that has been declared.</param>
    /// <param name="kind">The step that is to update it.</param>
    public void SetStep(string unknown, StepKind kind)
    {
        bool isDiscrete = WithoutStep(unknown).IsDiscrete;
        _stepKinds[unknown] = kind switch
        {
            StepKind.Gradient or StepKind.Conjugate when isDiscrete =>
                throw new ModelException($"{unknown} is discrete, but a {kind} step is for continuous unknowns. Use SumOut, Enumeration or Slice."),
            StepKind.SumOut or StepKind.Enumeration when !isDiscrete =>
                throw new ModelException($"{unknown} is continuous, but {kind} is for discrete unknowns. Use Gradient, Conjugate or Slice."),
            _ => Enum.IsDefined(kind) ? kind : throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    /// <summary>Has a step of your own update some unknowns, under every sampler. The engine then leaves them alone.</summary>
    /// <param name="name">What <see cref="Posterior.Steps"/> calls the step.</param>
    /// <param name="unknowns">The names of the unknowns that it updates, which have been declared.</param>
    /// <param name="create">Makes the step for one chain. It may be called from several threads at once.</param>
    public void AddStep(string name, IReadOnlyList<string> unknowns, Func<IGibbsStep> create)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(unknowns);
        ArgumentNullException.ThrowIfNull(create);
        _ownSteps.Add(unknowns.Count > 0
            ? new OwnStep(name, [.. unknowns.Distinct().Select(WithoutStep)], create)
            : throw new ModelException($"The step {name} updates no unknown. Name at least one."));
    }

    private Unknown WithoutStep(string name)
    {
        Unknown unknown = _unknowns.Find(each => each.Name == name)
            ?? throw new ModelException($"{name} is no unknown of this model. Declare it with Parameter before you give it a step.");
        return _ownSteps.Find(step => step.Unknowns.Contains(unknown)) is { } taken
            ? throw new ModelException($"{name} is already updated by the step {taken.Name}. Give each unknown one step.")
            : unknown;
    }
}

/// <summary>A user's step, and the unknowns that it updates.</summary>
internal sealed record OwnStep(string Name, Unknown[] Unknowns, Func<IGibbsStep> Create);
