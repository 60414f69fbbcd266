using Inference.Graph;
using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>What is computed from the draws after a fit. The model counts as it stood when it was compiled.</summary>
internal sealed class Predictions(Posterior posterior)
{
    private ModelDefinition Definition => posterior.Source as ModelDefinition
        ?? throw new ModelException("These draws do not come from a Model, so nothing can be computed from its data or expressions.");

    public Posterior WithLogLikelihood()
    {
        Posterior result = posterior;
        foreach (Observation observation in Definition.Observations.Where(each => !Has($"{each.Name}_log_lik", VariableKind.LogLikelihood)))
        {
            (Expr terms, string[]? labels) = (observation.LogLikelihood, null);
            if (observation.HasMissing)
            {
                (double[] values, int width) = (observation.Values.Node.Values!, observation.Distribution.Event.Length);
                int[] whole = [.. Enumerable.Range(0, terms.Length).Where(i => !values.AsSpan(i * width, width).Contains(double.NaN))];
                (terms, labels) = (Fn.Flatten(terms)[whole], [.. whole.Select(i => terms.Shape.Subscript(i).Trim('[', ']'))]);
            }

            result = new Predictions(result).WithValues(
                Describe($"{observation.Name}_log_lik", terms.Shape, VariableKind.LogLikelihood, labels), terms);
        }

        return result;
    }

    public Posterior WithPredictive(long? seed)
    {
        Posterior result = posterior;
        foreach (Observation observation in Definition.Observations.Where(each => !Has($"{each.Name}_rep", VariableKind.Predictive)))
        {
            Shape shape = observation.Values.Shape;
            PosteriorVariable variable = Describe($"{observation.Name}_rep", shape, VariableKind.Predictive);
            result = new Predictions(result).WithDraws(variable, observation.Distribution, shape, seed);
        }

        return result;
    }

    public double[][] Replicates(string observation, int count, long? seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        IEnumerable<string> names = Definition.Observations.Take(20).Select(each => each.Name).DefaultIfEmpty("none");
        Observation data = Array.Find(Definition.Observations, each => each.Name == observation)
            ?? throw new ModelException($"The model has no observation {observation}. It has {string.Join(", ", names)}.");
        double[][] copies = new double[Math.Min(count, posterior.DrawCount)][];
        Action<int, Span<double>> simulate = Simulator($"{observation}_rep", data.Distribution, data.Values.Shape, seed, copies.Length);
        for (int i = 0; i < copies.Length; i++)
        {
            simulate((int)((long)i * posterior.DrawCount / copies.Length), copies[i] = new double[data.Values.Length]);
        }

        return copies;
    }

    public Posterior WithPrediction(string name, Expr expr, IReadOnlyList<string>? labels)
    {
        ArgumentNullException.ThrowIfNull(expr);
        return WithValues(Describe(name, expr.Shape, VariableKind.Tracked, labels), expr);
    }

    public Posterior WithPrediction(string name, Distribution distribution, int? length, long? seed)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        Shape shape = length is { } count ? Shape.Vector(count) : distribution.Shape;
        return WithDraws(Describe(name, shape, VariableKind.Tracked), distribution.Sized(shape), shape, seed);
    }

    // As an input of the discrete kind, a simulated count stays exact, so it can be compared or used as an index.
    public Expr Drawn(string name)
    {
        PosteriorVariable variable = posterior.Variables[posterior.Index.VariableNamed(name)];
        return new(Nodes.Input(Dependence.Discrete, 0, Shape.Of([.. variable.Shape]), new Origin(name, variable, Interval.Unknown)));
    }

    public static PosteriorVariable Describe(string name, Shape shape, VariableKind kind, IReadOnlyList<string>? labels = null) =>
        new(name, shape.Sizes, kind, labels);

    /// <summary>The posterior, with a warning if simulating the variable failed in any draw.</summary>
    public static Posterior WarnOfFailedDraws(Posterior posterior, string name)
    {
        (int index, int failed) = (posterior.Index.VariableNamed(name), 0);
        foreach (PosteriorChain chain in posterior.Chains)
        {
            foreach (ReadOnlyMemory<double> column in chain.Columns.AsSpan(
                posterior.Index.StartOf(index), posterior.Variables[index].Length))
            {
                failed += column.Span.Count(double.NaN) + column.Span.Count(double.PositiveInfinity)
                    + column.Span.Count(double.NegativeInfinity);
            }
        }

        return failed == 0 ? posterior : posterior.WithFindings(Found.Model(
            "failed-simulation",
            Invariant($"{failed} simulated values of {name} are not finite: ")
            + "an argument of their distribution overflowed or was not allowed.",
            "Check the inputs, or narrow the priors.").About(name));
    }

    private bool Has(string name, VariableKind kind) => posterior.Variables.Any(variable => variable.Name == name && variable.Kind == kind);

    private Posterior WithValues(PosteriorVariable variable, Expr expr)
    {
        ValueFunction function = Compile(variable.Name, expr, posterior.DrawCount);
        return posterior.With(variable, (draw, values) => function.Evaluate(name => posterior.Values(name, draw)).CopyTo(values));
    }

    private Posterior WithDraws(PosteriorVariable variable, Distribution distribution, Shape shape, long? seed) =>
        WarnOfFailedDraws(
            posterior.With(variable, Simulator(variable.Name, distribution, shape, seed, posterior.DrawCount)), variable.Name);

    private Action<int, Span<double>> Simulator(string name, Distribution distribution, Shape shape, long? seed, int runs)
    {
        var plan = new DrawPlan(distribution, name, shape);
        ValueFunction inputs = Compile(name, plan.Inputs, runs);
        var random = new RandomStream(seed ?? posterior.Seed ?? 0, 0, $"predictive {name}");
        return (draw, values) => plan.Fill(random, inputs.Evaluate(variable => posterior.Values(variable, draw)), values);
    }

    // A tracked value is read only where it stands for unknowns that were not kept: recomputed, it still has its logarithm.
    private ValueFunction Compile(string subject, Expr expr, int runs)
    {
        KeptValue[] kept = Definition.Kept;
        IEnumerable<Node> dropped = Definition.Unknowns.Except(kept.Select(each => each.Unknown)).Select(unknown => unknown!.Input);
        HashSet<Node> outOfReach = Traversal.Dependents(kept.Select(each => each.Value.Node), dropped);
        Dictionary<Node, string> known = kept.Where(each => each.Unknown is not null || outOfReach.Contains(each.Value.Node))
            .DistinctBy(each => each.Value.Node).ToDictionary(each => each.Value.Node, each => each.Name);
        foreach (Node node in Traversal.Order([expr.Node]))
        {
            if (node.Operation is Input { Origin: { Model: PosteriorVariable drawn } })
            {
                known[node] = posterior.Variables.Any(held => held.Name == drawn.Name && held.Length == drawn.Length) ? drawn.Name
                    : throw new ModelException(
                        $"{subject} uses the draws of {drawn.Name}, which this posterior lacks. Build on the one that has them.");
            }
        }

        return new(subject, expr.Node, known, runs);
    }
}
