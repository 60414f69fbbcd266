using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// The log densities that are built on the gamma function. The textbook form subtracts terms of size n log n, so it is used only
/// where counts and shapes are known to be moderate; it is the faster, and collapses to sufficient statistics. Elsewhere Loader's
/// saddle-point form takes over, whose terms are no larger than the result. Both are exact.
/// </summary>
internal static class Densities
{
    /// <summary>Up to here the textbook forms keep ten digits.</summary>
    private const double Moderate = 1e4;

    public static Expr Gamma(Expr x, Expr logX, Expr shape, Expr rate) => IsModerate(shape)
        ? shape * Log(rate) - LogGamma(shape) + (shape - 1) * logX - rate * x
        : GammaKernel(shape, logX + Log(rate / shape)) - logX;

    public static Expr Beta(Expr x, Expr a, Expr b)
    {
        Expr logX = Log(x), logY = Log1m(x);
        return IsModerate(a) || IsModerate(b)
            ? (a - 1) * logX + (b - 1) * logY - LogBeta(a, b)
            : BetaKernel(a, b, logX, logY) - logX - logY;
    }

    public static Expr Dirichlet(Expr x, Expr concentration)
    {
        Expr total = Rows.Sums(concentration), each = Rows.Like(concentration, x);
        if (IsModerate(concentration))
        {
            return LogGamma(total) - Rows.Sums(LogGamma(concentration)) + Rows.Sums(MultiplyUnlessZero(each - 1, Log(x)));
        }

        // Independent gammas, given their sum.
        Expr rate = Rows.Along(total, Rows.Width(x.Shape)), inside = GammaKernel(each, Log(x) + Log(rate / each)) - Log(x);
        Expr terms = Where(Equal(Log(x), double.NegativeInfinity), Terms.PowerAtZero(each, Log(rate)), inside);
        return Rows.Sums(terms) - GammaKernel(total, 0);
    }

    public static Expr Poisson(Expr count, Expr rate) => IsModerate(count)
        ? MultiplyUnlessZero(count, Log(rate)) - rate - LogGamma(count + 1)
        : Where(Equal(count, 0), -rate, GammaKernel(count, Log(rate / Max(count, 1))) - Log(count));

    public static Expr Binomial(Expr count, Expr trials, Expr p)
    {
        Expr failures = trials - count, logP = Log(p), logQ = Log1m(p);
        Expr powers = MultiplyUnlessZero(count, logP) + MultiplyUnlessZero(failures, logQ);
        return IsModerate(count) || IsModerate(trials) || IsModerate(failures)
            ? LogChoose(trials, count) + powers
            : Where(Equal(count * failures, 0), powers, BetaKernel(count, failures, logP, logQ) + Log(1 / count + 1 / failures));
    }

    public static Expr NegativeBinomial(Expr count, Expr mean, Expr dispersion)
    {
        // log(1 + mean / dispersion): from the log of the mean where that is what was given, since the mean may overflow.
        Expr logOdds = Log(mean) - Log(dispersion);
        Expr spread = mean.Node.Is(Functions.Exp) ? Log1pExp(logOdds) : Log1p(mean / dispersion);
        return IsModerate(count)
            ? Terms.LogRisingExcess(dispersion, count) + MultiplyUnlessZero(count, Log(mean)) - (count + dispersion) * spread
                - LogGamma(count + 1)
            : Where(Equal(count, 0), -dispersion * spread, BetaKernel(count, dispersion, -Log1pExp(-logOdds), -spread) - Log(count));
    }

    public static Expr Multinomial(Expr counts, Expr p)
    {
        Expr total = Rows.Sums(counts), each = Rows.Like(p, counts);

        // The second form is that of independent Poisson counts, given their sum.
        return IsModerate(total)
            ? LogGamma(total + 1) + Rows.Sums(MultiplyUnlessZero(counts, Log(each)) - LogGamma(counts + 1))
            : Rows.Sums(Poisson(counts, Rows.Along(Max(total, 1), Rows.Width(counts.Shape)) * each)) - Poisson(total, Max(total, 1));
    }

    private static bool IsModerate(Expr x) => (x.IsData ? Interval.Of(Support.ValuesOf(x)) : x.Node.Range).Upper <= Moderate;

    /// <summary>The log density of log y, where y is Gamma(shape, 1), from log(y / shape).</summary>
    private static Expr GammaKernel(Expr shape, Expr logRelative) =>
        0.5 * Log(shape) - Special.LogSqrtTwoPi - Terms.StirlingError(shape) - Deviance(shape, logRelative);

    /// <summary>a log x + b log y - log B(a, b), where x + y = 1.</summary>
    private static Expr BetaKernel(Expr a, Expr b, Expr logX, Expr logY)
    {
        Expr peak = -0.5 * Log(1 / a + 1 / b) - Special.LogSqrtTwoPi + Terms.StirlingError(a + b) - Terms.StirlingError(a)
            - Terms.StirlingError(b);
        return peak - Deviance(a, logX + Log1p(b / a)) - Deviance(b, logY + Log1p(a / b));
    }

    /// <summary>count log(count / mean) + mean - count, from log(mean / count).</summary>
    /// <remarks>
    /// The difference is never negative. Saying so keeps the compiler from summing its two parts apart, which would cancel.
    /// </remarks>
    private static Expr Deviance(Expr count, Expr logRelative) => count * Max(Expm1(logRelative) - logRelative, 0);
}
