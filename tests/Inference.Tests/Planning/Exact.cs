using Inference.Compiler;
using static System.FormattableString;

namespace Inference.Tests.Planning;

/// <summary>Answers by brute force, from the model's density as it was written and with no plan.</summary>
internal static class Exact
{
    public static SampleOptions Options(SamplerKind sampler = SamplerKind.Auto, int draws = 2000) =>
        new() { Seed = 4, Chains = 2, Threads = 1, Draws = draws, Sampler = sampler };

    /// <summary>Every state of the discrete unknowns with its log density at a position, where that is above minus infinity.</summary>
    public static List<(double[] State, double LogDensity)> States(Model model, double[] position)
    {
        var definition = new ModelDefinition(model);
        (double Lower, double Upper)[] ranges = [.. definition.Unknowns.Where(unknown => unknown.IsDiscrete)
            .SelectMany(unknown => Enumerable.Repeat((unknown.Input.Range.Lower, unknown.Input.Range.Upper), unknown.Input.Length))];
        double[] state = [.. ranges.Select(range => range.Lower)];
        var run = Interpreter.At(Pipeline.MakeExact(definition.LogDensity), position, state);
        List<(double[], double)> states = [];
        for (int digit = 0; digit < state.Length;)
        {
            state.CopyTo(run.Discrete);
            run.Refresh();
            run.Run();
            if (run.Output[0] > double.NegativeInfinity)
            {
                states.Add(([.. state], run.Output[0]));
            }

            for (digit = 0; digit < state.Length && ++state[digit] > ranges[digit].Upper; digit++)
            {
                state[digit] = ranges[digit].Lower;
            }
        }

        return states;
    }

    public static double LogTotal(IEnumerable<double> logs)
    {
        double[] all = [.. logs];
        double greatest = all.Max();
        return greatest + Math.Log(all.Sum(log => Math.Exp(log - greatest)));
    }

    /// <summary>The mean of a function of states that have these log weights.</summary>
    public static double Mean<T>(IReadOnlyList<(T State, double LogWeight)> states, Func<T, double> function)
    {
        double total = LogTotal(states.Select(state => state.LogWeight));
        return states.Sum(state => Math.Exp(state.LogWeight - total) * function(state.State));
    }

    /// <summary>Passes within 4.5 standard errors, since the suite makes hundreds of these comparisons.</summary>
    public static void HasMean(Posterior posterior, string name, double expected)
    {
        double[] draws = posterior.Draws(name);
        if (draws.Distinct().Count() == 1)
        {
            Near.Equal(expected, draws[0], 0, 10.0 / draws.Length, name);
            return;
        }

        ParameterSummary summary = posterior.Summary()[name];
        Assert.True(summary.EssBulk > 50, Invariant($"{name} has an ESS of {summary.EssBulk}"));
        Near.Equal(expected, summary.Mean, 0, (4.5 * summary.McseMean) + (2.0 / draws.Length), name);
    }

    /// <summary>For a model with discrete unknowns only: every kept value has its exact mean.</summary>
    public static void Matches(Model model, Posterior posterior)
    {
        var definition = new ModelDefinition(model);
        var kept = Interpreter.At(definition.KeptValues, [], new double[definition.DiscreteLength]);
        List<(double[] State, double)> values = States(model, []).ConvertAll(each =>
        {
            each.State.CopyTo(kept.Discrete);
            kept.Refresh();
            return (kept.Output.ToArray(), each.LogDensity);
        });
        string[] names = [.. definition.Kept.SelectMany(value => Enumerable.Range(0, value.Value.Length)
            .Select(i => value.Name + (value.Labels is { } labels ? $"[{labels[i]}]" : value.Value.Shape.Subscript(i))))];
        foreach ((int i, string name) in names.Index())
        {
            HasMean(posterior, name, Mean(values, state => state[i]));
        }
    }
}
