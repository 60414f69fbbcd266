using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The distribution of an ordered class, numbered from 0: P(class ≤ k) is InvLogit(cutPoints[k] - predictor).</summary>
    /// <param name="predictor">The linear predictor. A higher one favours higher classes.</param>
    /// <param name="cutPoints">An increasing vector, one shorter than the number of classes.</param>
    public static Distribution OrderedLogistic(Expr predictor, Expr cutPoints) => cutPoints is null or { Rank: 1, Length: > 0 }
        ? new OrderedLogisticDistribution(predictor, cutPoints ?? throw new ArgumentNullException(nameof(cutPoints)))
        : throw new ModelException($"OrderedLogistic needs cutPoints as a vector with at least one element, but got {cutPoints.Shape}.");

    private sealed class OrderedLogisticDistribution(Expr predictor, Expr cuts) : Distribution(
        nameof(OrderedLogistic),
        Argument.Real("predictor", predictor),
        new("cutPoints", cuts, Support.Real, 1),
        Argument.Condition("The gap after cutPoints", cuts[1..] - cuts[..^1], Support.Positive, 1))
    {
        internal override Support Support => field ??= new(0, cuts.Length) { IsDiscrete = true };

        internal override bool HasQuantile => true;

        // invlogit(b) - invlogit(a) = invlogit(b) invlogit(-a) (1 - exp(a - b)), and the gap b - a comes with its logarithm.
        internal override Expr LogDensityInSupport(Expr x)
        {
            Expr below = Rows.Pick(Concat(double.NegativeInfinity, cuts), x), above = Rows.Pick(Concat(cuts, double.PositiveInfinity), x);
            Expr gaps = Concat(0, Terms.LogRisk(Log(cuts[1..] - cuts[..^1])), 0);
            return Rows.Pick(gaps, x) - Log1pExp(below - predictor) - Log1pExp(predictor - above);
        }

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
        {
            int passed = 0;
            foreach (double cut in inputs[1..])
            {
                passed += cut - inputs[0] < logit ? 1 : 0;
            }

            return passed;
        }

        private protected override Expr LogTail(Expr x, bool upper) => -Log1pExp((upper ? 1 : -1) * (Rows.Pick(cuts, x) - predictor));
    }
}
