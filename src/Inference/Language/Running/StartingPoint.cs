using Inference.Compiler;

namespace Inference;

/// <summary>Proposes where a chain starts.</summary>
internal static class StartingPoint
{
    /// <summary>The user's values come first, then the model's. The rest are random near 0 on the free scale.</summary>
    public static void Propose(
        ModelDefinition model, Span<double> position, Span<double> discrete, int attempt, IReadOnlyDictionary<string, double[]>? given, RandomStream random)
    {
        if (given?.Keys.FirstOrDefault(name => !Array.Exists(model.Unknowns, unknown => unknown.Name == name)) is { } stranger)
        {
            throw new InputException(
                $"There is an initial value for {stranger}, which is no unknown of this model. It has {string.Join(", ", model.Unknowns.Take(20).Select(unknown => unknown.Name))}.");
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

            foreach (ref double input in inputs)
            {
                input = unknown.IsDiscrete ? 0 : radius * ((2 * random.NextDouble()) - 1);
            }
        }
    }

    private static double[] InputsFor(Unknown unknown, double[] values, double[] position, double[] discrete)
    {
        int length = unknown.Value.Length;
        values = values.Length == length ? values : values.Length == 1 ? [.. Enumerable.Repeat(values[0], length)]
            : throw new InputException($"{unknown.Name} has {length} elements, but its initial value has {values.Length}.");
        double[] inputs = unknown.Constraint.Unconstrain(values, unknown.Value.Shape, bound => Interpreter.Evaluate(bound.Node, position, discrete));
        int bad = Array.FindIndex(inputs, input => !double.IsFinite(input) || (unknown.IsDiscrete && input != Math.Floor(input)));
        return bad < 0 ? inputs : throw new InputException(inputs.Length == length
            ? FormattableString.Invariant($"The initial value of {unknown.Name}{unknown.Value.Shape.Subscript(bad)} is {values[bad]}, which is not inside its support.")
            : $"The initial value of {unknown.Name} is not inside its support.");
    }
}
