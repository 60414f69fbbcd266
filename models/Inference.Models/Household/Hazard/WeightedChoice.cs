namespace Inference.Models.Household;

/// <summary>Draws one of a few alternatives.</summary>
internal static class WeightedChoice
{
    /// <summary>The position of a weight, drawn in proportion to it.</summary>
    public static int Draw(ReadOnlySpan<double> weights, RandomStream random)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        double left = random.NextDouble() * total;
        int chosen = 0;
        for (int i = 0; i < weights.Length && left >= 0; i++)
        {
            // Rounding may leave a little over, which must not fall to a weight of 0.
            chosen = weights[i] > 0 ? i : chosen;
            left -= weights[i];
        }

        return chosen;
    }
}
