using System.Runtime.CompilerServices;

namespace Inference.Sampling.Recentring;

/// <summary>An entry of P, with its lesser coordinate first. In b, the second is -1.</summary>
internal readonly record struct Entry(int First, int Second)
{
    public static Entry Of(int i, int j) => new(Math.Min(i, j), Math.Max(i, j));

    public static Entry OfPull(int i) => new(i, -1);
}

/// <summary>Measures the parts of the effects' curvature and gradient that vary with the scales. The data's parts cancel exactly.</summary>
internal sealed class PriorTerms
{
    /// <summary>Differences are taken over this share of a coordinate's width.</summary>
    public const double Nudge = 0.05;

    private const int MostEntries = 200_000;

    private readonly Probe _probe;
    private readonly PowerTable _powers;

    // For each coordinate, those that change its prior's curvature.
    private readonly List<int>?[] _shapers;

    public PriorTerms(Probe probe, List<Scale> scales, PowerTable powers)
    {
        (_probe, _powers, _shapers) = (probe, powers, new List<int>?[probe.Dimension]);
        (IsHeld, Standardised) = (new bool[probe.Dimension], new int[probe.Dimension]);
        scales.ForEach(scale => IsHeld[scale.Coordinate] = true);
        foreach (CentredScale scale in scales.OfType<CentredScale>().OrderBy(scale => scale.Support.Length))
        {
            Measure(scale);
        }

        foreach (Multiplier multiplier in scales.OfType<Multiplier>())
        {
            foreach ((int effect, double rate) in multiplier.Effects)
            {
                Standardised[effect] = _powers.Times(Standardised[effect], multiplier.Coordinate, -2 * rate);
            }
        }

        for (int j = 0; j < Standardised.Length; j++)
        {
            if (Standardised[j] > 0)
            {
                PartsOf(Entry.Of(j, j)).Add((Standardised[j], 1));
                PartsOf(Entry.OfPull(j)).Add((Standardised[j], -probe.Centre[j]));
            }
        }

        HoldShapes();
    }

    /// <summary>The coordinates that stay as they are: the scales, and the likes of a correlation or of degrees of freedom.</summary>
    public bool[] IsHeld { get; }

    /// <summary>Those of them that are not scales.</summary>
    public List<int> Shapes { get; } = [];

    public Dictionary<Entry, List<(int Power, double Value)>> Parts { get; } = [];

    /// <summary>For each coordinate, as <see cref="ConditionalNormal.Standardised"/>.</summary>
    public int[] Standardised { get; }

    public bool IsTooLarge => Parts.Count > MostEntries;

    public List<(int Power, double Value)> PartsOf(Entry entry) =>
        Parts.TryGetValue(entry, out List<(int, double)>? parts) ? parts : Parts[entry] = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(CentredScale scale)
    {
        (int k, double[] widths) = (scale.Coordinate, _probe.Widths);
        double[] u = Array.ConvertAll(scale.Offsets, offset => Math.Exp(scale.Rate * offset));
        double[][] middle = Gradients(k, 0);
        foreach (int j in scale.Support)
        {
            if (IsHeld[j] || IsTooLarge)
            {
                continue;
            }

            double step = Nudge * widths[j];
            double[][] low = Gradients(j, -step), high = Gradients(j, step);
            Add(Entry.OfPull(j), middle[1][j] - middle[0][j], middle[2][j] - middle[0][j], widths[j]);
            double own = Math.Abs(Curvature(2, j)) + (1e-2 * Math.Abs(u[2] - u[0]) * u[2] / (widths[j] * widths[j]));
            foreach (int i in scale.Support)
            {
                if (IsHeld[i])
                {
                    continue;
                }

                if (i >= j)
                {
                    Add(Entry.Of(i, j), Curvature(1, i), Curvature(2, i), widths[i] * widths[j]);
                }

                if (i != j && Math.Abs(Bend(2, i) - Bend(0, i)) * widths[i] > 1e-3 * own)
                {
                    (_shapers[j] ??= []).Add(i);
                }
            }

            double Curvature(int at, int i) => (low[at][i] - high[at][i] - (low[0][i] - high[0][i])) / (2 * step);

            double Bend(int at, int i) => (low[at][i] + high[at][i] - (2 * middle[at][i])) / (step * step);
        }

        double[][] Gradients(int j, double shift) => Array.ConvertAll(scale.Offsets, offset => _probe.Gradient((k, offset), (j, shift)));

        // From the rises to the second and third offsets, the quadratic's coefficients by divided differences.
        void Add(Entry entry, double toSecond, double toThird, double unit)
        {
            double slope = toSecond / (u[1] - u[0]), square = ((toThird / (u[2] - u[0])) - slope) / (u[2] - u[1]);
            double linear = slope - (square * (u[0] + u[1]));
            if (Math.Abs(square) * unit > 1e-9)
            {
                Join(PartsOf(entry), square, k, 2 * scale.Rate);
            }

            if (Math.Abs(linear) * unit > 1e-5 && Math.Abs(linear) > 1e-5 * Math.Abs(square))
            {
                Join(PartsOf(entry), linear, k, scale.Rate);
            }
        }
    }

    /// <summary>
    /// A part that two scales have in common varies as their product, as in a horseshoe or a covariance. It shows as the same value,
    /// or as the sum of all that the narrower scales have in that entry.
    /// </summary>
    private void Join(List<(int Power, double Value)> parts, double value, int scale, double rate)
    {
        int same = parts.FindIndex(part => _powers.Powers[part.Power].Coordinate != scale && IsSame(part.Value));
        bool isSum = same < 0 && parts.Count > 1 && IsSame(parts.Sum(part => part.Value));
        for (int p = 0; p < parts.Count; p++)
        {
            parts[p] = isSum || p == same ? (_powers.Times(parts[p].Power, scale, rate), parts[p].Value) : parts[p];
        }

        if (same < 0 && !isSum)
        {
            parts.Add((_powers.Times(0, scale, rate), value));
        }

        bool IsSame(double other) => Math.Abs(other - value) < 1e-6 * Math.Abs(value);
    }

    /// <summary>
    /// A coordinate that changes the curvature of many others is a shape of their prior, and no effect. An effect may do so for its two
    /// neighbours, as in a random walk between bounds.
    /// </summary>
    private void HoldShapes()
    {
        int[] counts = new int[IsHeld.Length];
        Array.ForEach(_shapers, shapers => shapers?.ForEach(i => counts[i]++));
        while (counts.Max() is > 2 and var most)
        {
            int shape = Array.IndexOf(counts, most);
            (IsHeld[shape], counts[shape]) = (true, 0);
            Shapes.Add(shape);
            _shapers[shape]?.ForEach(i => counts[i]--);
        }
    }

}
