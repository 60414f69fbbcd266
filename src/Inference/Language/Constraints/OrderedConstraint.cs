using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>An increasing vector between scalar bounds, either of which may be absent. The free numbers are logs of gaps.</summary>
internal sealed class OrderedConstraint(Expr? lower, Expr? upper) : Constraint
{
    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        // With no upper bound the first element takes the lower one, and the gaps stay in sight of the compiler.
        (Expr first, Expr firstJacobian) = Between(upper is null ? lower : null, null).Constrain(free[0], Shape.Scalar);
        Expr increasing = CumulativeSum(Concat(first, Exp(free[1..]))), logJacobian = firstJacobian + Sum(free[1..]);
        if (upper is null)
        {
            return (increasing, logJacobian);
        }

        (Expr value, Expr boundsJacobian) = Between(lower, upper).Constrain(lower is null ? -increasing : increasing, shape);
        return (value, logJacobian + Sum(boundsJacobian));
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        double[] unbounded = Between(lower, upper).Unconstrain(value, shape, evaluate);
        double[] increasing = upper is null ? value : Array.ConvertAll(unbounded, x => lower is null ? -x : x);
        double first = upper is null ? unbounded[0] : increasing[0];
        return [first, .. increasing.Zip(increasing[1..], (before, after) => Math.Log(after - before))];
    }
}
