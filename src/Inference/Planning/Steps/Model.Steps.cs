namespace Inference;

// Saying how unknowns are to be updated.
public sealed partial class Model
{
    internal StepChoices StepChoices => field ??= new(this);

    /// <summary>Overrules the plan for one unknown, under every sampler. If the step does not fit, compiling says why.</summary>
    /// <param name="unknown">The name of an unknown that has been declared.</param>
    /// <param name="kind">The step that is to update it.</param>
    public void SetStep(string unknown, StepKind kind) =>
        StepChoices.Set(unknown, kind);

    /// <summary>Has a step of your own update some unknowns, under every sampler. The engine then leaves them alone.</summary>
    /// <param name="name">What <see cref="Posterior.Steps"/> calls the step.</param>
    /// <param name="unknowns">The names of the unknowns that it updates, which have been declared.</param>
    /// <param name="create">Makes the step for one chain. It may be called from several threads at once.</param>
    public void AddStep(string name, IReadOnlyList<string> unknowns, Func<IGibbsStep> create) =>
        StepChoices.Add(name, unknowns, create);
}
