using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>A distribution of angles whose values and CDF run for one turn from a given origin, and not around its own mean.</summary>
internal sealed class TurnedDistribution(Distribution inner, Expr origin)
    : Distribution(inner.Name, Shape.Scalar, [inner], Argument.Condition("The origin", origin, Support.Real))
{
    // 6.28 and 3.14 are meant as a whole turn and a half.
    private const double Slack = 0.01;

    internal override Support Extent => field ??= new(origin, origin + Math.Tau);

    internal override bool IsCircular => true;

    internal override Argument[] DrawInputs => [.. inner.DrawInputs, Argument.Real("origin", origin)];

    /// <summary>Whether known bounds are a whole turn apart.</summary>
    public static bool IsWholeTurn(Support range) => Widths(range)?.All(width => Math.Abs(width - Math.Tau) < Slack) == true;

    /// <summary>Whether limits cut an arc that may cross the seam of a distribution's own turn.</summary>
    public static bool MayCrossSeam(Distribution angles, Support arc) => arc is { Lower: { } lower, Upper: { } upper }
        && Widths(arc)?.All(width => width < Math.Tau + Slack) != false
        && !(((lower >= angles.Extent.Lower!) & (upper <= angles.Extent.Upper!)) is { IsData: true } inside
        && !inside.Evaluate().Contains(0));

    /// <summary>The components of a mixture, with those of angles on one common turn, so that no direction is counted twice.</summary>
    public static Distribution[] OnOneTurn(Distribution[] parts)
    {
        if (!Array.TrueForAll(parts, part => part is { Repeats: true, IsPartlyDiscrete: true }))
        {
            parts = Array.ConvertAll(parts, part => part.IsCircular ? part : part.Unrolled());
        }

        Distribution[] others = Array.FindAll(parts, part => !part.IsCircular);
        if (others.Length == parts.Length)
        {
            return parts;
        }

        // Beside something that is no angle, such as a normal, an angle is a number within π of its mean.
        Support range = others.Length == 0 ? parts[0].Extent : Support.Around(Array.ConvertAll(others, other => other.Extent));
        bool fits =
            others.Length == 0 || (range is { Lower: not null, Upper: not null } && Widths(range)?.Max() is null or < Math.Tau + Slack);
        return Array.ConvertAll(parts, part => !part.IsCircular ? part : fits ? part.OnTurnFrom(Origin()) : part.Unrolled());

        Expr Origin() => others.Length == 0 ? range.Lower! : (range.Lower! + range.Upper!) / 2 - Math.PI;
    }

    public override string ToString() => inner.ToString();

    internal override Distribution OnTurnFrom(Expr other) => new TurnedDistribution(inner, other);

    internal override Expr LogDensityInSupport(Expr x) => inner.LogDensityInSupport(x);

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs)
    {
        double angle = inner.DrawNumber(random, inputs[..^1]);
        return angle - (Math.Tau * Math.Floor((angle - inputs[^1]) / Math.Tau));
    }

    private protected override Expr LogTail(Expr x, bool upper)
    {
        Expr end = origin + Math.Tau, at = Min(Max(x, origin), end);
        return upper ? LogArc(at, end) : LogArc(origin, at);
    }

    private static double[]? Widths(Support range) =>
        range is { Lower.IsData: true, Upper.IsData: true } ? (range.Upper - range.Lower).Evaluate() : null;

    // The part before the inner distribution's seam, and the part after it.
    private Expr LogArc(Expr from, Expr to)
    {
        Expr shift = Math.Tau * Terms.Seam(Floor((from - inner.Extent.Lower!) / Math.Tau));
        return LogSumExp(inner.LogMass(from - shift, to - shift), inner.LogMass(null, to - shift - Math.Tau));
    }
}
