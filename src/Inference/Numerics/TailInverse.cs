namespace Inference.Numerics;

/// <summary>Quantiles from tails. A probability is given as its logit, which resolves both far tails.</summary>
internal static class TailInverse
{
    /// <summary>The least whole number from lowest to highest at which the condition holds; it must go on holding above that.</summary>
    public static double FirstCount(Func<double, bool> holds, double start, double lowest, double highest)
    {
        // Strides double away from the start until the answer is bracketed, and then the bracket is halved.
        double below = lowest - 1, above = highest, at = Math.Max(lowest, Math.Min(Math.Floor(start), highest - 1));
        for (double stride = Math.Ceiling(1e-15 * (Math.Abs(at) + 1)); at > below && at < above; stride *= 2)
        {
            (below, above, at) = holds(at) ? (below, at, at - stride) : (at, above, at + stride);
            at = at > below && at < above ? at : Math.Floor(below / 2 + above / 2);
        }

        return above;
    }

    /// <summary>The least number at which the condition holds, by halving the 2^64 doubles themselves.</summary>
    public static double FirstReal(Func<double, bool> holds)
    {
        long above = BitConverter.DoubleToInt64Bits(double.PositiveInfinity), below = -above;
        while (below + 1 < above)
        {
            long middle = (below & above) + ((below ^ above) >> 1);
            (below, above) = holds(Number(middle)) ? (below, middle) : (middle, above);
        }

        return Number(above);

        static double Number(long rank) => Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(rank)), rank);
    }

    /// <summary>
    /// Newton's method on the log of the smaller tail, which is concave where the density is log-concave. It halves the
    /// bracket whenever a step would leave it or gains too little.
    /// </summary>
    public static double Solve(
        Func<double, bool, LogTail> tail,
        double logit,
        double start,
        double lowest = double.NegativeInfinity,
        double highest = double.PositiveInfinity)
    {
        bool upper = logit > 0;
        double target = -Special.Log1pExp(Math.Abs(logit)), at = start, lastStep = double.PositiveInfinity;
        for (int i = 0; i < 300 && double.IsFinite(at); i++)
        {
            LogTail here = tail(at, upper);
            double excess = here.Value - target, next = at - excess / here.ByPoint;
            if (double.IsNaN(excess) || Math.Abs(excess) < 1e-9 || next == at)
            {
                return next;
            }

            (lowest, highest) = (excess > 0) == upper ? (at, highest) : (lowest, at);
            bool inside = next > lowest && next < highest;
            if (double.IsFinite(highest - lowest) && (!inside || Math.Abs(next - at) > 0.7 * lastStep))
            {
                next = lowest / 2 + highest / 2;
            }
            else if (!inside)
            {
                next = at + (at == lowest ? 1 : -1) * (1 + Math.Abs(at));
            }

            if (next == lowest || next == highest)
            {
                return next;
            }

            (lastStep, at) = (Math.Abs(next - at), next);
        }

        return at;
    }
}
