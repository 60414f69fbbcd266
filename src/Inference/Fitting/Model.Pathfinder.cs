using Inference.Planning;
using Inference.Running;

namespace Inference;

public sealed partial class Model
{
    /// <summary>Draws from Pathfinder's approximation: normal distributions from a few climbs, resampled by the true density.</summary>
    /// <remarks><see cref="Posterior.ParetoK"/> says how good it is, and the posterior has a warning if that is above 0.7.</remarks>
    /// <param name="draws">How many draws to make.</param>
    /// <param name="seed">Seeds the starts and the draws; chosen and recorded if left out.</param>
    /// <param name="initialValues">Where the climbs start, by name; the rest start at random.</param>
    /// <param name="cancellationToken">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    public Posterior SamplePathfinder(
        int draws = 4000,
        long? seed = null,
        IReadOnlyDictionary<string, double[]>? initialValues = null,
        CancellationToken cancellationToken = default)
    {
        CompiledModel compiled = Compile();
        Plan plan = compiled.PlanFor(SamplerKind.Nuts);
        if (plan.FullSteps.Concat(plan.CollapsedSteps).FirstOrDefault(step => !step.IsExtra) is { } sweep)
        {
            throw new ModelException(
                $"Pathfinder follows gradients, but {sweep.Unknowns[0].Name} needs another step ({sweep.Name}). Sample the model instead.");
        }

        var options =
            new SampleOptions { Draws = draws, Seed = seed, InitialValues = initialValues, CancellationToken = cancellationToken };
        return plan.Dimension > 0
            ? Finish(Pathfinder.Sample(new ModelTarget(compiled, plan, SamplerKind.Nuts), options))
            : throw new ModelException("This model has no continuous unknown for Pathfinder to approximate. Sample it instead.");
    }
}
