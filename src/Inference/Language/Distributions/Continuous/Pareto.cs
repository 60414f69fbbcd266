using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The Pareto distribution, whose survival function is (minimum / x)^shape from the minimum up.</summary>
    public static Distribution Pareto(Expr minimum, Expr shape) => new ParetoDistribution(minimum, shape);

    private sealed class ParetoDistribution(Expr minimum, Expr shape)
        : Distribution(nameof(Pareto), Argument.Positive("minimum", minimum), Argument.Positive("shape", shape))
    {
        internal override Support Support => field ??= new(minimum);

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Log(shape) - Log(minimum) - (shape + 1) * LogRatio(x);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            inputs[0] * Math.Exp(Special.Log1pExp(logit) / inputs[1]);

        private protected override Expr LogTail(Expr x, bool upper) => upper ? -shape * LogRatio(x) : Log1mExp(-shape * LogRatio(x));

        private Expr LogRatio(Expr x) => Where(Terms.Seam(x > 2 * minimum), Log(x) - Log(minimum), Log1p((x - minimum) / minimum));
    }
}
