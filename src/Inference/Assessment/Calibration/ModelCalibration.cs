using Inference.Graph;
using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>Refits a model to data that it has simulated, by rewriting the declarations of its observations.</summary>
internal static class ModelCalibration
{
    private const string LogLikelihoodName = "log_likelihood";

    public static Calibration Run(ModelDefinition definition, CalibrationOptions options)
    {
        string? obstacle = definition.Model.StepChoices.Own.Count > 0 ? "has a Gibbs step of its own, which may hold the real data"
            : Array.Find(definition.Unknowns, unknown => unknown.Prior is MissingPart) is { } gaps ? $"imputes {gaps.Name} beside real data"
            : null;
        if (obstacle is not null)
        {
            throw new ModelException($"This model {obstacle}. Use Calibration.Run, and build the model anew from each simulated data set.");
        }

        // A prior without draws is the model's fault, not a replicate's.
        _ = new PriorSimulation(definition, draws: 1, seed: 0, predictive: true);
        Finding[] doubts = !definition.HasAddedTerms ? [] : [Found.Model(
            "ignored-terms",
            "The simulation ignores the terms from AddLogDensity, but the fits include them, so the ranks need not be uniform.",
            "Use Calibration.Run with a simulator that knows those terms.")];
        return Calibration.Perform((random, sampling) => Refit(definition, random, sampling), options, doubts);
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

    private static (IReadOnlyDictionary<string, double>, Posterior) Refit(ModelDefinition real, RandomStream random, SampleOptions sampling)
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

            Dictionary<string, Observation> data = real.Observations.ToDictionary(each => each.Name, each =>
            {
                Expr values = Simulated(each, prior.ValuesOf($"{each.Name}_rep"));
                each.Distribution.CheckData(each.Name, values);
                return Observation.WithGaps(each.Name, each.Distribution, values);
            });
            List<Declaration> declarations = [.. real.Declarations.Select(each => each is Observation ? data[each.Name] : each)];
            if (data.Count > 0 && !declarations.Exists(each => each.Name == LogLikelihoodName))
            {
                Node total = Nodes.Total([.. data.Values.Select(each => Nodes.Sum(each.Term.Node))]);
                declarations.Add(new KeptValue(LogLikelihoodName, new Expr(total), null, null));
                truth[LogLikelihoodName] = prior.Evaluate(LogLikelihoodName, total);
            }

            simulated = real.Rewrite(declarations);
        }

        return (truth, new CompiledModel(simulated, new CompileOptions()).Sample(sampling));
    }
}
