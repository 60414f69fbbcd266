using Inference.Graph;

namespace Inference;

/// <summary>A distribution of single numbers that is cut off at limits.</summary>
internal abstract class LimitedDistribution : Distribution
{
    private readonly string _call;

    protected LimitedDistribution(string combinator, Distribution inner, Expr? lower, Expr? upper)
        : base(
            $"{combinator.ToLowerInvariant()} {inner.Name}",
            Shape.Scalar,
            [inner],
            Describe(inner.Extent, lower, upper, mayMeet: inner.IsDiscrete || combinator == nameof(Censored)))
    {
        (Inner, Support) = (inner, inner.Extent.Within(lower, upper));
        Support given = new Support { IsDiscrete = inner.IsDiscrete }.Within(lower, upper);
        (Lower, Upper, _call) = (given.Lower, given.Upper, combinator);
    }

    internal override Support Support { get; }

    protected Distribution Inner { get; }

    /// <summary>The lower limit; null if there is none.</summary>
    protected Expr? Lower { get; }

    /// <summary>The upper limit; null if there is none.</summary>
    protected Expr? Upper { get; }

    /// <summary>The inner distribution's inputs, and then the two limits.</summary>
    protected Argument[] InputsWithLimits =>
    [
        .. Inner.DrawInputs,
        Argument.Extended("lower", Lower ?? double.NegativeInfinity),
        Argument.Extended("upper", Upper ?? double.PositiveInfinity),
    ];

    public override string ToString()
    {
        var limits = Arguments.Select(limit => limit.Value is { IsData: true, Rank: 0 } ? $"{limit.Name}: {limit}" : limit.Name);
        return $"{Inner}.{_call}({string.Join(", ", limits)})";
    }

    private static Argument[] Describe(Support range, Expr? lower, Expr? upper, bool mayMeet)
    {
        Argument[] limits = [.. Given("lower", lower), .. Given("upper", upper)];
        Support widths = new(0) { IsOpen = !mayMeet, HoldsInfinity = true };
        return range.Within(lower, upper) is { Lower: { } from, Upper: { } to }
            ? [.. limits, Argument.Condition("The width between the limits", to - from, widths)]
            : limits;

        static Argument[] Given(string name, Expr? limit) => limit is null ? [] : [Argument.Extended(name, limit)];
    }
}
