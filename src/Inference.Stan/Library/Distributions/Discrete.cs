using Inference.Stan.Values;
using static Inference.Dist;
using static Inference.Fn;
using static Inference.Stan.Library.Domain;

namespace Inference.Stan.Library.Distributions;

/// <summary>The distributions of single integers, and the regressions on them.</summary>
internal static class Discrete
{
    private static readonly (string, Domain) Outcome = ("value", Bit), Counted = ("value", Count), Trials = ("number of trials", Count);
    private static readonly (string, Domain) Chance = ("probability", Probability), Logit = ("logit", Number), Shape = ("shape", Positive);
    private static readonly (string, Domain) Precision = ("precision", Positive);

    public static void AddTo(FunctionTable t)
    {
        t.Add(new("bernoulli", [Outcome, Chance], x => Bernoulli(x[0])) { Variate = (r, x) => r.NextDouble() < x[0] ? 1 : 0 });
        Univariate logistic = t.Add(
            new(
                "bernoulli_logit",
                [Outcome, Logit],
                x => BernoulliLogit(x[0]))
            { Variate = (r, x) => r.NextDouble() * (1 + Math.Exp(-x[0])) < 1 ? 1 : 0 },
            hasTails: false);
        t.AddRegression("bernoulli_logit_glm", logistic, "ints");
        t.Add("bernoulli_logit_glm_rng", "matrix|row, real|vector, vector -> int[]", a =>
            logistic.Draw(
                a with { Values = [Predictor(a[0], a[1], a[2]) + Matrices.Fill(Form.Vector, Math.Max(a[0].Rows, a[1].Count), 1, 0)] }));
        t.Add(new("binomial", [Counted, Trials, Chance], x => Binomial(x[0], x[1])));
        Univariate binomial =
            t.Add(new("binomial_logit", [Counted, Trials, Logit], x => BinomialLogit(x[0], x[1])), hasTails: false, hasDraws: false);
        t.AddDensity(
            new Regression("binomial_logit_glm", binomial, a => [a[0], a[1], Predictor(a[2], a[3], a[4])]),
            "ints, ints, matrix|row, real|vector, vector",
            isDiscrete: true);
        t.Add(new("beta_binomial", [("value", Whole), Trials, Shape, Shape], x => BetaBinomial(x[0], x[1], x[2])));
        t.Add(new("poisson", [Counted, ("rate", NonNegative)], x => Poisson(x[0])));
        t.AddRegression(
            "poisson_log_glm", t.Add(new("poisson_log", [Counted, ("log rate", Number)], x => PoissonLog(x[0])), hasTails: false), "ints");
        t.Add(new("neg_binomial", [Counted, Shape, ("rate", Positive)], x => NegativeBinomial(x[0] / x[1], x[0])));
        t.Add(new("neg_binomial_2", [Counted, ("mean", Positive), Precision], x => NegativeBinomial(x[0], x[1])));
        Univariate overdispersed = t.Add(
            new("neg_binomial_2_log", [Counted, ("log mean", Finite), Precision], x => NegativeBinomial(Exp(x[0]), x[1])), hasTails: false);
        t.AddRegression("neg_binomial_2_log_glm", overdispersed, "ints", ", real|vector");
        t.Add(new("discrete_range", [("value", Whole), ("lower bound", Whole), ("upper bound", Whole)], x => DiscreteUniform(x[0], x[1])));
        t.Add(
            new("hypergeometric", [Counted, Trials, ("count", Count), ("count", Count)], x => Hypergeometric(x[0], x[1], x[2])),
            hasTails: false);
        AddFormulas(t);
    }

    /// <summary>Adds the regression whose arguments are the outcome, the predictors, the intercept, the slopes and any others.</summary>
    public static void AddRegression(
        this FunctionTable t, string name, Univariate outcome, string value, string others = "") => t.AddDensity(
        new Regression(name, outcome, a => [a[0], Predictor(a[1], a[2], a[3]), .. a.Values[4..]]),
        $"{value}, matrix|row, real|vector, vector{others}",
        outcome.IsDiscrete);

    private static Value Predictor(Value x, Value intercept, Value slopes) => intercept + Matrices.Times(x, slopes);

    private static void AddFormulas(FunctionTable t)
    {
        t.Add(new("yule_simon", [Counted, Shape], x => Custom(
            "yule_simon",
            n => Log(x[0]) + LogBeta(n, x[0] + 1),
            new() { IsDiscrete = true, Lower = 1, LogSurvival = n => Log(n) + LogBeta(n, x[0] + 1) }))
        {
            IsUnchecked = true,
            Variate = (r, x) => 1 + Geometric(Math.Pow(1 - r.NextDouble(), 1 / x[0])).Draw(r),
        });
        var mixed = new Univariate("beta_neg_binomial", [Counted, Shape, Shape, Shape], x => Custom(
            "beta_neg_binomial",
            n => LogBeta(n + x[0], x[1] + x[2]) - LogBeta(x[0], x[1]) + LogGamma(n + x[2]) - LogGamma(n + 1) - LogGamma(x[2]),
            new() { IsDiscrete = true, Lower = 0 }))
        {
            IsUnchecked = true,
            Variate = (r, x) => NegativeBinomial(x[0] * Gamma(x[2], 1).Draw(r) / Gamma(x[1], 1).Draw(r), x[0]).Draw(r),
        };
        t.Add(mixed, hasTails: false);
        const string Tail = "ints, reals, reals, reals -> real";
        t.Add("beta_neg_binomial_cdf", Tail, a => Scalars.Exp(Arithmetic.Sum(SummedLogCdf(mixed, a))));
        t.Add("beta_neg_binomial_lcdf", Tail, a => Arithmetic.Sum(SummedLogCdf(mixed, a)));
        t.Add("beta_neg_binomial_lccdf", Tail, a => Arithmetic.Sum(Scalars.Log1mExp(SummedLogCdf(mixed, a))));
    }

    private static Value SummedLogCdf(Univariate family, Arguments a) =>
        Container.Build(Form.Vector, Arithmetic.CommonShape(a.Values)?.Count ?? 1, i =>
        {
            Value upTo = Container.Build(Form.Array, Math.Max(0, a[0][i].Int + 1), n => n);
            return Scalars.LogSumExp(family.Terms(a with { Values = [upTo, .. a.Values[1..].Select(argument => argument[i])] }));
        });
}
