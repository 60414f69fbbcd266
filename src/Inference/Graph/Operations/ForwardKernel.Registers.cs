using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Inference.Graph;

// Runs of ordinary steps for up to four states, which lie in one register. Lanes past the last state repeat it, and have no weight.
internal sealed unsafe partial class ForwardKernel
{
    /// <summary>Runs steps from the chances before the first, and returns the first that it has not done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ForwardInRegisters(
        int t, int end, double* before, double moveShift, double* emissions, double* moves, double* fits, double* shifts, double* offsets)
    {
        (Spacing rows, Spacing cells, nint down) = (new(_states, _steps), new(_states, _span), (nint)_states * _span);
        (double offset, bool changes) = (_offset, _span > 1);
        double* factors = offsets + ((nint)_states * _steps), all = factors + ((nint)_states * _steps);
        Four chances = Vector256.Load(before), w0 = default, w1 = default, w2 = default, w3 = default;
        for (bool reads = true; t < end; t++, reads = changes)
        {
            if (reads)
            {
                double* now = moves + (changes ? t : 0);
                (w0, w1, w2, w3) = (cells.Load(now), Row(cells, now, down, 1), Row(cells, now, down, 2), Row(cells, now, down, 3));
            }

            Four sums = Combine(chances, w0, w1, w2, w3);
            (chances, double shift) = (sums * rows.Load(fits + t), shifts[t] + moveShift);
            if (!Vector256.GreaterThanAll(sums, Vector256.Create(1 / Drift)) || !Vector256.LessThanAll(chances, Vector256.Create(Drift)))
            {
                double total = Vector256.Sum(chances);
                if (!Vector256.GreaterThanOrEqualAll(sums, Vector256.Create(Smallest)) || total is not (> 0 and < 1 / Smallest))
                {
                    break;
                }

                // A power of 2 brings the chances back to about 1, with no rounding and no call.
                long exponent = (BitConverter.DoubleToInt64Bits(total) >> 52) - 1023;
                chances *= BitConverter.Int64BitsToDouble((1023 - exponent) << 52);
                shift += exponent * Numerics.Special.LogTwo;
            }

            rows.Store(offsets + t, Vector256.Create(offset + moveShift) + rows.Load(emissions + t));
            rows.Store(factors + t, sums);
            chances.Store(all + (4 * (nint)t));
            offset += shift;
        }

        _offset = offset;
        return t;
    }

    /// <summary>Runs steps backwards, and returns the first that it has not done, which is at least the first of its sequence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BackwardInRegisters(int t, int first, double* moves, double* all, double* adjoint, double* byMove, double* byEmission)
    {
        (Spacing rows, Spacing cells, nint down) = (new(_states, _steps), new(_states, _span), (nint)_states * _span);
        (Spacing sources, bool changes) = (new(_states, down), _span > 1);
        fixed (double* later = _carry)
        {
            // w has the weights from each state, v those to each state, and m the adjoints of the moves from each.
            Four carry = new Spacing(_states, 1).Load(later), w0 = default, w1 = default, w2 = default, w3 = default;
            Four v0 = default, v1 = default, v2 = default, v3 = default, m0 = default, m1 = default, m2 = default, m3 = default;
            for (bool reads = true; t > first; t--, reads = changes)
            {
                if (reads)
                {
                    double* now = moves + (changes ? t : 0);
                    (w0, w1, w2, w3) = (cells.Load(now), Row(cells, now, down, 1), Row(cells, now, down, 2), Row(cells, now, down, 3));
                    (v0, v1) = (sources.Load(now), Row(sources, now, _span, 1));
                    (v2, v3) = (Row(sources, now, _span, 2), Row(sources, now, _span, 3));
                }

                double* chances = all + (4 * ((nint)t - 1));
                Four p0 = w0 * chances[0], p1 = w1 * chances[1], p2 = w2 * chances[2], p3 = w3 * chances[3], sums = p0 + p1 + (p2 + p3);
                if (!Vector256.GreaterThanOrEqualAll(sums, Vector256.Create(Smallest)))
                {
                    break;
                }

                Four own = carry + rows.Load(adjoint + t), shares = own * (Four.One / sums);
                rows.Store(byEmission + t, own);
                carry = Combine(shares, v0, v1, v2, v3) * new Spacing(_states, 1).Load(chances);
                (m0, m1, m2, m3) = (m0 + (p0 * shares), m1 + (p1 * shares), m2 + (p2 * shares), m3 + (p3 * shares));
                if (changes)
                {
                    // The rows that stand for no state are written first, and then overwritten by the last state's.
                    cells.Store(byMove + t + sources.Fourth, m3);
                    cells.Store(byMove + t + sources.Third, m2);
                    cells.Store(byMove + t + sources.Second, m1);
                    cells.Store(byMove + t, m0);
                    m0 = m1 = m2 = m3 = default;
                }
            }

            new Spacing(_states, 1).Store(later, carry);
            Four* totals = stackalloc Four[] { m0, m1, m2, m3 };
            for (int j = 0; j < _states && !changes; j++)
            {
                cells.Store(byMove + (j * down), cells.Load(byMove + (j * down)) + totals[j]);
            }
        }

        return t;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Combine(Four by, Four a, Four b, Four c, Four d) =>
        Vector256.MultiplyAddEstimate(Vector256.Shuffle(by, Vector256.Create(1L)), b, Vector256.Shuffle(by, Vector256.Create(0L)) * a)
        + Vector256.MultiplyAddEstimate(Vector256.Shuffle(by, Vector256.Create(3L)), d, Vector256.Shuffle(by, Vector256.Create(2L)) * c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Four Row(Spacing cells, double* first, nint down, int row) => row < _states ? cells.Load(first + (row * down)) : default;

    /// <summary>Where the values of the states lie, counted from the first one's.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Spacing(int states, nint stride)
    {
        public readonly nint Second = states > 1 ? stride : 0, Third = Math.Min(2, states - 1) * stride, Fourth = (states - 1) * stride;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four Load(double* first) => Vector256.Create(*first, first[Second], first[Third], first[Fourth]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(double* first, Four values) =>
            (*first, first[Second], first[Third], first[Fourth]) = (values[0], values[1], values[2], values[3]);
    }
}
