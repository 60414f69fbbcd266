using System.Runtime.CompilerServices;

namespace Inference.Diagnostics;

/// <summary>Sorts draws and replaces them by the normal scores of their ranks. Holds its scratch memory, for use on many columns.</summary>
internal sealed class Ranking(int capacity)
{
    private const int DigitBits = 11;

    private static double[] _lastScores = [];

    private readonly double[] _sorted = new double[capacity];
    private readonly int[] _places = new int[capacity];
    private readonly ulong[] _keys = new ulong[capacity];
    private readonly ulong[] _spareKeys = new ulong[capacity];
    private readonly double[] _distances = new double[capacity];
    private readonly int[] _distancePlaces = new int[capacity];
    private readonly int[] _counts = new int[1 << DigitBits];
    private int _count;

    /// <summary>The quantile that R, NumPy and Stan give by default (type 7), of the values last sorted.</summary>
    public double Quantile(double probability)
    {
        double place = probability * (_count - 1);
        int below = (int)place;
        double low = _sorted[below], high = _sorted[Math.Min(below + 1, _count - 1)], share = place - below;
        return low == high || share == 0 ? low : ((1 - share) * low) + (share * high);
    }

    /// <summary>Sorts values, none of them NaN: by radix on their nearest single-precision numbers, then exactly where those tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(ReadOnlySpan<double> values)
    {
        _count = values.Length;
        Span<ulong> keys = _keys.AsSpan(0, _count), spare = _spareKeys.AsSpan(0, _count);
        double origin = double.IsFinite(values[0]) ? values[0] : 0;
        for (int i = 0; i < values.Length; i++)
        {
            int bits = BitConverter.SingleToInt32Bits((float)(values[i] - origin));
            keys[i] = ((ulong)(uint)(bits ^ ((bits >> 31) | int.MinValue)) << 32) | (uint)i;
        }

        SortByDigit(keys, spare, 32);
        SortByDigit(spare, keys, 32 + DigitBits);
        SortByDigit(keys, spare, 32 + (2 * DigitBits));
        bool isOrdered = true;
        for (int i = 0, runStart = 0; i < spare.Length; i++)
        {
            _places[i] = (int)spare[i];
            _sorted[i] = values[(int)spare[i]];
            isOrdered &= i == runStart || _sorted[i - 1] <= _sorted[i];
            if (i + 1 == spare.Length || spare[i + 1] >> 32 != spare[i] >> 32)
            {
                if (!isOrdered)
                {
                    Array.Sort(_sorted, _places, runStart, i + 1 - runStart);
                }

                (runStart, isOrdered) = (i + 1, true);
            }
        }
    }

    /// <summary>Writes the normal score of each value last sorted, in the values' own order.</summary>
    public void Scores(Span<double> scores) => Score(_sorted.AsSpan(0, _count), _places, scores);

    /// <summary>The same for each value's distance from a centre. Those are two sorted runs, so they need only be merged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FoldedScores(double centre, Span<double> scores)
    {
        int above = 0;
        while (above < _count && _sorted[above] < centre)
        {
            above++;
        }

        for (int i = 0, below = above - 1; i < _count; i++)
        {
            bool takeBelow = above == _count || (below >= 0 && centre - _sorted[below] < _sorted[above] - centre);
            int next = takeBelow ? below-- : above++;
            _distances[i] = Math.Abs(_sorted[next] - centre);
            _distancePlaces[i] = _places[next];
        }

        Score(_distances.AsSpan(0, _count), _distancePlaces, scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Score(ReadOnlySpan<double> sorted, int[] places, Span<double> scores)
    {
        double[] table = ScoreTable(sorted.Length);
        for (int first = 0, last = 0; first < sorted.Length; first = ++last)
        {
            while (last + 1 < sorted.Length && sorted[last + 1] == sorted[first])
            {
                last++;
            }

            for (int i = first; i <= last; i++)
            {
                scores[places[i]] = table[first + last];
            }
        }
    }

    // Entry i is the score of rank 1 + i / 2: ties share their mean rank, which may be a half.
    private static double[] ScoreTable(int count)
    {
        double[] table = _lastScores;
        if (table.Length != (2 * count) - 1)
        {
            table = new double[(2 * count) - 1];
            for (int i = 0; i < count; i++)
            {
                double below = 1 + (i / 2.0) - 0.375;
                table[i] = Numerics.StandardNormal.Quantile(Math.Log(below / (count + 0.25 - below)));
                table[^(i + 1)] = -table[i];
            }

            _lastScores = table;
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByDigit(ReadOnlySpan<ulong> from, Span<ulong> to, int shift)
    {
        const int Mask = (1 << DigitBits) - 1;
        int[] counts = _counts;
        Array.Clear(counts);
        foreach (ulong key in from)
        {
            counts[(int)(key >> shift) & Mask]++;
        }

        for (int digit = 0, start = 0; digit < counts.Length; digit++)
        {
            int count = counts[digit];
            counts[digit] = start;
            start += count;
        }

        foreach (ulong key in from)
        {
            to[counts[(int)(key >> shift) & Mask]++] = key;
        }
    }
}
