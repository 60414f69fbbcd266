namespace Inference;

public static partial class Dist
{
    /// <summary>A finite mixture, with each value's component summed out.</summary>
    /// <param name="weights">
    /// The components' probabilities, which sum to 1: a vector such as <c>[theta, 1 - theta]</c>, or a matrix with a row for each value.
    /// </param>
    /// <param name="components">One distribution for each weight: all discrete, or all continuous.</param>
    public static Distribution Mixture(Expr weights, params IEnumerable<Distribution> components)
    {
        Distribution[] parts = [.. components ?? throw new ArgumentNullException(nameof(components))];
        Array.ForEach(parts, part => ArgumentNullException.ThrowIfNull(part, nameof(components)));
        if (Array.Find(parts, part => part.IsRestriction || part is VectorPrior) is { } restricted)
        {
            throw new ModelException(
                $"Mixture cannot have the component {restricted}, which serves only as a prior. For limits, use Truncated.");
        }

        Argument[] arguments = Argument.Simplex(nameof(Mixture), "weights", weights);
        if (arguments[0].Width != parts.Length)
        {
            throw new ModelException(
                $"Mixture has {parts.Length} components, but its weights are {weights.Shape}. Give each component one weight.");
        }

        Distribution? odd = Array.Find(parts, part => KindOf(part) != KindOf(parts[0]));
        return odd is not null
            ? throw new ModelException(
                $"Mixture cannot mix {parts[0]} with {odd}: components need values of one shape, all discrete or all continuous.")
            : new MixtureDistribution(nameof(Mixture), Rows.Columns(weights), TurnedDistribution.OnOneTurn(parts), arguments);

        static (Graph.Shape, bool, bool) KindOf(Distribution part) => (part.Event, part.IsDiscrete, part.IsPartlyDiscrete);
    }
}
