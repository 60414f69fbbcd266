namespace Inference.Sampling.Recentring;

/// <summary>
/// Lets the priors' terms vary with the correlation of pairs of effects. With ρ = tanh h, a precision has the factors 1 / (1 - ρ²) and
/// ρ / (1 - ρ²), which are cosh² h and sinh h cosh h: each is a + b v + c / v, for v = exp 2h. Other shapes stay fixed at the centre.
/// </summary>
internal static class Correlations
{
    private const int MostShapes = 3;

    // Three shifts fix a, b and c, and the fourth checks them.
    private static readonly double[] Shifts = [0, -0.5, 0.5, 1];

    public static void Follow(PriorTerms priors, Probe probe, List<Scale> scales, PowerTable powers)
    {
        HashSet<Entry> followed = [];
        foreach (int shape in priors.Shapes.Count <= MostShapes ? priors.Shapes : [])
        {
            PriorTerms[] shifted =
                [priors, .. Shifts[1..].Select(shift => probe.Shifted(shape, shift, () => new PriorTerms(probe, scales, powers)))];
            (Entry Entry, int Power, double[] Values)[] varying = [.. shifted
                .SelectMany(terms => terms.Parts.SelectMany(entry => entry.Value.Select(part => (Entry: entry.Key, part.Power))))
                .Where(key => !priors.IsHeld[key.Entry.First] && (key.Entry.Second < 0 || !priors.IsHeld[key.Entry.Second])
                    && !followed.Contains(key.Entry))
                .Distinct()
                .Select(key => (key.Entry, key.Power, Values: Array.ConvertAll(shifted, terms => ValueIn(terms, key.Entry, key.Power))))
                .Where(part => part.Values.Max() - part.Values.Min() > 1e-6 * part.Values.Max(Math.Abs))];

            // A correlation between bounds is tanh(h / 2).
            if (Array.Find([2.0, 1.0], rate => Array.TrueForAll(varying, part => Coefficients(part.Values, rate) is not null))
                is > 0 and var rate)
            {
                foreach ((Entry entry, int power, double[] values) in varying)
                {
                    (double level, double rising, double falling) = Coefficients(values, rate)!.Value;
                    List<(int Power, double Value)> parts = priors.PartsOf(entry);
                    parts.RemoveAll(part => part.Power == power);
                    parts.AddRange(
                        [(power, level), (powers.Times(power, shape, rate), rising), (powers.Times(power, shape, -rate), falling)]);
                    followed.Add(entry);
                }
            }
        }
    }

    private static double ValueIn(PriorTerms terms, Entry entry, int power) =>
        terms.Parts.GetValueOrDefault(entry)?.Find(part => part.Power == power).Value ?? 0;

    private static (double Level, double Rising, double Falling)? Coefficients(double[] values, double rate)
    {
        double even = ((values[2] + values[1]) / 2 - values[0]) / (Math.Cosh(rate * Shifts[2]) - 1);
        double odd = (values[2] - values[1]) / 2 / Math.Sinh(rate * Shifts[2]), level = values[0] - even;
        double expected = level + (even * Math.Cosh(rate * Shifts[3])) + (odd * Math.Sinh(rate * Shifts[3]));
        return Math.Abs(expected - values[3]) < 1e-4 * values.Max(Math.Abs) ? (level, (even + odd) / 2, (even - odd) / 2) : null;
    }
}
