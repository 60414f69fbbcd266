namespace Inference;

// What a model says before it has seen its data.
public sealed partial class Model
{
    /// <summary>
    /// Independent draws from the priors, with the tracked values, and with data simulated from each as <c>y_rep</c> for the observation
    /// <c>y</c>.
    /// </summary>
    /// <param name="draws">How many draws.</param>
    /// <param name="seed">The seed. When null, one is chosen and recorded in <see cref="Posterior.Seed"/>.</param>
    /// <param name="predictive">Whether to simulate the data too.</param>
    /// <exception cref="ModelException">
    /// A distribution has no draws, as a flat prior has none: see <see cref="Distribution.CanDraw"/>.
    /// </exception>
    public Posterior SamplePrior(int draws = 4000, long? seed = null, bool predictive = true) =>
        PriorSimulation.Sample(new ModelDefinition(this), draws, seed, predictive);
}
