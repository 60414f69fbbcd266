using System.Runtime.CompilerServices;

namespace Inference.Sampling.Gibbs;

/// <summary>
/// Slice sampling with stepping out and shrinkage (Neal 2003), with a width for each element that warm-up tunes. The members of a
/// group search side by side, each trying one point in every evaluation. A whole number k is sampled as a point in [k, k + 1).
/// </summary>
internal sealed class SliceStep : IStep
{
    private const int MostStepsOut = 64, MostShrinks = 2500;

    // A move within a normal slice is about one standard deviation, and the cheapest width is about four.
    private const double WidthPerMove = 4, LearningRate = 0.1;

    private readonly IConditional _conditional;
    private readonly WholeRange? _range;
    private readonly double[] _widths, _logDensities;
    private readonly Search[] _searches;

    /// <param name="conditional">The density.</param>
    /// <param name="range">The bounds of a discrete unknown; null for a continuous one.</param>
    public SliceStep(IConditional conditional, WholeRange? range = null)
    {
        (_conditional, _range) = (conditional, range);
        int length = conditional.Values.Length;
        _widths = [.. Enumerable.Repeat(range is null ? 2.0 : 8.0, length)];
        (_logDensities, _searches) = (new double[length], new Search[length]);
    }

    private enum Phase
    {
        Left,
        Right,
        Shrinking,
        Done,
    }

    public Span<double> Tuning => _widths;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        _conditional.Load();
        Span<double> values = _conditional.Values;
        foreach (int[] group in _conditional.Groups)
        {
            _conditional.Evaluate(group, _logDensities);
            for (int i = 0; i < group.Length; i++)
            {
                _searches[i] = Begin(group[i], values[group[i]], _logDensities[i], random);
            }

            for (int searching = group.Length; searching > 0;)
            {
                for (int i = 0; i < group.Length; i++)
                {
                    if (_searches[i].Phase != Phase.Done)
                    {
                        double point = _searches[i].Propose(random);
                        values[group[i]] = _range is null ? point : double.MinNative(Math.Floor(point), _range.Upper[group[i]]);
                    }
                }

                _conditional.Evaluate(group, _logDensities);
                for (int i = 0; i < group.Length; i++)
                {
                    ref Search search = ref _searches[i];
                    if (search.Phase != Phase.Done && search.Learn(_logDensities[i]))
                    {
                        searching--;
                        values[group[i]] = search.Point == search.Start ? search.Original : values[group[i]];
                        if (isWarmup)
                        {
                            double width = search.Width
                                + (LearningRate * ((WidthPerMove * Math.Abs(search.Point - search.Start)) - search.Width));
                            _widths[group[i]] = Math.Clamp(width, _range is null ? 1e-100 : 4, 1e100);
                        }
                    }
                }
            }
        }

        _conditional.Store();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Search Begin(int element, double value, double logDensity, RandomStream random)
    {
        double width = _widths[element], start = _range is null ? value : value + random.NextDouble();
        double left = start - (width * random.NextDouble());
        int stepsLeft = random.NextInt(MostStepsOut);
        return new Search
        {
            Original = value,
            Start = start,
            Level = logDensity + Math.Log(random.NextDouble()),
            Width = width,
            Left = left,
            Right = left + width,
            Least = _range?.Lower[element] ?? double.MinValue,
            Most = (_range?.Upper[element] + 1) ?? double.MaxValue,
            StepsLeft = stepsLeft,
            StepsRight = MostStepsOut - 1 - stepsLeft,
        };
    }

    /// <summary>One element's search for a point whose log density is above a level.</summary>
    private struct Search
    {
        public double Original, Start, Level, Width, Left, Right, Least, Most, Point;
        public int StepsLeft, StepsRight;
        public Phase Phase;
        private int _shrinks;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Propose(RandomStream random)
        {
            if (Phase == Phase.Left && (StepsLeft == 0 || Left <= Least))
            {
                (Left, Phase) = (Math.Max(Left, Least), Phase.Right);
            }

            if (Phase == Phase.Right && (StepsRight == 0 || Right >= Most))
            {
                (Right, Phase) = (Math.Min(Right, Most), Phase.Shrinking);
            }

            return Point = Phase == Phase.Left ? Left : Phase == Phase.Right ? Right : Left + ((Right - Left) * random.NextDouble());
        }

        /// <summary>Takes the log density at the proposed point, and says whether the search has ended.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Learn(double logDensity)
        {
            bool isInside = logDensity >= Level && double.IsFinite(logDensity);
            switch (Phase)
            {
                case Phase.Left when isInside:
                    (Left, StepsLeft) = (Left - Width, StepsLeft - 1);
                    break;
                case Phase.Right when isInside:
                    (Right, StepsRight) = (Right + Width, StepsRight - 1);
                    break;
                case Phase.Left or Phase.Right:
                    Phase++;
                    break;
                case Phase.Shrinking when isInside:
                    Phase = Phase.Done;
                    break;

                // Only a density that gives two answers at one point gets here without finding the start inside the slice.
                case Phase.Shrinking when Point == Start || ++_shrinks == MostShrinks:
                    (Point, Phase) = (Start, Phase.Done);
                    break;
                default:
                    (Left, Right) = Point < Start ? (Point, Right) : (Left, Point);
                    break;
            }

            return Phase == Phase.Done;
        }
    }
}
