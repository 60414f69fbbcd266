namespace Inference;

/// <summary>What the user has said about how a model's unknowns are to be updated.</summary>
internal sealed class StepChoices(Model model)
{
    public List<OwnStep> Own { get; private init; } = [];

    public Dictionary<string, StepKind> Kinds { get; private init; } = [];

    /// <summary>The choices as they stand, which later ones do not change.</summary>
    public StepChoices Copy() => new(model) { Own = [.. Own], Kinds = new(Kinds) };

    public void Set(string unknown, StepKind kind)
    {
        bool isDiscrete = WithoutStep(unknown).IsDiscrete;
        Kinds[unknown] = kind switch
        {
            StepKind.Gradient or StepKind.Conjugate when isDiscrete =>
                throw new ModelException(
                    $"{unknown} is discrete, but a {kind} step is for continuous unknowns. Use SumOut, Enumeration or Slice."),
            StepKind.SumOut or StepKind.Enumeration when !isDiscrete =>
                throw new ModelException(
                    $"{unknown} is continuous, but {kind} is for discrete unknowns. Use Gradient, Conjugate or Slice."),
            _ => Enum.IsDefined(kind) ? kind : throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    public void Add(string name, IReadOnlyList<string> unknowns, Func<IGibbsStep> create)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(unknowns);
        ArgumentNullException.ThrowIfNull(create);
        Own.Add(unknowns.Count > 0
            ? new OwnStep(name, [.. unknowns.Distinct().Select(WithoutStep)], create)
            : throw new ModelException($"The step {name} updates no unknown. Name at least one."));
    }

    private Unknown WithoutStep(string name)
    {
        Unknown unknown = model.Unknowns.FirstOrDefault(each => each.Name == name)
            ?? throw new ModelException($"{name} is no unknown of this model. Declare it with Parameter before you give it a step.");
        return Own.Find(step => step.Unknowns.Contains(unknown)) is { } taken
            ? throw new ModelException($"{name} is already updated by the step {taken.Name}. Give each unknown one step.")
            : unknown;
    }
}

/// <summary>A user's step, and the unknowns that it updates.</summary>
internal sealed record OwnStep(string Name, Unknown[] Unknowns, Func<IGibbsStep> Create);
