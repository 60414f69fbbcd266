using Inference.Sampling.Recentring;

namespace Inference.Sampling.Adaptation;

/// <summary>How a chain's recent draws look in a recentring's coordinates. It needs no new gradient.</summary>
internal sealed class RecentringTrial
{
    /// <param name="density">The recentring.</param>
    /// <param name="window">Draws in the model's own coordinates.</param>
    /// <param name="stepOperations">The cost of a leapfrog step in those.</param>
    public RecentringTrial(RecentredDensity density, DrawWindow window, double stepOperations)
    {
        (int dimension, int rows, double share) = (density.Dimension, density.Normal.Effects.Length, 1.0 / window.Pairs.Count);
        (Density, Scores) = (density, new DrawWindow(dimension));
        double[] wide = new double[rows], narrow = new double[rows];
        foreach (double[] pair in window.Pairs)
        {
            double[] mapped = [.. pair];
            density.FromModel(pair.AsSpan(0, dimension), mapped.AsSpan(0, dimension));
            density.PullBack(mapped.AsSpan(dimension));
            Scores.Pairs.Add(mapped);
            for (int row = 0; row < rows; row++)
            {
                double variance = density.WidthOf(row) * density.WidthOf(row);
                (wide[row], narrow[row]) = (wide[row] + (share * variance), narrow[row] + (share / variance));
            }
        }

        for (int row = 0; row < rows; row++)
        {
            Unevenness = Math.Max(Unevenness, wide[row] * narrow[row]);
        }

        foreach (CoordinateMoments each in Scores.Moments())
        {
            Confinement = Math.Max(Confinement, each.Confinement);
        }

        Work = WarmupSettings.IdealLeapfrogs(dimension) * Confinement * (stepOperations + density.Normal.Operations);
    }

    public RecentredDensity Density { get; }

    public DrawWindow Scores { get; }

    /// <summary>That of the most confined coordinate. NaN if some draw could not be mapped.</summary>
    public double Confinement { get; } = 1;

    /// <summary>The largest E[w²] E[1 / w²] of an effect's width w given the scales, which is 1 if none varies.</summary>
    public double Unevenness { get; } = 1;

    /// <summary>The forecast of the operations for an effective draw.</summary>
    public double Work { get; }
}
