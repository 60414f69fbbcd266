using Inference.Graph;
using static System.FormattableString;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// The numbers that each element of a value or of an argument may be. A bound may be an array, and may depend on unknowns.
/// </summary>
internal sealed record Support
{
    public Support(Expr? lower = null, Expr? upper = null) =>
        (Lower, Upper) = (UnlessAll(lower, double.NegativeInfinity), UnlessAll(upper, double.PositiveInfinity));

    public static Support Real { get; } = new();

    public static Support Extended { get; } = new() { HoldsInfinity = true };

    public static Support Positive { get; } = new(0) { IsOpen = true };

    public static Support NonNegative { get; } = new(0);

    public static Support Probability { get; } = new(0, 1);

    public static Support Whole { get; } = new() { IsDiscrete = true };

    public static Support Count { get; } = new(0) { IsDiscrete = true };

    /// <summary>Null where there is no bound.</summary>
    public Expr? Lower { get; }

    /// <summary>Null where there is no bound.</summary>
    public Expr? Upper { get; }

    public bool IsDiscrete { get; init; }

    /// <summary>Whether the bounds themselves are left out.</summary>
    public bool IsOpen { get; init; }

    public bool HoldsInfinity { get; init; }

    /// <summary>Words for a message, where the bounds would not say it well.</summary>
    public string? Description { get; init; }

    public bool HasUnknownBound => Lower is { IsData: false } || Upper is { IsData: false };

    /// <summary>Bounds that hold for every element, whatever the unknowns are.</summary>
    public Interval Hull
    {
        get
        {
            double lower = Lower?.Node.Range.Lower ?? double.NegativeInfinity, upper = Upper?.Node.Range.Upper ?? double.PositiveInfinity;
            return new(lower, upper, double.IsInfinity(lower), double.IsInfinity(upper));
        }
    }

    /// <summary>The values of an expression of data, not to be changed.</summary>
    public static double[] ValuesOf(Expr data) => data.Node.Number is { } number ? [number] : data.Node.Values ?? data.Evaluate();

    /// <summary>A number within the rounding of a sum or product that should be exactly that.</summary>
    public static Support About(double value) => new(value - 1e-6, value + 1e-6) { Description = Invariant($"it to be {value}") };

    /// <summary>The least support that holds all of these.</summary>
    public static Support Around(Support[] parts) => new(
        Array.Exists(parts, part => part.Lower is null) ? null : parts.Select(part => part.Lower!).Aggregate(Lesser),
        Array.Exists(parts, part => part.Upper is null) ? null : parts.Select(part => part.Upper!).Aggregate(Greater))
    {
        IsDiscrete = Array.TrueForAll(parts, part => part.IsDiscrete),
        IsOpen = Array.TrueForAll(parts, part => part.IsOpen),
    };

    /// <summary>The part from lower to upper, with its bounds included.</summary>
    public Support Within(Expr? lower, Expr? upper)
    {
        var limits =
            new Support(IsDiscrete && lower is not null ? Ceiling(lower) : lower, IsDiscrete && upper is not null ? Floor(upper) : upper);
        return new(
            Lower is null || limits.Lower is null ? Lower ?? limits.Lower : Greater(Lower, limits.Lower),
            Upper is null || limits.Upper is null ? Upper ?? limits.Upper : Lesser(Upper, limits.Upper))
        {
            IsDiscrete = IsDiscrete,
        };
    }

    /// <summary>1 where x is beyond a bound, infinite, or not a whole number where it must be. NaN gives 0, so that it spreads.</summary>
    public Expr Excludes(Expr x)
    {
        Expr excluded = Equal(Abs(x), double.PositiveInfinity);
        excluded = Lower is null ? excluded : Max(excluded, x < Lower);
        excluded = Upper is null ? excluded : Max(excluded, x > Upper);
        return IsDiscrete ? Max(excluded, Floor(x) < x) : excluded;
    }

    /// <summary>A term that is 0 where x keeps to the support and -∞ elsewhere; null if any x does.</summary>
    public Expr? Requirement(Expr x) => Lower is null && Upper is null && !IsDiscrete ? null : x.Derived(this, static (s, x) => Terms.Total(
        s.Above(x), s.Below(x), s.IsDiscrete ? Require(Equal(Floor(x), x)) : null));

    private Expr? Above(Expr x) => Lower is null ? null : Require(IsOpen ? x > Lower : x >= Lower);

    private Expr? Below(Expr x) => Upper is null ? null : Require(IsOpen ? x < Upper : x <= Upper);

    /// <summary>
    /// Throws a sentence about the first element of the data that is outside. A bound that depends on unknowns is passed over.
    /// </summary>
    /// <param name="subject">The data's name.</param>
    /// <param name="owner">The distribution's name.</param>
    /// <param name="data">The data.</param>
    /// <param name="skipNaN">Whether NaN marks an element that is not to be checked.</param>
    public void Check(string subject, string owner, Expr data, bool skipNaN)
    {
        if (data.Node.Number is { } only && Lower is null && Upper is null && !IsDiscrete && double.IsFinite(only))
        {
            return;
        }

        double[] values = ValuesOf(data);
        double[]? lowers = Lower is { IsData: true } ? ValuesOf(Lower) : null, uppers = Upper is { IsData: true } ? ValuesOf(Upper) : null;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            double lower = lowers?[lowers.Length == 1 ? 0 : i] ?? double.NegativeInfinity;
            double upper = uppers?[uppers.Length == 1 ? 0 : i] ?? double.PositiveInfinity;
            bool inside = IsOpen && double.IsFinite(value) ? value > lower && value < upper : value >= lower && value <= upper;
            if (!(inside && (HoldsInfinity || double.IsFinite(value)) && (!IsDiscrete || value == Math.Floor(value)))
                && !(skipNaN && double.IsNaN(value)))
            {
                throw new ModelException(
                    Invariant($"{subject}{data.Shape.Subscript(i)} is {value}, but {owner} needs {Describe(value, lower, upper)}."));
            }
        }
    }

    private static Expr Greater(Expr a, Expr b) =>
        b.Node.Range.IsAtMost(a.Node.Range) ? a : a.Node.Range.IsAtMost(b.Node.Range) ? b : Max(a, b);

    private static Expr Lesser(Expr a, Expr b) =>
        a.Node.Range.IsAtMost(b.Node.Range) ? a : b.Node.Range.IsAtMost(a.Node.Range) ? b : Min(a, b);

    // Data are computed here, so that their range is known exactly.
    private static Expr? UnlessAll(Expr? bound, double absent)
    {
        if (bound is not { IsData: true })
        {
            return bound;
        }

        double[] values = ValuesOf(bound);
        return values.AsSpan().ContainsAnyExcept(absent) ? new(Nodes.Constant(values, bound.Shape)) : null;
    }

    private string Describe(double value, double lower, double upper)
    {
        string kind = IsDiscrete ? "a whole number" : double.IsInfinity(value) && !HoldsInfinity ? "a finite value" : "a value";
        return Description ?? (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (true, true) when lower == upper => Invariant($"it to be {lower}"),
            (true, true) => IsOpen ? Invariant($"{kind} above {lower} and below {upper}") : Invariant($"{kind} from {lower} to {upper}"),
            (true, false) => Invariant($"{kind} {(IsOpen ? "above" : "of at least")} {lower}"),
            (false, true) => Invariant($"{kind} {(IsOpen ? "below" : "of at most")} {upper}"),
            _ => double.IsNaN(value) && !IsDiscrete ? "a number" : kind,
        };
    }
}
