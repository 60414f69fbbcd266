using Inference.Graph;

namespace Inference;

/// <summary>A distribution of single numbers that is cut off at limits.</summary>
internal abstract class LimitedDistribution : Distribution
{
    private readonly string _call;

    protected LimitedDistribution(string combinator, Distribution inner, Support range, Expr? lower, Expr? upper)
        : base($"{combinator.ToLowerInvariant()} {inner.Name}", Shape.Scalar, [inner], Describe(range, lower, upper))
    {
        (Inner, Support) = (inner, range.Within(lower, upper));
        Support given = new Support { IsDiscrete = range.IsDiscrete }.Within(lower, upper);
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
        [.. Inner.DrawInputs, Argument.Extended("lower", Lower ?? double.NegativeInfinity), Argument.Extended("upper", Upper ?? double.PositiveInfinity)];

    public override string ToString() =>
        $"{Inner}.{_call}({string.Join(", ", Arguments.Select(limit => limit.Value.IsData && limit.Value.Rank == 0 ? $"{limit.Name}: {limit}" : limit.Name))})";

    private static Argument[] Describe(Support range, Expr? lower, Expr? upper)
    {
        Argument[] limits = [.. new[] { ("lower", lower), ("upper", upper) }.Where(limit => limit.Item2 is not null).Select(limit => Argument.Extended(limit.Item1, limit.Item2!))];
        return range.Within(lower, upper) is { Lower: { } from, Upper: { } to }
            ? [.. limits, Argument.Condition("The width between the limits", to - from, new(0) { IsOpen = !range.IsDiscrete, HoldsInfinity = true })]
            : limits;
    }
}
