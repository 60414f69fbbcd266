using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// Positive shares that sum to 1, in a vector or in each row of a matrix, by breaking a stick on the log scale. Under a Dirichlet
/// distribution the free numbers are independent, and at 0 the shares are equal.
/// </summary>
internal sealed class SimplexConstraint : Constraint
{
    public override Shape FreeShape(Shape shape) => Rows.WithWidth(shape, Rows.Width(shape) - 1);

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        int breaks = Rows.Width(shape) - 1;
        Expr logit = free - Rows.Like(Enumerable.Range(0, breaks).Select(k => Math.Log(breaks - k)).ToArray(), free);
        Expr logLeft = Rows.Pad(Rows.RunningSums(-Log1pExp(logit)), 0, atEnd: false);
        Expr logShares = logLeft + Rows.Pad(-Log1pExp(-logit), 0, atEnd: true);
        return (Exp(logShares), logShares);
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate) =>
        [.. value.Chunk(Rows.Width(shape)).SelectMany(UnconstrainRow)];

    private static double[] UnconstrainRow(double[] shares)
    {
        double[] free = new double[shares.Length - 1];
        double later = IsAbout(shares.Sum(), 1) ? shares[^1] : double.NaN;
        for (int k = free.Length - 1; k >= 0; later += shares[k--])
        {
            free[k] = Math.Log(shares[k]) - Math.Log(later) + Math.Log(free.Length - k);
        }

        return free;
    }
}
