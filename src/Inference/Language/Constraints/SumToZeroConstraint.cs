using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>A vector that sums to 0, in Helmert's orthonormal basis: distances are kept, so no element is favoured.</summary>
internal sealed class SumToZeroConstraint : Constraint
{
    public override Shape FreeShape(Shape shape) => Shape.Vector(shape.Length - 1);

    public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
    {
        // Basis vector k is 1 on each of the first k elements and -k on the next, over √(k (k + 1)).
        double[] k = [.. Enumerable.Range(1, free.Length).Select(i => (double)i)];
        Expr weights = free / Array.ConvertAll(k, each => Math.Sqrt(each * (each + 1)));
        int[] reversed = [.. Enumerable.Range(0, free.Length).Reverse()];
        return (Concat(CumulativeSum(weights[reversed])[reversed], 0) - Concat(0, k * weights), 0);
    }

    public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate)
    {
        double[] free = new double[value.Length - 1];
        double earlier = IsAbout(value.Sum() / (1 + value.Sum(Math.Abs)), 0) ? 0 : double.NaN;
        for (int k = 1; k < value.Length; k++)
        {
            earlier += value[k - 1];
            free[k - 1] = (earlier - k * value[k]) / Math.Sqrt(k * (k + 1.0));
        }

        return free;
    }
}
