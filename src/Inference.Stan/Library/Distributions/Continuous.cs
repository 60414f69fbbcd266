using Inference.Common;
using static Inference.Dist;
using static Inference.Fn;
using static Inference.Stan.Library.Domain;

namespace Inference.Stan.Library.Distributions;

/// <summary>The distributions of single real numbers.</summary>
internal static class Continuous
{
    private static readonly (string, Domain) Any = ("value", Number), AboveZero = ("value", NonNegative), Unit = ("value", Probability);
    private static readonly (string, Domain) Location = ("location", Finite), Scale = ("scale", Positive), Shape = ("shape", Positive);
    private static readonly (string, Domain) Rate = ("rate", Positive), Freedom = ("degrees of freedom", Positive);

    public static void AddTo(FunctionTable t)
    {
        Univariate normal =
            t.Add(new("normal", [Any, Location, Scale], x => Normal(x[0], x[1])) { Variate = (r, x) => x[0] + (x[1] * r.NextNormal()) });
        t.AddRegression("normal_id_glm", normal, "real|vector", ", real|vector");
        t.Add(new("std_normal", [Any], _ => Normal(0, 1)) { Variate = (r, _) => r.NextNormal() });
        t.Add(new("student_t", [Any, Freedom, Location, Scale], x => StudentT(x[0], x[1], x[2])));
        t.Add(new("cauchy", [Any, Location, Scale], x => Cauchy(x[0], x[1])));
        t.Add(new("double_exponential", [Any, Location, Scale], x => Laplace(x[0], x[1])));
        t.Add(new("logistic", [Any, Location, Scale], x => Logistic(x[0], x[1])));
        t.Add(new("gumbel", [Any, Location, Scale], x => Gumbel(x[0], x[1])));
        t.Add(new("skew_normal", [Any, Location, Scale, ("shape", Finite)], x => SkewNormal(x[0], x[1], x[2])));
        t.Add(new(
            "lognormal",
            [AboveZero, Location, Scale],
            x => LogNormal(x[0], x[1]))
        { Variate = (r, x) => Math.Exp(x[0] + (x[1] * r.NextNormal())) });
        t.Add(new("chi_square", [AboveZero, Freedom], x => ChiSquare(x[0])));
        t.Add(new("inv_chi_square", [Any, Freedom], x => InverseGamma(0.5 * x[0], 0.5)));
        t.Add(new(
            "scaled_inv_chi_square",
            [Any, Freedom, Scale],
            x => InverseGamma(0.5 * x[0], 0.5 * x[0] * Square(x[1])))
        { IsUnchecked = true });
        t.Add(new("exponential", [AboveZero, Rate], x => Exponential(x[0])) { Variate = (r, x) => Waiting(r) / x[0] });
        t.Add(new("gamma", [AboveZero, Shape, Rate], x => Gamma(x[0], x[1])));
        t.Add(new("inv_gamma", [Any, Shape, Scale], x => InverseGamma(x[0], x[1])));
        t.Add(new("weibull", [AboveZero, Shape, Scale], x => Weibull(x[0], x[1])));
        t.Add(new("rayleigh", [AboveZero, Scale], x => Weibull(2, Math.Sqrt(2) * x[0])));
        t.Add(new("pareto", [Any, ("minimum", Positive), Shape], x => Pareto(x[0], x[1])) { HasMovingSupport = true });
        t.Add(new("beta", [Unit, Shape, Shape], x => Beta(x[0], x[1])));
        t.Add(new("beta_proportion", [Unit, ("mean", Share), ("precision", Positive)], x => Beta(x[0] * x[1], (1 - x[0]) * x[1])));
        t.Add(new(
            "von_mises",
            [("value", Finite), Location, ("concentration", NonNegative)],
            x => VonMises(x[0], x[1]))
        { HasMovingSupport = true });
        t.Add(new("uniform", [Any, ("lower bound", Finite), ("upper bound", Finite)], x => Uniform(x[0], x[1]))
        {
            HasMovingSupport = true,
            EndsWithBounds = true,
            Variate = (r, x) => x[0] < x[1]
                ? double.Lerp(x[0], x[1], r.NextDouble())
                : throw Values.Fault.Rejection($"uniform_rng needs a lower bound below the upper one, but got {x[0]} and {x[1]}."),
        });
        AddFormulas(t);
        Diffusion.AddTo(t);
    }

    /// <summary>The distributions that the engine has no name for.</summary>
    private static void AddFormulas(FunctionTable t)
    {
        Add(t, "frechet", [("value", Positive), Shape, Scale], x => Custom(
            "frechet",
            y => Log(x[0] / y) + (x[0] * Log(x[1] / y)) - Pow(x[1] / y, x[0]),
            new() { Lower = 0, LogCdf = y => -Pow(x[1] / y, x[0]) }),
            (r, x) => x[1] * Math.Pow(Waiting(r), -1 / x[0]));
        Add(t, "loglogistic", [AboveZero, Scale, Shape], x => Custom(
            "loglogistic",
            y => Log(x[1] / y) - Log1pExp(x[1] * Log(y / x[0])) - Log1pExp(x[1] * Log(x[0] / y)),
            new() { Lower = 0, LogCdf = y => -Log1pExp(x[1] * Log(x[0] / y)), LogSurvival = y => -Log1pExp(x[1] * Log(y / x[0])) }),
            (r, x) => x[0] * Math.Pow(Waiting(r) / Waiting(r), 1 / x[1]));
        Add(t, "pareto_type_2", [Any, Location, Scale, Shape], x => Custom(
            "pareto_type_2",
            y => Log(x[2] / x[1]) - ((x[2] + 1) * Log1p((y - x[0]) / x[1])),
            new() { Lower = x[0], LogSurvival = y => -x[2] * Log1p((y - x[0]) / x[1]) }),
            (r, x) => x[0] + (x[1] * NearOne.Expm1(Waiting(r) / x[2])));
        Add(t, "exp_mod_normal", [Any, Location, Scale, Rate], x => ExponentiallyModifiedNormal(x[0], x[1], x[2]),
            (r, x) => x[0] + (x[1] * r.NextNormal()) + (Waiting(r) / x[2]));
        Add(t, "skew_double_exponential", [Any, Location, Scale, ("skewness", Probability)], x => SkewLaplace(x[0], x[1], x[2]),
            (r, x) => x[0] + (0.5 * x[1] * ((Waiting(r) / x[2]) - (Waiting(r) / (1 - x[2])))));
    }

    private static void Add(FunctionTable t, string name, (string, Domain)[] slots, Func<Expr[], Distribution> make, Variate draw) =>
        t.Add(new(name, slots, make) { Variate = draw, IsUnchecked = true, HasMovingSupport = true });

    private static double Waiting(RandomStream random) => -NearOne.Log1p(-random.NextDouble());

    private static Distribution ExponentiallyModifiedNormal(Expr mean, Expr sd, Expr rate)
    {
        return Custom("exp_mod_normal", y => Log(rate) + Delayed(y), new()
        {
            LogCdf = y => Normal(mean, sd).LogCdf(y) + Log1mExp(Delayed(y) - Normal(mean, sd).LogCdf(y)),
            LogSurvival = y => LogSumExp(Normal(mean, sd).LogSurvival(y), Delayed(y)),
        });

        // The log chance that the normal part is below y and the sum is above it.
        Expr Delayed(Expr y) => (rate * (mean - y)) + (0.5 * Square(rate * sd)) + Normal(0, 1).LogCdf(((y - mean) / sd) - (rate * sd));
    }

    private static Distribution SkewLaplace(Expr location, Expr scale, Expr skew)
    {
        return Custom("skew_double_exponential", y => Log(2 * skew * (1 - skew) / scale) + Decay(y), new()
        {
            LogCdf = y => Where(y < location, Log(skew) + Decay(y), Log1mExp(Log1m(skew) + Decay(y))),
            LogSurvival = y => Where(y < location, Log1mExp(Log(skew) + Decay(y)), Log1m(skew) + Decay(y)),
        });

        Expr Decay(Expr y) => -2 * (y - location) / scale * Where(y < location, skew - 1, skew);
    }
}
