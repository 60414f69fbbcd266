using Inference.Graph;
using static System.FormattableString;

namespace Inference;

// What is computed from the draws after a fit. The model counts as it stood when it was compiled.
public sealed partial class Posterior
{
    private ModelDefinition Definition => Source as ModelDefinition
        ?? throw new ModelException("These draws do not come from a Model, so nothing can be computed from its data or expressions.");

    /// <summary>This posterior with the log likelihood of each observed value, as <c>y_log_lik</c> for the observation <c>y</c>.</summary>
    /// <remarks>
    /// A multivariate value has one term. Where values are missing, the terms of the others are labelled with their indices.
    /// </remarks>
    public Posterior WithLogLikelihood()
    {
        Posterior result = this;
        foreach (Observation observation in Definition.Observations.Where(each => !Has($"{each.Name}_log_lik", VariableKind.LogLikelihood)))
        {
            (Expr terms, string[]? labels) = (observation.LogLikelihood, null);
            if (observation.HasMissing)
            {
                (double[] values, int width) = (observation.Values.Node.Values!, observation.Distribution.Event.Length);
                int[] whole = [.. Enumerable.Range(0, terms.Length).Where(i => !values.AsSpan(i * width, width).Contains(double.NaN))];
                (terms, labels) = (Fn.Flatten(terms)[whole], [.. whole.Select(i => terms.Shape.Subscript(i).Trim('[', ']'))]);
            }

            result = result.WithValues(Describe($"{observation.Name}_log_lik", terms.Shape, VariableKind.LogLikelihood, labels), terms);
        }

        return result;
    }

    /// <summary>
    /// This posterior with data simulated from each draw, as <c>y_rep</c> for the observation <c>y</c>. Missing values are filled in.
    /// </summary>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public Posterior WithPredictive(long? seed = null)
    {
        Posterior result = this;
        foreach (Observation observation in Definition.Observations.Where(each => !Has($"{each.Name}_rep", VariableKind.Predictive)))
        {
            Shape shape = observation.Values.Shape;
            PosteriorVariable variable = Describe($"{observation.Name}_rep", shape, VariableKind.Predictive);
            result = result.WithDraws(variable, observation.Distribution, shape, seed);
        }

        return result;
    }

    /// <summary>
    /// A few simulated copies of one observation, from draws spread evenly over all chains. It suits data too large to keep for every
    /// draw.
    /// </summary>
    /// <param name="observation">The name that was given to Observe.</param>
    /// <param name="count">How many copies. There is at most one for each draw.</param>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public double[][] Replicates(string observation, int count, long? seed = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        IEnumerable<string> names = Definition.Observations.Take(20).Select(each => each.Name).DefaultIfEmpty("none");
        Observation data = Array.Find(Definition.Observations, each => each.Name == observation)
            ?? throw new ModelException($"The model has no observation {observation}. It has {string.Join(", ", names)}.");
        double[][] copies = new double[Math.Min(count, DrawCount)][];
        Action<int, Span<double>> simulate = Simulator($"{observation}_rep", data.Distribution, data.Values.Shape, seed, copies.Length);
        for (int i = 0; i < copies.Length; i++)
        {
            simulate((int)((long)i * DrawCount / copies.Length), copies[i] = new double[data.Values.Length]);
        }

        return copies;
    }

    /// <summary>
    /// This posterior with an expression of the model's unknowns evaluated at each draw, such as a regression line at new inputs.
    /// </summary>
    /// <param name="name">The new variable's name.</param>
    /// <param name="expr">The expression.</param>
    /// <param name="labels">A label for each element, to stand in place of its index.</param>
    public Posterior WithPrediction(string name, Expr expr, IReadOnlyList<string>? labels = null)
    {
        ArgumentNullException.ThrowIfNull(expr);
        return WithValues(Describe(name, expr.Shape, VariableKind.Tracked, labels), expr);
    }

    /// <summary>This posterior with new values simulated at each draw, such as observations at new inputs. They are in the summary.</summary>
    /// <param name="name">The new variable's name.</param>
    /// <param name="distribution">Their distribution, in terms of the model's unknowns.</param>
    /// <param name="length">How many independent values, where the arguments are scalars.</param>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public Posterior WithPrediction(string name, Distribution distribution, int? length = null, long? seed = null)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        Shape shape = length is { } count ? Shape.Vector(count) : distribution.Shape;
        return WithDraws(Describe(name, shape, VariableKind.Tracked), distribution.Sized(shape), shape, seed);
    }

    internal static PosteriorVariable Describe(string name, Shape shape, VariableKind kind, IReadOnlyList<string>? labels = null) =>
        new(name, shape.Rank switch { 0 => [], 1 => [shape.Rows], _ => [shape.Rows, shape.Columns] }, kind, labels);

    /// <summary>This posterior, with a warning if simulating the variable failed in any draw.</summary>
    internal Posterior WarnOfFailedDraws(string name)
    {
        (int index, int failed) = (Index.VariableNamed(name), 0);
        foreach (PosteriorChain chain in Chains)
        {
            foreach (ReadOnlyMemory<double> column in chain.Columns.AsSpan(Index.StartOf(index), Variables[index].Length))
            {
                failed += column.Span.Count(double.NaN) + column.Span.Count(double.PositiveInfinity)
                    + column.Span.Count(double.NegativeInfinity);
            }
        }

        return failed == 0 ? this : WithWarnings(
            Invariant($"{failed} simulated values of {name} are not finite: an argument of their distribution overflowed or was not allowed. ")
            + "Check the inputs, or narrow the priors.");
    }

    private bool Has(string name, VariableKind kind) => Variables.Any(variable => variable.Name == name && variable.Kind == kind);

    private Posterior WithValues(PosteriorVariable variable, Expr expr)
    {
        ValueFunction function = Compile(variable.Name, expr, DrawCount);
        return With(variable, (draw, values) => function.Evaluate(name => Values(name, draw)).CopyTo(values));
    }

    private Posterior WithDraws(PosteriorVariable variable, Distribution distribution, Shape shape, long? seed) =>
        With(variable, Simulator(variable.Name, distribution, shape, seed, DrawCount)).WarnOfFailedDraws(variable.Name);

    private Action<int, Span<double>> Simulator(string name, Distribution distribution, Shape shape, long? seed, int runs)
    {
        var plan = new DrawPlan(distribution, name, shape);
        ValueFunction inputs = Compile(name, plan.Inputs, runs);
        var random = new RandomStream(seed ?? Seed ?? 0, 0, $"predictive {name}");
        return (draw, values) => plan.Fill(random, inputs.Evaluate(variable => Values(variable, draw)), values);
    }

    // A tracked value is read only where it stands for unknowns that were not kept: recomputed, it still has its logarithm.
    private ValueFunction Compile(string subject, Expr expr, int runs)
    {
        KeptValue[] kept = Definition.Kept;
        IEnumerable<Node> dropped = Definition.Unknowns.Except(kept.Select(each => each.Unknown)).Select(unknown => unknown!.Input);
        HashSet<Node> outOfReach = Traversal.Dependents(kept.Select(each => each.Value.Node), dropped);
        Dictionary<Node, string> known = kept.Where(each => each.Unknown is not null || outOfReach.Contains(each.Value.Node))
            .DistinctBy(each => each.Value.Node).ToDictionary(each => each.Value.Node, each => each.Name);
        return new(subject, expr.Node, known, runs);
    }
}
