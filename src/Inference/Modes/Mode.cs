using Inference.Optimisation;

namespace Inference.Modes;

/// <summary>Where a climb has ended.</summary>
/// <param name="Position">The place, on the unconstrained scale.</param>
/// <param name="Height">The log density there.</param>
internal sealed record Mode(double[] Position, double Height)
{
    private const int Draws = 256, RecordedDraws = 48;

    /// <summary>Whether weighing has been tried.</summary>
    public bool IsExamined { get; private init; }

    /// <summary>Null unless it has been weighed, and is a true peak: not the neck of a funnel, a kink, or a stalled climb.</summary>
    public ModeMass? Mass { get; private init; }

    /// <summary>This mode at its very top, with its mass by importance sampling from a normal distribution of its shape.</summary>
    public Mode Weighed(Terrain terrain, long seed)
    {
        var peak = Peak.Of(terrain, new Ascent(terrain, [.. Position]), terrain.LongestClimb, newtonSteps: 4, tolerance: 1e-4);
        var top = new Mode(peak.Position, peak.Value) { IsExamined = true };
        if (!peak.IsReached || PeakShape.Of(terrain, peak) is not { } shape)
        {
            return top;
        }

        var random = new RandomStream(seed, purpose: "mass of a mode");
        double[] point = new double[Position.Length], logWeights = new double[Draws];
        List<double[]> values = [];
        for (int draw = 0; draw < Draws; draw++)
        {
            double proposed = shape.Draw(random, point), height = terrain.HeightAt(point);

            // Ground above the peak belongs to another mode.
            logWeights[draw] = height <= peak.Value + 0.1 ? height - proposed : double.NegativeInfinity;
            if (values.Count < RecordedDraws && double.IsFinite(logWeights[draw]))
            {
                values.Add(terrain.ValuesAt(point, random));
            }
        }

        // Unknowns that are summed out are drawn afresh for each record, so even the peak's values vary.
        List<double[]> atPeak = [.. Enumerable.Range(0, 9).Select(_ => terrain.ValuesAt(peak.Position, random))];
        return values.Count < RecordedDraws ? top : top with { Mass = ModeMass.Of(logWeights, atPeak, values) };
    }
}

/// <summary>How much of the posterior lies around a peak, and what the recorded values are there.</summary>
/// <param name="Log">The log of the integral of the density.</param>
/// <param name="Error">The standard error of that.</param>
/// <param name="Centres">Each value at the peak.</param>
/// <param name="Spreads">About its standard deviation.</param>
internal sealed record ModeMass(double Log, double Error, double[] Centres, double[] Spreads)
{
    /// <summary>The most that the log mass may be.</summary>
    public double Most => Log + (3 * Error);

    /// <summary>The least. Importance sampling may miss much, but overstates by a factor of k only once in k times.</summary>
    public double Least => Log - Math.Min(3 * Error, 4);

    public static ModeMass Of(double[] logWeights, List<double[]> atPeak, List<double[]> around)
    {
        Array.Sort(logWeights);
        double top = logWeights[^1], sum = logWeights.Sum(log => Math.Exp(log - top));
        double effective = sum * sum / logWeights.Sum(log => Math.Exp(2 * (log - top)));
        double error = Math.Sqrt(Math.Max(0, (1 / effective) - (1.0 / logWeights.Length)));

        // Where a few draws have all the weight, the shape fits badly, and their lead over the rest shows how badly.
        error += effective < 0.1 * logWeights.Length ? (top - logWeights[^(logWeights.Length / 8)]) / 2 : 0;
        IEnumerable<int> columns = Enumerable.Range(0, around[0].Length);
        return new ModeMass(
            top + Math.Log(sum / logWeights.Length),
            error,
            [.. columns.Select(k => Sorted(atPeak, k)[atPeak.Count / 2])],
            [.. columns.Select(k => Sorted(around, k)).Select(draws => (draws[^(1 + (draws.Length / 6))] - draws[draws.Length / 6]) / 2)]);

        static double[] Sorted(List<double[]> records, int column) => [.. records.Select(record => record[column]).Order()];
    }
}
