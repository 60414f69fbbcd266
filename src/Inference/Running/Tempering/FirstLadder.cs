using Inference.Sampling.Adaptation;

namespace Inference.Running;

/// <summary>Guesses the ladder that warm-up begins with.</summary>
internal static class FirstLadder
{
    private const int Probes = 15;
    private const double LeastPower = 1e-30;

    /// <summary>Every rung starts at one state. One leg leads to the wide reference, and another to any known modes.</summary>
    public static Ladder At(Replica start, Explorer explorer, WideReference wide, ModeMixture? mixture, int mostRungs, RandomStream random)
    {
        double[][] narrow = mixture is null
            ? [Guess(start, explorer, wide)]
            : [.. mixture.Modes.Select(mode => Enumerable.Range(0, explorer.Dimension).Select(mode.Width).ToArray())];
        var cold = new Rung(1, start, Array.ConvertAll(narrow, RungTuning.For));
        double[] broad = [.. wide.Scales];

        // Between two normal densities, precisions mix as the logs do.
        Leg toWide = LegTo(wide, power =>
            [[.. narrow[0].Zip(broad, (thin, thick) => 1 / Math.Sqrt((power / (thin * thin)) + ((1 - power) / (thick * thick))))]]);
        return new Ladder(explorer, mixture is null ? [toWide] : [toWide, LegTo(mixture, _ => narrow)]);

        Leg LegTo(IReference reference, Func<double, double[][]> scalesAt) => new(reference, [
            cold,
            .. Powers(start, explorer, reference, mostRungs, random).Select(power =>
                new Rung(power, start.Copy(), Array.ConvertAll(scalesAt(power), scales => RungTuning.For([.. scales]))))]);
    }

    private static double[] Guess(Replica start, Explorer explorer, WideReference wide)
    {
        double[] scales = new double[explorer.Dimension];
        explorer.Measure(start);
        ScaleEstimator.Guess(explorer.MeasuredGradient, scales);
        return [.. scales.Select((scale, i) => Math.Min(scale, wide.Scales[i]))];
    }

    /// <summary>In equal ratios, down to a power at which the posterior hardly tells the reference's draws apart; and then 0.</summary>
    private static IEnumerable<double> Powers(Replica start, Explorer explorer, IReference reference, int mostRungs, RandomStream random)
    {
        Replica probe = start.Copy();
        double[] excesses = [.. Enumerable.Range(0, Probes).Select(_ =>
        {
            reference.Draw(probe.State, random);
            explorer.Measure(probe);
            return probe.LogDensity - reference.Evaluate(probe.State, []);
        }).Where(double.IsFinite).DefaultIfEmpty(0).Order()];
        double least = Math.Clamp(1 / (excesses[3 * excesses.Length / 4] - excesses[excesses.Length / 4]), LeastPower, 0.5);
        int count = (int)Math.Clamp(-Math.Log(least) * Math.Max(1, Math.Sqrt(probe.State.Length) / 2), 1, mostRungs - 2);
        return [.. Enumerable.Range(1, count).Select(i => Math.Pow(least, (double)i / count)), 0];
    }
}
