using Inference.Graph;
using static System.FormattableString;

namespace Inference;

// Refitting a model to data that it has simulated.
public sealed partial class Model
{
    private const string LogLikelihoodName = "log_likelihood";

    /// <summary>
    /// Simulation-based calibration: draws the unknowns from their priors, simulates the observations, refits, and ranks the truth
    /// among the draws. Covariates, sizes and gaps stay as they are. The total <c>log_likelihood</c> is ranked too, which exposes
    /// a fit that ignores its data.
    /// </summary>
    /// <exception cref="ModelException">
    /// A prior has no draws, or the model imputes or has a step of its own. Use <see cref="Calibration.Run"/> for such a model.
    /// </exception>
    /// <exception cref="OperationCanceledException">The sampling options' token was cancelled.</exception>
    public Calibration Calibrate(CalibrationOptions? options = null)
    {
        var definition = new ModelDefinition(this);
        string? obstacle = definition.OwnSteps.Length > 0 ? "has a Gibbs step of its own, which may hold the real data"
            : Array.Find(definition.Unknowns, unknown => unknown.Prior is MissingPart) is { } gaps ? $"imputes {gaps.Name} beside real data"
            : null;
        if (obstacle is not null)
        {
            throw new ModelException($"This model {obstacle}. Use Calibration.Run, and build the model anew from each simulated data set.");
        }

        // A prior without draws is the model's fault, not a replicate's.
        _ = new PriorSimulation(definition, draws: 1, seed: 0, predictive: true);
        string[] notes = _addedTerms == 0
            ? []
            : ["The simulation ignores the terms from AddLogDensity, but the fits include them, so the ranks need not be uniform. "
                + "Use Calibration.Run with a simulator that knows those terms."];
        return Calibration.Perform((random, sampling) => Refit(definition, random, sampling), options ?? new(), notes);
    }

    private static Expr Simulated(Observation real, double[] draws)
    {
        double[] values = real.Values.Evaluate();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.IsNaN(values[i]) ? double.NaN
                : double.IsFinite(draws[i]) ? draws[i]
                : throw new ModelException(Invariant($"The priors gave {draws[i]} for {real.Name}, which cannot be fitted. Narrow them."));
        }

        return new(Nodes.Constant(values, real.Values.Shape));
    }

    private (IReadOnlyDictionary<string, double>, Posterior) Refit(ModelDefinition real, RandomStream random, SampleOptions sampling)
    {
        Dictionary<string, double> truth = [];
        ModelDefinition simulated;

        // Distributions fill their caches as they are used, and all replicates share them.
        lock (real)
        {
            var prior = new PriorSimulation(real, draws: 1, random.NextInt64(), predictive: true);
            prior.Run();
            foreach (PosteriorVariable variable in real.DescribeVariables())
            {
                foreach ((int element, double value) in prior.ValuesOf(variable.Name).Index())
                {
                    truth[variable.ElementName(element)] = value;
                }
            }

            Dictionary<string, (Observation Observation, Expr Term)> data = real.Observations.ToDictionary(each => each.Name, each =>
            {
                Expr values = Simulated(each, prior.ValuesOf($"{each.Name}_rep"));
                each.Distribution.CheckData(each.Name, values);
                return Masked(each.Name, each.Distribution, values);
            });
            List<KeptValue> kept = [.. real.Kept];
            if (data.Count > 0 && !_names.Contains(LogLikelihoodName))
            {
                Node total = Nodes.Total([.. data.Values.Select(each => Nodes.Sum(each.Term.Node))]);
                kept.Add(new KeptValue(LogLikelihoodName, new Expr(total), null, null));
                truth[LogLikelihoodName] = prior.Evaluate(LogLikelihoodName, total);
            }

            simulated = new ModelDefinition(this)
            {
                Observations = [.. data.Values.Select(each => each.Observation)],
                Terms = [.. real.Terms.Select(term => term.Kind == TermKind.Observation ? term with { Value = data[term.Name].Term.Node } : term)],
                Kept = [.. kept],
            };
        }

        return (truth, new CompiledModel(simulated, new CompileOptions()).Sample(sampling));
    }
}
