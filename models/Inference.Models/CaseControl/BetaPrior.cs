using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>The beta distribution that has given 2.5% and 97.5% points.</summary>
internal sealed record BetaPrior(double A, double B)
{
    /// <summary>What an upper end of 1 is read as: no beta distribution has its 97.5% point at 1.</summary>
    public const double HighestAccuracy = 0.99;

    private const double Tail = 0.025;

    public static BetaPrior Uniform { get; } = new(1, 1);

    /// <summary>What counts from a validation study make of a uniform prior.</summary>
    public static BetaPrior OfCounts(int correct, int total) => new(correct + 1, total - correct + 1);

    /// <summary>The prior of λ / (1 + λ), for a range of the odds ratio λ.</summary>
    public static BetaPrior OfOddsRatio(PriorRange? range, string what = "The odds-ratio prior")
    {
        if (range is null)
        {
            return Uniform;
        }

        Require.That(range is { Counts: null, IsFixed: false }, $"{what} is {range}, but it must be a range.");
        CheckOrder(range, what);
        return range.Lower > 0 && double.IsFinite(range.Upper)
            ? FromTails(range.Lower / (1 + range.Lower), 1 / (1 + range.Upper), range, what)
            : throw new InputException(
                $"{what} is {range}, but an odds ratio is finite and above 0. Give it as it is, not as a logarithm.");
    }

    /// <summary>The prior of a sensitivity or a specificity.</summary>
    public static BetaPrior OfAccuracy(PriorRange range, string name)
    {
        string what = $"The {name} prior";
        CheckOrder(range, what);
        if (range.Lower <= 0 || range.Upper > 1)
        {
            throw new InputException($"{what} is {range}, but a {name} is above 0 and at most 1. Write 80% as 0.8.");
        }

        PriorRange used = AsUsed(range);
        return used.Lower < used.Upper
            ? FromTails(used.Lower, 1 - used.Upper, range, what)
            : throw new InputException(
                Invariant($"{what} is {range}, and an upper end of 1 is read as {HighestAccuracy}. Give one just below 1, ")
                + "such as 0.9999.");
    }

    public static PriorRange AsUsed(PriorRange accuracy) => accuracy.Upper == 1 ? new(accuracy.Lower, HighestAccuracy) : accuracy;

    /// <summary>The log density of x = logit p, with its Jacobian.</summary>
    public Expr LogDensityOfLogit(Expr x) => (A * x) - ((A + B) * Fn.Log1pExp(x)) - SpecialFunctions.BetaLn(A, B);

    /// <summary>The logit of a quantile, which keeps its digits at both ends.</summary>
    public double LogitOfQuantile(double probability)
    {
        double Below(double x) => x < 0 ? Cdf(A, B, SpecialFunctions.Logistic(x)) : 1 - Cdf(B, A, SpecialFunctions.Logistic(-x));
        return Root(x => Below(x) - probability, 700);
    }

    private static void CheckOrder(PriorRange range, string what)
    {
        if (!(range.Lower < range.Upper))
        {
            throw new InputException($"{what} is {range}, but its lower end must come first and be below its upper end.");
        }
    }

    // For each a, one b puts the lower tail right; the upper tail then shrinks as a grows.
    private static BetaPrior FromTails(double lower, double oneMinusUpper, PriorRange range, string what)
    {
        const double WidestLogShape = 17;
        double ShapeB(double a) => Math.Exp(Root(logB => Cdf(a, Math.Exp(logB), lower) - Tail, WidestLogShape));
        double UpperTail(double a) => Cdf(ShapeB(a), a, oneMinusUpper);

        // A normal approximation brackets a from above, and keeps the search from shapes that need an impossible b.
        double width = Math.Log((1 - oneMinusUpper) / oneMinusUpper) - Math.Log(lower / (1 - lower));
        double mostA = Math.Min(WidestLogShape, Math.Log(2 + (32 / (width * width * oneMinusUpper))));
        double a = Math.Exp(Root(logA => Tail - UpperTail(Math.Exp(logA)), -WidestLogShape, mostA)), b = ShapeB(a);
        return Math.Abs(Cdf(a, b, lower) - Tail) < 1e-6 && Math.Abs(Cdf(b, a, oneMinusUpper) - Tail) < 1e-6
            ? new BetaPrior(a, b)
            : throw new InputException(
                $"{what} is {range}, which is too narrow or too extreme for a beta distribution. Give a plainer range.");
    }

    private static double Cdf(double a, double b, double x) => SpecialFunctions.BetaRegularized(a, b, x);

    private static double Root(Func<double, double> rising, double bound) => Root(rising, -bound, bound);

    // The root of a rising function, or the end of the interval beyond which it lies.
    private static double Root(Func<double, double> rising, double from, double to)
    {
        if (rising(from) >= 0 || rising(to) <= 0)
        {
            return rising(from) >= 0 ? from : to;
        }

        Brent.TryFindRoot(rising, from, to, accuracy: 1e-12, maxIterations: 200, out double root);
        return root;
    }
}
