using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>The size of a value from Student's t distribution with location 0.</summary>
    public static Distribution HalfStudentT(Expr df, Expr scale) =>
        new HalfStudentTDistribution(nameof(HalfStudentT), df, scale, [Argument.Positive("df", df), Argument.Positive("scale", scale)]);

    /// <summary>The size of a Cauchy value with location 0.</summary>
    public static Distribution HalfCauchy(Expr scale) =>
        new HalfStudentTDistribution(nameof(HalfCauchy), 1, scale, [Argument.Positive("scale", scale)]);

    private sealed class HalfStudentTDistribution(string name, Expr df, Expr scale, Argument[] signature) : Distribution(name, signature)
    {
        internal override Support Support => Support.NonNegative;

        internal override Argument[] DrawInputs => [Argument.Positive("df", df), Argument.Positive("scale", scale)];

        internal override bool HasQuantile => true;

        internal override Expr LogDensityInSupport(Expr x) => Special.LogTwo + StudentT(df, 0, scale).LogDensityInSupport(x);

        internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
            inputs[1] * StandardStudent.SizeQuantile(inputs[0], logit);

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
            inputs[1] * Math.Abs(random.NextNormal()) * random.NextStudentScale(inputs[0]);

        private protected override Expr LogTail(Expr x, bool upper) =>
            Primitives.LogBetaTail(0.5, df / 2, 2 * (Log(x) - Log(scale)) - Log(df), upper);
    }
}
