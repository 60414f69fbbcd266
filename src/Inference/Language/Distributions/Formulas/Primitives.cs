using Inference.Graph;
using Inference.Numerics;

namespace Inference;

/// <summary>The special functions that distributions put into the graph, each with its partial derivatives.</summary>
internal static class Primitives
{
    private static readonly Elementwise s_digammaDifference = new("DigammaDifference", Special.DigammaDifference);

    public static Elementwise StirlingError { get; } =
        WithPartials(new("StirlingError", Special.StirlingError), (x, _, _, _) => Special.StirlingErrorSlope(x))
            .OnArrays(x => Terms.StirlingError(x[0]));

    /// <summary>The second argument is a count or a constant, and has no slope.</summary>
    public static Elementwise LogRisingExcess { get; } =
        WithPartials(new("LogRisingExcess", Special.LogRisingExcess), (x, n, _, _) => Special.LogRisingExcessSlope(x, n))
            .OnArrays(x => Terms.LogRisingExcess(x[0], x[1]));

    public static Elementwise LogBeta { get; } =
        new("LogBeta", Special.LogBeta) { Partial = (n, i) => -s_digammaDifference.Of(n[i], n[1 - i]) };

    public static Elementwise LogChoose { get; } = new("LogChoose", Special.LogChoose)
    {
        Partial = (n, i) =>
            i == 0 ? s_digammaDifference.Of(n[0] - n[1] + 1, n[1]) : Functions.Digamma.Of(n[0] - n[1] + 1) - Functions.Digamma.Of(n[1] + 1),
    };

    public static Elementwise CircularNormaliser { get; } =
        WithPartials(
            new("CircularNormaliser", x => CircularNormal.LogNormaliser(x).Value), (x, _, _, _) => CircularNormal.LogNormaliser(x).Slope);

    /// <summary>Of z.</summary>
    public static Elementwise NormalTail { get; } =
        Tail("NormalTail", (z, _, _, _) => StandardNormal.LowerTail(z), point: 0).OnArrays(z => Terms.LogNormalCdf(z[0]));

    /// <summary>Of the logit of a probability p. The slope is p (1 - p) over the density.</summary>
    public static Elementwise NormalQuantile { get; } = new(
        "NormalQuantile", logit => double.IsFinite(logit) ? StandardNormal.Quantile(logit) : logit)
    {
        Partial = (n, _) => Functions.Exp.Of(
            (0.5 * Functions.Square.Of(n)) + Special.LogSqrtTwoPi - Functions.Log1pExp.Of(n[0]) - Functions.Log1pExp.Of(-n[0])),
    };

    /// <summary>Of z and the skew.</summary>
    public static Elementwise SkewNormalTail { get; } =
        Tail("SkewNormalTail", (z, skew, _, _) => StandardNormal.SkewLowerTail(z, skew), point: 0, a: 1);

    /// <summary>Of t and the degrees of freedom.</summary>
    public static Elementwise StudentTail { get; } = Tail("StudentTail", (t, df, _, _) => StandardStudent.LowerTail(t, df), point: 0, a: 1);

    /// <summary>Of the angle and the concentration.</summary>
    public static Elementwise CircularTail { get; } =
        Tail("CircularTail", (angle, kappa, _, _) => CircularNormal.LowerTail(angle, kappa), point: 0, a: 1);

    private static Elementwise GammaTail { get; } =
        Tail("GammaTail", (shape, x, logX, upper) => IncompleteGamma.Tail(shape, x, logX, upper != 0), point: 2, a: 0);

    private static Elementwise BetaTail { get; } =
        Tail("BetaTail", (a, b, logit, upper) => IncompleteBeta.Tail(a, b, logit, upper != 0), point: 2, a: 0, b: 1);

    /// <summary>A log tail of Gamma(shape, 1) at x, whose slope comes through the logarithm.</summary>
    public static Expr LogGammaTail(Expr shape, Expr x, Expr logX, bool upper) => Expr.Apply(GammaTail, shape, x, logX, upper ? 1 : 0);

    /// <summary>A log tail of Beta(a, b) at the point with this logit.</summary>
    public static Expr LogBetaTail(Expr a, Expr b, Expr logit, bool upper) => Expr.Apply(BetaTail, a, b, logit, upper ? 1 : 0);

    /// <summary>The lower tail, of the count, the trials, a and b. A model that has no use for it never makes it.</summary>
    public static Elementwise BetaBinomialTail => field ??= Tail("BetaBinomialTail", CountTails.BetaBinomial, point: -1, a: 2, b: 3);

    /// <summary>The lower tail, of the count, the draws, and the marked and the unmarked items.</summary>
    public static Elementwise HypergeometricTail => field ??= new("HypergeometricTail", CountTails.Hypergeometric);

    /// <summary>The form that an array would have been given, for the scalars of a loop that have become one.</summary>
    private static Elementwise OnArrays(this Elementwise function, Func<Expr[], Expr> form) =>
        ArrayForms.Add(function, arguments => form(Array.ConvertAll(arguments, argument => new Expr(argument))).Node);

    private static Elementwise WithPartials(Elementwise function, Func<double, double, double, double, double> byFirst)
    {
        var slope = new Elementwise(function.Name + "Slope", byFirst);
        return function with { Partial = (node, i) => i == 0 ? slope.Of(node.Arguments) : null };
    }

    // A tail is flat at the ends, where its point may be infinite, so adjoints are routed: a slope of 0 then hides what lies beneath.
    private static Elementwise Tail(string name, Func<double, double, double, double, LogTail> tail, int point, int a = -1, int b = -1)
    {
        Elementwise byPoint = new(name + "ByPoint", (w, x, y, z) => tail(w, x, y, z).ByPoint);
        Elementwise byA = new(name + "ByA", (w, x, y, z) => tail(w, x, y, z).ByA);
        Elementwise byB = new(name + "ByB", (w, x, y, z) => tail(w, x, y, z).ByB);
        Dictionary<int, Elementwise> slopes = new() { [b] = byB, [a] = byA, [point] = byPoint };
        return new(name, (w, x, y, z) => tail(w, x, y, z).Value)
        {
            Route = (node, adjoint, i) => slopes.TryGetValue(i, out Elementwise? slope)
                ? Functions.MultiplyUnlessZero.Of(adjoint, slope.Of(node.Arguments))
                : null,
        };
    }
}
