namespace Inference.Graph;

/// <summary>Bounds on a value in exact arithmetic, where exp(x) is above 0 however it rounds.</summary>
internal readonly record struct Interval(double Lower, double Upper, bool LowerOpen = false, bool UpperOpen = false, bool MayBeNaN = false)
{
    public static Interval Unknown => new(double.NegativeInfinity, double.PositiveInfinity, MayBeNaN: true);

    public static Interval Real => new(double.NegativeInfinity, double.PositiveInfinity, true, true);

    public bool IsPositive => Lower > 0 || (Lower == 0 && LowerOpen);

    public bool IsNonNegative => Lower >= 0;

    public bool ExcludesZero => IsPositive || (-this).IsPositive;

    /// <summary>Finite after rounding too, which an open infinite end does not promise.</summary>
    public bool IsBounded => double.IsFinite(Lower) && double.IsFinite(Upper) && !MayBeNaN;

    public bool HoldsInfinity => (double.IsInfinity(Lower) && !LowerOpen) || (double.IsInfinity(Upper) && !UpperOpen);

    public static Interval operator -(Interval a) => new(-a.Upper, -a.Lower, a.UpperOpen, a.LowerOpen, a.MayBeNaN);

    public static Interval operator +(Interval a, Interval b) => a.HoldsInfinity || b.HoldsInfinity
        ? Checked(new(a.Lower + b.Lower, a.Upper + b.Upper, MayBeNaN: a.MayBeNaN || b.MayBeNaN || (a.HoldsInfinity && b.HoldsInfinity)))
        : Checked(
            new(a.Lower + b.Lower, a.Upper + b.Upper, a.LowerOpen || b.LowerOpen, a.UpperOpen || b.UpperOpen, a.MayBeNaN || b.MayBeNaN));

    public static Interval operator *(Interval a, Interval b)
    {
        Interval hull = Corner(a.Lower, a.LowerOpen, b.Lower, b.LowerOpen).Union(Corner(a.Lower, a.LowerOpen, b.Upper, b.UpperOpen))
            .Union(Corner(a.Upper, a.UpperOpen, b.Lower, b.LowerOpen)).Union(Corner(a.Upper, a.UpperOpen, b.Upper, b.UpperOpen));
        return hull with
        {
            MayBeNaN =
            a.MayBeNaN || b.MayBeNaN || (a.HoldsInfinity && !b.ExcludesZero) || (b.HoldsInfinity && !a.ExcludesZero)
        };

        // A product at two ends is reached if both ends are, or if one of them is a 0 that is reached.
        static Interval Corner(double x, bool xOpen, double y, bool yOpen)
        {
            bool open = (xOpen || yOpen) && !(x == 0 && !xOpen) && !(y == 0 && !yOpen);
            double product = x == 0 || y == 0 ? 0 : x * y;
            return new(product, product, open, open);
        }
    }

    // The ends are divided as the values will be: 49 times 1/49 is below 1, and would prove that k / 49 never reaches it.
    public static Interval operator /(Interval a, Interval b)
    {
        Interval hull = a * b.Reciprocal();
        double lower = a.Lower / (a.Lower < 0 ? Math.Abs(b.Lower) : b.Upper), upper = a.Upper / (a.Upper > 0 ? Math.Abs(b.Lower) : b.Upper);
        return b.IsPositive && lower <= upper ? hull with { Lower = lower, Upper = upper } : hull;
    }

    public static Interval Of(ReadOnlySpan<double> values)
    {
        (double lower, double upper, bool hasNaN) = (double.PositiveInfinity, double.NegativeInfinity, false);
        foreach (double value in values)
        {
            lower = value < lower ? value : lower;
            upper = value > upper ? value : upper;
            hasNaN |= double.IsNaN(value);
        }

        return lower <= upper ? new(lower, upper, MayBeNaN: hasNaN) : hasNaN ? Unknown : new(0, 0);
    }

    public Interval Magnitude() => IsNonNegative ? this : Upper <= 0 ? -this : Union(-this) with { Lower = 0, LowerOpen = false };

    /// <summary>The image under an increasing function that gives NaN below <paramref name="domainStart"/>.</summary>
    public Interval Through(Func<double, double> increasing, double domainStart = double.NegativeInfinity) => Lower >= domainStart
        ? Checked(new(increasing(Lower), increasing(Upper), LowerOpen, UpperOpen, MayBeNaN))
        : Checked(new(increasing(domainStart), increasing(Upper), false, UpperOpen, true));

    public Interval Union(Interval other) => new(
        Math.Min(Lower, other.Lower),
        Math.Max(Upper, other.Upper),
        Lower == other.Lower ? LowerOpen && other.LowerOpen : Lower < other.Lower ? LowerOpen : other.LowerOpen,
        Upper == other.Upper ? UpperOpen && other.UpperOpen : Upper > other.Upper ? UpperOpen : other.UpperOpen,
        MayBeNaN || other.MayBeNaN);

    /// <summary>Bounds on a sum of between <paramref name="fewest"/> and <paramref name="most"/> such values.</summary>
    public Interval Summed(int fewest, int most)
    {
        Interval sum = this * new Interval(fewest, most);
        return sum with { MayBeNaN = sum.MayBeNaN || HoldsInfinity };
    }

    public bool IsBelow(Interval other) => Upper < other.Lower || (Upper == other.Lower && (UpperOpen || other.LowerOpen));

    public bool IsAtMost(Interval other) => Upper <= other.Lower;

    private Interval Reciprocal() => IsPositive ? new(1 / Upper, 1 / Math.Abs(Lower), UpperOpen, LowerOpen, MayBeNaN) : Unknown;

    private static Interval Checked(Interval interval) => interval.Lower <= interval.Upper ? interval : Unknown;
}
