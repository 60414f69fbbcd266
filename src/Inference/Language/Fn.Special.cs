namespace Inference;

// Special functions of probability.
public static partial class Fn
{
    /// <summary>The logarithm of the beta function, accurate for huge arguments too.</summary>
    public static Expr LogBeta(Expr a, Expr b) => Expr.Apply(Primitives.LogBeta, a, b);

    /// <summary>The logarithm of the binomial coefficient n choose k.</summary>
    public static Expr LogChoose(Expr n, Expr k) => Expr.Apply(Primitives.LogChoose, n, k);

    /// <summary>
    /// The standard normal CDF, the inverse of the probit link. Its logarithm and that of its complement hold in the far tails.
    /// </summary>
    public static Expr NormalCdf(Expr x) => InvLogit(Terms.LogNormalCdf(x) - Terms.LogNormalCdf(-x));

    /// <summary>The standard normal quantile: the probit link, and the inverse of <see cref="NormalCdf"/>.</summary>
    public static Expr NormalQuantile(Expr p) => Expr.Apply(Primitives.NormalQuantile, Logit(p));
}
