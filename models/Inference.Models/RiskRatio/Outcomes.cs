namespace Inference.Models.RiskRatio;

/// <summary>A pair of counts that a study may end with, and its chance.</summary>
internal readonly record struct Outcome(long Exposed, long Unexposed, double Chance);

/// <summary>The outcomes of a study at one setting: all that have a chance worth counting, or those of a simulation.</summary>
internal static class Outcomes
{
    // A pair is left out when its chance is below this share of the likeliest pair's. Together those hold about that share of the whole.
    private const double Negligible = 1e-10;

    /// <summary>About how many pairs <see cref="All"/> gives.</summary>
    public static double CountOfAll(CoverageSetting setting) => 150 * Math.Sqrt((setting.ExposedMean + 1) * (setting.UnexposedMean + 1));

    public static Outcome[] All(CoverageSetting setting)
    {
        (List<(long Count, double Weight)> exposed, double exposedTotal) = Weights(setting.ExposedMean);
        (List<(long Count, double Weight)> unexposed, double unexposedTotal) = Weights(setting.UnexposedMean);
        return
        [
            .. from one in exposed
               from zero in unexposed
               where Math.Min(one.Weight, 1) * Math.Min(zero.Weight, 1) >= Negligible
               select new Outcome(one.Count, zero.Count, one.Weight / exposedTotal * (zero.Weight / unexposedTotal)),
        ];
    }

    public static Outcome[] Simulated(CoverageSetting setting, int replicates, RandomStream random)
    {
        (Distribution exposed, Distribution unexposed) = (Dist.Poisson(setting.ExposedMean), Dist.Poisson(setting.UnexposedMean));
        return
        [
            .. Enumerable.Range(0, replicates)
                .CountBy(_ => (Exposed: (long)exposed.Draw(random), Unexposed: (long)unexposed.Draw(random)))
                .Select(pair => new Outcome(pair.Key.Exposed, pair.Key.Unexposed, (double)pair.Value / replicates)),
        ];
    }

    // Poisson chances relative to that of the likeliest count above 0, so that tiny means keep their positive counts.
    private static (List<(long Count, double Weight)> Counts, double Total) Weights(double mean)
    {
        long mode = Math.Max(1, (long)mean);
        List<(long Count, double Weight)> counts = [];
        for ((long count, double weight) = (mode, 1); weight >= Negligible; weight *= mean / ++count)
        {
            counts.Add((count, weight));
        }

        for ((long count, double weight) = (mode - 1, mode / mean); weight >= Negligible; weight *= count-- / mean)
        {
            counts.Add((count, weight));
        }

        return (counts, counts.Sum(count => count.Weight));
    }
}
