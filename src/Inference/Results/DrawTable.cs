using System.Runtime.CompilerServices;
using Inference.Diagnostics;
using static System.FormattableString;

namespace Inference.Results;

/// <summary>The sampler's statistics, in the order in which they lead each row of draws.</summary>
internal enum Statistic
{
    LogDensity,
    Acceptance,
    StepSize,
    TreeDepth,
    Leapfrogs,
    Divergent,
    Energy,
}

/// <summary>One chain's draws as they arrive: written by row, and stored by column because that is how they are read.</summary>
internal sealed class DrawTable(int elements, int capacity)
{
    public const int StatisticCount = (int)Statistic.Energy + 1;

    /// <summary>The most numbers that a posterior may hold: 8 GB.</summary>
    public const long MostValues = 1_000_000_000;

    private double[] _values = GC.AllocateUninitializedArray<double>((StatisticCount + elements) * capacity);

    public int Width => StatisticCount + elements;

    public int Count { get; private set; }

    /// <summary>Refuses, before any work is done, a set of draws that cannot be held in memory.</summary>
    public static void RequireRoom(IReadOnlyList<PosteriorVariable> variables, long draws)
    {
        double values = (double)draws * StatisticCount;
        PosteriorVariable? largest = null;
        foreach (PosteriorVariable variable in variables)
        {
            values += (double)draws * variable.Length;
            largest = variable.Length > (largest?.Length ?? 0) ? variable : largest;
        }

        // Asking the runtime about memory takes longer than a small fit's bookkeeping, so only large runs do.
        long limit = values < 1e7 ? MostValues : Math.Min(MostValues, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / sizeof(double));
        if (values > limit)
        {
            string bound = limit == MostValues ? "the limit is" : "this machine's memory holds";
            throw new InputException(
                Invariant($"{draws:N0} draws would hold {values:N0} numbers, but {bound} {limit:N0}. ") +
                Invariant($"The largest variable is {largest?.Name}, of length {largest?.Length:N0}. ") +
                "Ask for fewer draws or chains (Thin keeps a long run small), or track fewer values.");
        }
    }

    public static PosteriorChain ToChain(
        Func<Statistic, ReadOnlyMemory<double>> statistic, ReadOnlyMemory<double>[] columns, int length, int? maxDepth)
    {
        ReadOnlySpan<double> flags = statistic(Statistic.Divergent).Span;
        bool[] divergent = new bool[flags.Length];
        int[] depths = ToIntegers(statistic(Statistic.TreeDepth).Span);
        int divergences = 0, hits = 0;
        for (int i = 0; i < flags.Length; i++)
        {
            divergent[i] = flags[i] > 0;
            divergences += divergent[i] ? 1 : 0;
        }

        foreach (int depth in depths)
        {
            hits += depth >= maxDepth ? 1 : 0;
        }

        return new PosteriorChain
        {
            Length = length,
            Columns = columns,
            LogDensity = statistic(Statistic.LogDensity).ToArray(),
            Acceptance = statistic(Statistic.Acceptance).ToArray(),
            StepSize = statistic(Statistic.StepSize).ToArray(),
            TreeDepth = depths,
            Leapfrogs = ToIntegers(statistic(Statistic.Leapfrogs).Span),
            Divergent = divergent,
            Energy = statistic(Statistic.Energy).ToArray(),
            Divergences = divergences,
            TreeDepthHits = hits,
            EBfmi = Convergence.EBfmi(statistic(Statistic.Energy).Span),
        };
    }

    public double this[int draw, int column] => _values[(column * capacity) + draw];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> row)
    {
        double[] values = _values;
        for (int column = 0, at = Count; column < row.Length; column++, at += capacity)
        {
            values[at] = row[column];
        }

        Count++;
    }

    /// <summary>Makes room for so many draws in all. Chains that were made of the table earlier keep their draws.</summary>
    public void Reserve(int draws)
    {
        if (draws > capacity)
        {
            double[] values = GC.AllocateUninitializedArray<double>(Width * draws);
            for (int column = 0; column < Width; column++)
            {
                Column(column, Count).Span.CopyTo(values.AsSpan(column * draws));
            }

            (_values, capacity) = (values, draws);
        }
    }

    /// <param name="hasTrajectories">False when no gradient step ran, so that the log density is the only statistic.</param>
    /// <param name="maxDepth">The depth at which a trajectory counts as cut short.</param>
    /// <param name="length">How many of the first draws to take; all by default.</param>
    public PosteriorChain ToChain(bool hasTrajectories, int maxDepth, int? length = null)
    {
        int count = length ?? Count;
        var columns = new ReadOnlyMemory<double>[elements];
        for (int element = 0; element < elements; element++)
        {
            columns[element] = Column(StatisticCount + element, count);
        }

        PosteriorChain chain = ToChain(
            which => hasTrajectories || which == Statistic.LogDensity ? Column((int)which, count) : default, columns, count, maxDepth);
        return chain with { RecordedWidth = Width };
    }

    private ReadOnlyMemory<double> Column(int column, int count) => new(_values, column * capacity, count);

    private static int[] ToIntegers(ReadOnlySpan<double> values)
    {
        int[] integers = new int[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            integers[i] = (int)values[i];
        }

        return integers;
    }
}
