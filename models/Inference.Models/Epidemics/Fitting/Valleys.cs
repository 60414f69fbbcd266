using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>
/// Shortens the way across the valleys of one coordinate's density, as between a short infectious period with a low R0 and a long one
/// with a high R0. The sampler moves in z, and the coordinate is z + Σ rise × logistic((z - centre) / width), which always rises with z.
/// </summary>
internal sealed record Valleys(double[] Rises, double[] Centres, double[] Widths)
{
    // A valley is shortened at most this many times, so that the map stays gentle.
    private const double MostShortening = 12;

    public static Valleys None { get; } = new([], [], []);

    /// <summary>Each stretch between knots is shortened by as much as its density lies below the least log-concave one above it.</summary>
    public static Valleys Of(double[] knots, double[] logDensities)
    {
        double Hull(int k) => Enumerable.Range(0, k).SelectMany(
                _ => Enumerable.Range(k + 1, knots.Length - k - 1),
                (a, b) => double.Lerp(logDensities[a], logDensities[b], (knots[k] - knots[a]) / (knots[b] - knots[a])))
            .Append(logDensities[k]).Max();
        double[] kept = [.. knots.Select((_, k) => Math.Max(Math.Exp(logDensities[k] - Hull(k)), 1 / MostShortening))];
        List<(double Rise, double Centre, double Width)> steps = [];
        double z = knots[0];
        for (int k = 1; k < knots.Length; k++)
        {
            double length = knots[k] - knots[k - 1], shortened = length * Math.Sqrt(kept[k - 1] * kept[k]);
            steps.Add((length - shortened, z + (shortened / 2), shortened / 2));
            z += shortened;
        }

        steps.RemoveAll(step => step.Rise < 0.1 * step.Width);
        return new([.. steps.Select(step => step.Rise)], [.. steps.Select(step => step.Centre)], [.. steps.Select(step => step.Width)]);
    }

    /// <summary>The coordinate at z. Adds the log of its slope to the model.</summary>
    public Expr Apply(Model model, Expr z)
    {
        if (Rises.Length == 0)
        {
            return z;
        }

        Expr passed = InvLogit((z - Centres) / Widths);
        model.AddLogDensity(Log1p(Sum(passed * (1 - passed) * Rises / Widths)));
        return z + Sum(passed * Rises);
    }

    /// <summary>The z at which the coordinate has this value.</summary>
    public double Before(double value) => Rises.Length == 0 ? value : Root.Between(
        z => z + Rises.Select((rise, k) => rise / (1 + Math.Exp((Centres[k] - z) / Widths[k]))).Sum() - value, value - Rises.Sum() - 1,
        value + 1);
}
