using Inference.Common;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The number of failures before the first success, in trials with probability p.</summary>
    public static Distribution Geometric(Expr p) => new GeometricDistribution(p);

    private sealed class GeometricDistribution(Expr p)
        : Distribution(nameof(Geometric), Argument.Probability("p", p), Argument.Condition("p", p, Support.Positive))
    {
        internal override Support Support => Support.Count;

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Log(p) + MultiplyUnlessZero(x, Log1m(p));

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            double trials = -Special.Log1pExp(logit) / NearOne.Log1p(-inputs[0]);
            return trials > 1 ? Math.Ceiling(double.IsFinite(trials) ? trials - Math.Min(1e-13 * trials, 1e-6) : trials) - 1 : 0;
        }

        private protected override Expr LogTail(Expr x, bool upper) => upper ? (x + 1) * Log1m(p) : Log1mExp((x + 1) * Log1m(p));
    }
}
