using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The von Mises distribution of an angle in radians.</summary>
    /// <remarks>
    /// The density repeats every 2π, so data may be any angle. Parameters, draws and the CDF keep within π of the mean. Two limits
    /// mark an arc, which may lie anywhere on the circle.
    /// </remarks>
    public static Distribution VonMises(Expr mean, Expr concentration) => new VonMisesDistribution(mean, concentration);

    private sealed class VonMisesDistribution(Expr mean, Expr concentration)
        : Distribution(nameof(VonMises), Argument.Real("mean", mean), new("concentration", concentration, Support.NonNegative))
    {
        internal override Support Extent => field ??= new(mean - Math.PI, mean + Math.PI);

        internal override bool IsCircular => true;

        internal override bool HasQuantile => true;

        // cos t - 1 = -2 sin²(t / 2), which keeps its digits near the mean.
        internal override Expr LogDensityInSupport(Expr x) =>
            -2 * concentration * Square(Sin((x - mean) / 2)) - Expr.Apply(Primitives.CircularNormaliser, concentration);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double kappa = inputs[1], start = Math.Max(-3, StandardNormal.Quantile(-Math.Abs(logit)) / Math.Sqrt(1 + kappa));
            double below = double.IsInfinity(logit) ? -Math.PI
                : TailInverse.Solve((angle, _) => CircularNormal.LowerTail(angle, kappa), -Math.Abs(logit), start, -Math.PI, 0.1);
            return inputs[0] + Math.CopySign(below, logit);
        }

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => inputs[0] + random.NextVonMises(inputs[1]);

        private protected override Expr LogTail(Expr x, bool upper) =>
            Expr.Apply(Primitives.CircularTail, upper ? mean - x : x - mean, concentration);
    }
}
