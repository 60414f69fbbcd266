using Inference.Compiler;
using Inference.Sampling;
using Inference.Sampling.Gibbs;

namespace Inference;

/// <summary>Proposes where a chain starts.</summary>
internal static class StartingPoint
{
    // A long vector has too many elements for one start to be much better than another.
    private const int LongestDrawn = 1000;

    /// <summary>
    /// The user's values come first, then the model's. The rest are random: near 0 on the free scale, or from the prior.
    /// </summary>
    public static void Propose(
        ModelDefinition model, Span<double> position, Span<double> discrete, int attempt,
        IReadOnlyDictionary<string, double[]>? given, RandomStream random)
    {
        if (given?.Keys.FirstOrDefault(name => !Array.Exists(model.Unknowns, unknown => unknown.Name == name)) is { } stranger)
        {
            throw new InputException(
                $"There is an initial value for {stranger}, which is no unknown of this model. "
                + $"It has {string.Join(", ", model.Unknowns.Take(20).Select(unknown => unknown.Name))}.");
        }

        // Later attempts try nearer 0 and further from it, since either may be where the density is finite.
        double radius = attempt < 10 ? 2 : (attempt % 4) switch { 0 => 0.1, 1 => 0.5, 2 => 2, _ => 6 };
        foreach (Unknown unknown in model.Unknowns)
        {
            Span<double> inputs = (unknown.IsDiscrete ? discrete : position).Slice(unknown.Offset, unknown.Input.Length);
            if ((given?.GetValueOrDefault(unknown.Name) ?? unknown.Initial) is { } values)
            {
                InputsFor(unknown, values, position.ToArray(), discrete.ToArray()).CopyTo(inputs);
                continue;
            }

            if (unknown.IsDiscrete)
            {
                DrawDiscrete(unknown, position, discrete, random);
                continue;
            }

            foreach (ref double input in inputs)
            {
                input = radius * ((2 * random.NextDouble()) - 1);
            }

            if (attempt % 2 == 1)
            {
                DrawFromPrior(unknown, inputs, PriorUse.WhereNarrow, random);
            }
        }
    }

    /// <summary>A start of the given kind, whatever initial values there are.</summary>
    public static void Disperse(
        ModelDefinition model, Span<double> position, Span<double> discrete, Dispersal dispersal, RandomStream random)
    {
        foreach (Unknown unknown in model.Unknowns)
        {
            if (unknown.IsDiscrete)
            {
                DrawDiscrete(unknown, position, discrete, random);
                continue;
            }

            // What is bounded or ordered is on a log scale, where 6 is far already.
            double radius = unknown.Value.Node == unknown.Input ? dispersal.Radius : Math.Min(dispersal.Radius, 6);
            Span<double> inputs = position.Slice(unknown.Offset, unknown.Input.Length);
            foreach (ref double input in inputs)
            {
                input = radius * ((2 * random.NextDouble()) - 1);
            }

            DrawFromPrior(unknown, inputs, dispersal.Prior, random);
        }
    }

    /// <summary>A narrow prior knows better than 0 where to start. A vague one would start the chain on a plateau far out.</summary>
    private static void DrawFromPrior(Unknown unknown, Span<double> inputs, PriorUse use, RandomStream random)
    {
        if (use == PriorUse.Never || unknown.Prior is not { IsFixed: true, CanDraw: true } || inputs.Length is 0 or > LongestDrawn)
        {
            return;
        }

        var prior = new DrawPlan(unknown.Prior, unknown.Name, unknown.Value.Shape);
        double[] arguments = Interpreter.Evaluate(prior.Inputs.Node), value = new double[unknown.Value.Length];
        double[][] draws = new double[use == PriorUse.Always ? 1 : 4][];
        for (int k = 0; k < draws.Length; k++)
        {
            prior.Fill(random, arguments, value);
            draws[k] = [.. unknown.Constraint.Unconstrain(value, unknown.Value.Shape, bound => bound.Evaluate())];
        }

        for (int i = 0; i < inputs.Length; i++)
        {
            bool isNarrow = true;
            foreach (double[] draw in draws)
            {
                isNarrow &= Math.Abs(draw[i] - draws[0][i]) < Math.Max(4, 0.1 * Math.Abs(draws[0][i]));
            }

            inputs[i] = isNarrow ? draws[0][i] : inputs[i];
        }
    }

    private static void DrawDiscrete(Unknown unknown, Span<double> position, Span<double> discrete, RandomStream random)
    {
        Span<double> values = discrete.Slice(unknown.Offset, unknown.Input.Length);
        values.Fill(double.NaN);
        if (unknown.Prior.CanDraw && values.Length > 0)
        {
            var prior = new DrawPlan(unknown.Prior, unknown.Name, unknown.Value.Shape);
            prior.Fill(random, Interpreter.Evaluate(prior.Inputs.Node, position, discrete), values);
        }

        WholeRange range = ModelDefinition.RangeOf(unknown);
        for (int i = 0; i < values.Length; i++)
        {
            // Without a draw, any value near 0 will do: the search for a possible state goes on from it.
            double value = double.IsFinite(values[i]) ? values[i]
                : Math.Min(Math.Max(0, range.Lower[i]), range.Upper[i] - 1) + random.NextInt(2);
            values[i] = Math.Min(Math.Max(value, range.Lower[i]), range.Upper[i]);
        }
    }

    private static double[] InputsFor(Unknown unknown, double[] values, double[] position, double[] discrete)
    {
        int length = unknown.Value.Length;
        values = values.Length == length ? values : values.Length == 1 ? [.. Enumerable.Repeat(values[0], length)]
            : throw new InputException($"{unknown.Name} has {length} elements, but its initial value has {values.Length}.");
        double[] inputs = unknown.Constraint.Unconstrain(values, unknown.Value.Shape, bound =>
            Interpreter.Evaluate(bound.Node, position, discrete));
        WholeRange? range = unknown.IsDiscrete ? ModelDefinition.RangeOf(unknown) : null;
        int bad = Enumerable.Range(0, inputs.Length).FirstOrDefault(i => !(range?.Holds(i, inputs[i]) ?? double.IsFinite(inputs[i])), -1);
        return bad < 0 ? inputs : throw new InputException(inputs.Length == length
            ? FormattableString.Invariant(
                $"The initial value of {unknown.ElementName(bad)} is {values[bad]}, ")
                + "which is not inside its support."
            : $"The initial value of {unknown.Name} is not inside its support.");
    }
}
