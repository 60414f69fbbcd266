using Inference.Graph;
using Inference.Planning;
using Inference.Sampling;
using Inference.Sampling.Recentring;

namespace Inference;

/// <summary>Finds, without a run, the effects that warm-up could recentre. It tries the first element of each unknown.</summary>
internal static class Hierarchies
{
    private const int MostUnknownsTried = 200;

    public static IEnumerable<string> Explain(CompiledModel model, Plan plan)
    {
        var chain = new ModelChain(model, plan, 0);
        double[] position = new double[plan.Dimension];
        chain.ProposeDispersed(position, new Dispersal(0.5, PriorUse.Never), new RandomStream(0));
        var probe = new Probe(chain, position, [.. position.Select(_ => 1.0)]);
        var search = new ScaleSearch(probe);

        // The sd of observations acts on coefficients as a scale does, but makes no hierarchy.
        HashSet<Node> inLikelihood = [.. TermSet.InputsOf(
            [.. model.Definition.Terms.Where(term => term.Kind == TermKind.Observation).Select(term => term.Value)],
            Dependence.Continuous)];
        string[] names = [.. plan.Gradient.SelectMany(unknown => Enumerable.Repeat(unknown.Name, unknown.Input.Length))];
        Dictionary<string, int[]> effects = [];
        foreach (Unknown unknown in plan.Gradient.Where(unknown => unknown.Input.Length > 0).Take(MostUnknownsTried))
        {
            effects[unknown.Name] = search.Classify(Array.IndexOf(names, unknown.Name), mayHaveHeavyTails: true) switch
            {
                Multiplier multiplier => Array.ConvertAll(multiplier.Effects, each => each.Effect),
                CentredScale scale when !inLikelihood.Contains(unknown.Input) => scale.Support,
                _ => [],
            };
        }

        return effects.SelectMany(scale => scale.Value.Select(effect => (Effect: names[effect], Scale: scale.Key))).Distinct()
            .Where(link => effects.GetValueOrDefault(link.Effect) is not { Length: > 0 })
            .GroupBy(link => link.Effect, link => link.Scale)
            .Select(scales => $"{scales.Key}: recentred on {Results.PosteriorChecks.Names([.. scales])}, if warm-up finds that it pays");
    }
}
