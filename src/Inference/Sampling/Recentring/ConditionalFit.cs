using System.Runtime.CompilerServices;

namespace Inference.Sampling.Recentring;

/// <summary>Measures the data's curvature at the centre, and joins it to the priors' terms as a <see cref="ConditionalNormal"/>.</summary>
internal sealed class ConditionalFit
{
    private const int MostEntries = 100_000, LeastInColumn = 16;
    private const double Rounding = 1e-9;

    private readonly Probe _probe;
    private readonly PowerTable _powers = new();
    private readonly PriorTerms _priors;
    private readonly Dictionary<Entry, double> _constants = [];
    private readonly double[] _curvatures;
    private readonly int[] _free;

    public ConditionalFit(Probe probe, List<Scale> scales)
    {
        (_probe, _priors, _curvatures) = (probe, new PriorTerms(probe, scales, _powers), new double[probe.Dimension]);
        Correlations.Follow(_priors, probe, scales, _powers);
        _free = [.. Enumerable.Range(0, probe.Dimension).Where(j => !_priors.IsHeld[j] && !_priors.IsTooLarge)];
        MeasureData([.. scales.OfType<CentredScale>().Where(scale => scale.Offsets[0] != 0).Select(s => (s.Coordinate, s.Offsets[0]))]);
    }

    /// <summary>Null if nothing would be recentred, or it would cost too much.</summary>
    /// <param name="weakest">The data's ties between two effects are left out if they are a smaller partial correlation than this.</param>
    /// <param name="mostProducts">The multiplications that one elimination may take.</param>
    public ConditionalNormal? Build(double weakest, double mostProducts)
    {
        Entry[] scaled = [.. _priors.Parts.Keys.Where(IsFree)];
        Entry[] ties = [.. scaled.Union(_constants.Where(entry => IsStrong(entry.Key, entry.Value, weakest)).Select(entry => entry.Key))
            .Where(entry => entry.Second > entry.First)];
        int[] effects = Order(scaled, ties), rowOf = new int[_probe.Dimension];
        Array.Fill(rowOf, -1);
        var rows = new HashSet<int>[effects.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            (rowOf[effects[row]], rows[row]) = (row, []);
        }

        ties = Array.FindAll(ties, tie => rowOf[tie.First] >= 0);
        Array.ForEach(ties, tie => rows[Place(tie).First].Add(Place(tie).Second));
        if (rows.Length == 0 || Elimination.Plan(rows, mostProducts) is not { } pattern)
        {
            return null;
        }

        double[] constants = new double[pattern.Columns.Length];
        foreach (Entry entry in ties.Concat(effects.Select(j => Entry.Of(j, j))).Concat(effects.Select(Entry.OfPull)))
        {
            constants[SlotOf(entry)] = _constants.GetValueOrDefault(entry);
        }

        MakeDefinite(pattern, constants, effects);
        Term[] terms =
            [.. scaled.SelectMany(entry => _priors.Parts[entry].Select(part => new Term(SlotOf(entry), part.Power, part.Value)))];
        int[] standardised = Array.ConvertAll(effects, j => _priors.Standardised[j]);
        return new ConditionalNormal(_probe.Centre, effects, pattern, constants, [.. _powers.Powers], terms, standardised);

        Entry Place(Entry entry) => Entry.Of(rowOf[entry.First], entry.Second < 0 ? rows.Length : rowOf[entry.Second]);

        int SlotOf(Entry entry) => pattern.SlotOf(Place(entry).First, Place(entry).Second);
    }

    private bool IsFree(Entry entry) =>
        _free.Length > 0 && !_priors.IsHeld[entry.First] && (entry.Second < 0 || !_priors.IsHeld[entry.Second]);

    private bool IsStrong(Entry entry, double value, double weakest) =>
        entry.Second >= 0 && value * value > weakest * weakest * _curvatures[entry.First] * _curvatures[entry.Second];

    /// <summary>
    /// The coordinates that are tied to a scale's effects, those with the fewest ties first, which leaves little to fill in.
    /// </summary>
    private int[] Order(Entry[] scaled, Entry[] ties)
    {
        ILookup<int, int> neighbours =
            ties.Concat(ties.Select(tie => new Entry(tie.Second, tie.First))).ToLookup(t => t.First, t => t.Second);
        HashSet<int> reached = [.. scaled.Select(entry => entry.First)];
        for (var waiting = new Stack<int>(reached); waiting.TryPop(out int j);)
        {
            foreach (int neighbour in neighbours[j].Where(reached.Add))
            {
                waiting.Push(neighbour);
            }
        }

        return [.. _free.Where(reached.Contains).OrderBy(j => neighbours[j].Count())];
    }

    /// <summary>
    /// The whole curvature and gradient, less the priors' terms, with the scales of heavy-tailed priors shifted to be wide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureData((int Coordinate, double Shift)[] shifts)
    {
        double[] middle = _probe.Gradient(shifts), widths = _probe.Widths, sizes = new double[_free.Length];
        int kept = Math.Max(LeastInColumn, MostEntries / Math.Max(1, _free.Length));
        foreach (int j in _free)
        {
            double step = PriorTerms.Nudge * widths[j];
            double[] low = _probe.Gradient([.. shifts, (j, -step)]), high = _probe.Gradient([.. shifts, (j, step)]);
            List<int> tied = [];
            foreach (int i in _free)
            {
                if (i == j || low[i] != high[i])
                {
                    sizes[tied.Count] = -Math.Abs(low[i] - high[i]) * widths[i];
                    tied.Add(i);
                }
            }

            // A long column keeps its largest entries. The others are seen from their own columns, if those are short.
            int[] strongest = [.. tied];
            if (strongest.Length > kept)
            {
                sizes.AsSpan(0, strongest.Length).Sort(strongest.AsSpan());
            }

            foreach (int i in (int[])[j, .. strongest.AsSpan(0, Math.Min(kept, strongest.Length))])
            {
                _constants[Entry.Of(i, j)] = (low[i] - high[i]) / (2 * step);
            }

            _curvatures[j] = Math.Max(Math.Abs(_constants[Entry.Of(j, j)]), 0.01 / (widths[j] * widths[j]));
            _constants[Entry.OfPull(j)] = middle[j];
        }

        SubtractPriors(shifts);
    }

    private void SubtractPriors((int Coordinate, double Shift)[] shifts)
    {
        double[] powers = _powers.ValuesAt(shifts);
        foreach ((Entry entry, List<(int Power, double Value)> parts) in _priors.Parts)
        {
            if (_constants.TryGetValue(entry, out double whole))
            {
                // What rounding leaves of an effect with no data would outweigh its prior at a wide enough scale.
                double rest = whole - parts.Sum(part => part.Value * powers[part.Power]);
                _constants[entry] = Math.Abs(rest) > Rounding * Math.Abs(whole) ? rest : 0;
            }
        }
    }

    /// <summary>
    /// Raises the diagonal until the data's part is positive semidefinite, as it may not be where the likelihood is not log-concave or
    /// ties were left out. With the priors' terms, the system then has a solution at all scales.
    /// </summary>
    private unsafe void MakeDefinite(Elimination pattern, double[] constants, int[] effects)
    {
        fixed (double* work = (double[])[.. constants])
        {
            for (int row = 0; row < effects.Length; row++)
            {
                int j = effects[row], first = pattern.Starts[row];
                bool hasNoData = _priors.Parts.ContainsKey(Entry.Of(j, j)) && constants[first] == 0;
                double pivot = Math.Max(Math.Abs(work[first]), hasNoData ? 0 : Rounding * _curvatures[j]);
                for (int slot = first + 1; slot < pattern.Starts[row + 1] - 1; slot++)
                {
                    int other = pattern.Columns[slot];
                    double otherPivot = Math.Max(work[pattern.Starts[other]], 0.02 * _curvatures[effects[other]]);
                    pivot = Math.Max(pivot, work[slot] * work[slot] / otherPivot);
                }

                constants[first] += pivot - work[first];
                work[first] = pivot;
                pattern.Eliminate(row, work);
            }
        }
    }
}
