namespace Inference;

// What a model says before it has seen its data.
public sealed partial class Model
{
    /// <summary>Each observation's distribution, by name.</summary>
    public IReadOnlyDictionary<string, Distribution> Likelihoods => _observations.ToDictionary(data => data.Name, data => data.Distribution);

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
    public Posterior SamplePrior(int draws = 4000, long? seed = null, bool predictive = true)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        (var definition, long chosen) = (new ModelDefinition(this), seed ?? Random.Shared.Next());
        var simulation = new PriorSimulation(definition, draws, chosen, predictive);
        var chain = new PosteriorChain { Length = draws, Columns = Array.ConvertAll(simulation.Run(), ReadOnlyMemory<double> (all) => all) };
        var prior = new Posterior(simulation.Variables, [chain])
        {
            Options = new SampleOptions { Chains = 1, Draws = draws, Warmup = 0, Seed = chosen },
            Source = definition,
            RunWarnings = _addedTerms == 0
                ? []
                : ["These draws ignore the terms from AddLogDensity. If one is part of the prior, sample the model without its data instead."],
        };
        return simulation.Variables.Where(variable => variable.Kind != VariableKind.Tracked)
            .Aggregate(prior, (result, variable) => result.WarnOfFailedDraws(variable.Name));
    }
}
