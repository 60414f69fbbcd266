using static Inference.Numerics.Special;

namespace Inference.Numerics;

/// <summary>The tails of Student's t. The ratio t² / df is the odds of a Beta(½, df / 2) variable.</summary>
internal static class StandardStudent
{
    public static LogTail LowerTail(double t, double df)
    {
        if (t == 0)
        {
            return new(-LogTwo, 2 * Math.Exp(LogRisingExcess(df / 2, 0.5) - LogSqrtTwoPi));
        }

        LogTail both = IncompleteBeta.Tail(0.5, df / 2, 2 * Math.Log(Math.Abs(t)) - Math.Log(df), upper: true);
        var outer = new LogTail(both.Value - LogTwo, 2 * both.ByPoint / t, both.ByB / 2 - both.ByPoint / df);
        return t < 0 ? outer : outer.Complement();
    }

    /// <summary>The point below which lies the probability with the given logit.</summary>
    public static double Quantile(double df, double logit)
    {
        // The odds of |t| falling short of the point are (exp |logit| - 1) / 2.
        double size = Math.Abs(logit);
        return Math.CopySign(SizeQuantile(df, size + Log1mExp(-size) - LogTwo), logit);
    }

    /// <summary>The same for |t|.</summary>
    public static double SizeQuantile(double df, double logit) =>
        Math.Exp(0.5 * (Math.Log(df) + IncompleteBeta.LogitQuantile(0.5, df / 2, logit)));

    /// <summary>The random factor that turns a standard normal variate into one of Student's t.</summary>
    public static double NextStudentScale(this RandomStream random, double df) =>
        Math.Exp(0.5 * (Math.Log(df / 2) - random.NextLogGamma(df / 2)));
}
