using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>Student's t distribution, by its degrees of freedom, location and scale.</summary>
    public static Distribution StudentT(Expr df, Expr location, Expr scale) =>
        new StudentTDistribution(
            nameof(StudentT), Argument.Positive("df", df), Argument.Real("location", location), Argument.Positive("scale", scale));

    /// <summary>The Cauchy distribution, which is Student's t with one degree of freedom.</summary>
    public static Distribution Cauchy(Expr location, Expr scale) =>
        new StudentTDistribution(
            nameof(Cauchy), Argument.Positive("df", 1), Argument.Real("location", location), Argument.Positive("scale", scale));

    private sealed class StudentTDistribution(string name, Argument df, Argument location, Argument scale)
        : LocationScaleDistribution(name, location, scale, df, name == nameof(Cauchy) ? [location, scale] : [df, location, scale])
    {
        protected override Expr StandardLogDensity(Expr z) =>
            Terms.LogRisingExcess(Form / 2, 0.5) - Special.LogSqrtTwoPi - (Form + 1) / 2 * Terms.Log1pSquare(z * (1 / Sqrt(Form)));

        protected override Expr StandardLogTail(Expr z, bool upper) => Expr.Apply(Primitives.StudentTail, upper ? -z : z, Form);

        protected override double StandardQuantile(double form, double logit) => StandardStudent.Quantile(form, logit);

        protected override double StandardDraw(RandomStream random, double form) => random.NextNormal() * random.NextStudentScale(form);
    }
}
