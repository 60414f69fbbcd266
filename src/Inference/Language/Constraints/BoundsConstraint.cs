using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>A lower bound, an upper bound, both or neither, for each element. Bounds may depend on earlier unknowns.</summary>
internal sealed class BoundsConstraint(Expr? lower, Expr? upper) : Constraint
{
    public Expr? Lower => lower;

    public Expr? Upper => upper;

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape) => Map(free, lower, upper);

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        double[] lowers = lower is null ? [double.NegativeInfinity] : evaluate(lower);
        double[] uppers = upper is null ? [double.PositiveInfinity] : evaluate(upper);
        return [.. value.Select((x, i) => Free(x, lowers[i % lowers.Length], uppers[i % uppers.Length]))];

        static double Free(double x, double lower, double upper) => (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (true, true) => Math.Log(x - lower) - Math.Log(upper - x),
            (true, false) => Math.Log(x - lower),
            (false, true) => Math.Log(upper - x),
            _ => x,
        };
    }

    private static (Expr Value, Expr LogJacobian) Map(Expr free, Expr? lower, Expr? upper)
    {
        if (!IsPartlyInfinite(lower) && !IsPartlyInfinite(upper))
        {
            return MapFinite(free, lower, upper);
        }

        Expr noLower = lower is null ? 1 : Equal(lower, double.NegativeInfinity);
        Expr noUpper = upper is null ? 1 : Equal(upper, double.PositiveInfinity);
        var (both, above, below) = (MapFinite(free, lower, upper), MapFinite(free, lower, null), MapFinite(free, null, upper));
        return (
            Where(noLower, Where(noUpper, free, below.Value), Where(noUpper, above.Value, both.Value)),
            Where(noLower, Where(noUpper, 0, free), Where(noUpper, free, both.LogJacobian)));

        static bool IsPartlyInfinite(Expr? bound) => bound is { IsData: true } && Array.Exists(Support.ValuesOf(bound), double.IsInfinity);
    }

    private static (Expr Value, Expr LogJacobian) MapFinite(Expr free, Expr? lower, Expr? upper)
    {
        if (lower is null || upper is null)
        {
            return lower is not null ? (Shift(lower, Exp(free)), free) : upper is not null ? (upper - Exp(free), free) : (free, 0);
        }

        Expr logSlope = -Log1pExp(-free) - Log1pExp(free);
        return lower.Node.IsConstant(0) && upper.Node.IsConstant(1)
            ? (InvLogit(free), logSlope)
            : (Shift(lower, (upper - lower) * InvLogit(free)), Log(upper - lower) + logSlope);

        static Expr Shift(Expr lower, Expr step) => lower.Node.IsConstant(0) ? step : lower + step;
    }
}
