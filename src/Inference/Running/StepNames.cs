using Inference.Results;
using static System.FormattableString;

namespace Inference.Running;

/// <summary>Says how a run moved each unknown, with what its chains chose in warm-up.</summary>
internal static class StepNames
{
    public static string OfGradientStep(SamplerKind sampler) => sampler switch
    {
        SamplerKind.Hmc => "HMC",
        SamplerKind.Walnuts => "WALNUTS",
        _ => "NUTS",
    };

    public static Dictionary<string, string> Of(ITarget target, SamplerKind sampler, PosteriorChain[] chains)
    {
        Dictionary<string, string> steps = [];
        foreach (PosteriorVariable variable in target.Variables)
        {
            if (variable.Kind == VariableKind.Parameter && target.Dimension > 0)
            {
                steps[variable.Name] = OfGradientStep(sampler);
            }
        }

        foreach ((string name, string step) in target.Steps)
        {
            steps[name] = step;
        }

        if (Array.Exists(chains, chain => chain.Recentred.Length > 0))
        {
            foreach (IGrouping<string, int> scales in chains.SelectMany(chain => chain.Recentred).Distinct()
                .GroupBy(link => target.NameOfCoordinate(link.Effect), link => link.Scale))
            {
                string[] names = [.. scales.Order().Select(target.NameOfCoordinate).Distinct()];
                steps[scales.Key] = $"{OfGradientStep(sampler)}, recentred on {PosteriorChecks.Names(names)}";
            }
        }

        return steps;
    }

    /// <summary>A note that explains a run's length, where its chains made several transitions for each draw.</summary>
    public static Finding[] Notes(PosteriorChain[] chains) => Array.Exists(chains, chain => chain.TransitionsPerIteration > 1)
        ? [Found.Sampling(
            "repeated-transitions",
            Invariant($"Warm-up found slow mixing, so the chains made up to {chains.Max(chain => chain.TransitionsPerIteration)} ")
            + "transitions for each iteration.").AsNote()]
        : [];
}
