using Inference.Graph;

namespace Inference;

/// <summary>The functions of the model language. Those of one number apply to each element of a vector or matrix.</summary>
public static partial class Fn
{
    /// <summary>e to the power x.</summary>
    public static Expr Exp(Expr x) => Expr.Apply(Functions.Exp, x);

    /// <summary>exp(x) - 1, accurate near 0.</summary>
    public static Expr Expm1(Expr x) => Expr.Apply(Functions.Expm1, x);

    /// <summary>The natural logarithm. That of an exponential or an inverse logit is taken by algebra, so it cannot underflow.</summary>
    public static Expr Log(Expr x) =>
        NodeOf(x).Length > 1 ? Expr.Apply(Functions.Log, x) : x.Derived(Functions.Log, static (log, x) => Expr.Apply(log, x))!;

    /// <summary>The logarithm to base 10.</summary>
    public static Expr Log10(Expr x) => Log(x) / Math.Log(10);

    /// <summary>log(1 + x), accurate near 0.</summary>
    public static Expr Log1p(Expr x) => Expr.Apply(Functions.Log1p, x);

    /// <summary>log(1 - x), accurate near 0.</summary>
    public static Expr Log1m(Expr x) => Log1p(-x);

    /// <summary>log(1 + exp(x)), also called softplus.</summary>
    public static Expr Log1pExp(Expr x) => Expr.Apply(Functions.Log1pExp, x);

    /// <summary>log(1 - exp(x)), for x at most 0.</summary>
    public static Expr Log1mExp(Expr x) => Expr.Apply(Functions.Log1mExp, x);

    /// <summary>log(exp(a) + exp(b)), element by element.</summary>
    public static Expr LogSumExp(Expr a, Expr b) => Expr.Apply(Functions.LogAddExp, a, b);

    /// <summary>1 / (1 + exp(-x)).</summary>
    public static Expr InvLogit(Expr x) => Expr.Apply(Functions.InvLogit, x);

    /// <summary>log(p / (1 - p)).</summary>
    public static Expr Logit(Expr p) => NodeOf(p).Is(Functions.InvLogit) ? new(p.Node[0]) : Log(p) - Log1m(p);

    /// <summary>The square root. An element that a 0 in an array of data holds at 0 adds nothing to the gradient.</summary>
    public static Expr Sqrt(Expr x) => Expr.Apply(Functions.Sqrt, x);

    /// <summary>x times x.</summary>
    public static Expr Square(Expr x) => Expr.Apply(Functions.Square, x);

    /// <summary>x to a power. The slopes are right at x = 0 too, and where a 0 in the data holds x there.</summary>
    public static Expr Pow(Expr x, Expr exponent) => Expr.Apply(Functions.Pow, x, exponent);

    /// <summary>The absolute value.</summary>
    public static Expr Abs(Expr x) => Expr.Apply(Functions.Abs, x);

    /// <summary>The greatest whole number that is at most x. Its slope is 0.</summary>
    public static Expr Floor(Expr x) => Expr.Apply(Functions.Floor, x);

    /// <summary>The least whole number that is at least x. Its slope is 0.</summary>
    public static Expr Ceiling(Expr x) => 0 - Floor(-x);

    /// <summary>The greater of two values, element by element.</summary>
    public static Expr Max(Expr a, Expr b) => Expr.Apply(Functions.Max, a, b);

    /// <summary>The lesser of two values, element by element.</summary>
    public static Expr Min(Expr a, Expr b) => Expr.Apply(Functions.Min, a, b);

    /// <summary>The sine of an angle in radians.</summary>
    public static Expr Sin(Expr x) => Expr.Apply(Functions.Sin, x);

    /// <summary>The cosine of an angle in radians.</summary>
    public static Expr Cos(Expr x) => Expr.Apply(Functions.Cos, x);

    /// <summary>The arc tangent, in radians.</summary>
    public static Expr Atan(Expr x) => Expr.Apply(Functions.Atan, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Expr Tanh(Expr x) => Expr.Apply(Functions.Tanh, x);

    /// <summary>The logarithm of the gamma function, for x above 0.</summary>
    public static Expr LogGamma(Expr x) => Expr.Apply(Functions.LogGamma, x);

    /// <summary>The derivative of <see cref="LogGamma"/>, for x above 0.</summary>
    public static Expr Digamma(Expr x) => Expr.Apply(Functions.Digamma, x);

    /// <summary>1 where the two are equal, else 0. C#'s own == compares the expressions, not their values.</summary>
    public static Expr Equal(Expr a, Expr b) => Expr.Apply(Functions.Equal, a, b);

    /// <summary>
    /// One value where the condition is not 0 and another where it is. The one not taken may be NaN: it has no effect on the gradient.
    /// </summary>
    public static Expr Where(Expr condition, Expr whenTrue, Expr whenFalse) => Expr.Apply(Functions.Where, condition, whenTrue, whenFalse);

    /// <summary>
    /// A term to add to a log density: 0 if every element of the condition is 0. Otherwise it is minus infinity, and the sampler counts
    /// the rejected proposal under this reason.
    /// </summary>
    public static Expr RejectIf(Expr condition, string reason)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        return new(new Node(new Rejection(reason), Shape.Scalar, NodeOf(condition)));
    }

    /// <summary>a b, but 0 where a is 0, whatever b is.</summary>
    internal static Expr MultiplyUnlessZero(Expr a, Expr b) => Expr.Apply(Functions.MultiplyUnlessZero, a, b);

    /// <summary>
    /// A term to add to a log density: 0 where the condition holds, else minus infinity. It costs nothing if that can be proved.
    /// </summary>
    internal static Expr Require(Expr condition) => Expr.Apply(Functions.Require, condition);

    internal static Expr StopGradient(Expr x) => Expr.Apply(Functions.StopGradient, x);
}
