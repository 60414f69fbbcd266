using static Inference.Dist;

namespace Inference.Tests.Language.Distributions;

/// <summary>Every distribution of single numbers, and each combinator, at ordinary arguments.</summary>
internal static class Catalogue
{
    public static Dictionary<string, Entry> Continuous { get; } = Index(
        new(a => Normal(a[0], a[1]), 1, 2),
        new(a => HalfNormal(a[0]), 2),
        new(a => LogNormal(a[0], a[1]), 0.3, 0.8),
        new(a => StudentT(a[0], a[1], a[2]), 3.5, -1, 2),
        new(a => HalfStudentT(a[0], a[1]), 2.5, 2),
        new(a => Cauchy(a[0], a[1]), 1, 2),
        new(a => HalfCauchy(a[0]), 5),
        new(a => Logistic(a[0], a[1]), 2, 1.5),
        new(a => Laplace(a[0], a[1]), -1, 0.7),
        new(a => Gumbel(a[0], a[1]), 1, 2),
        new(a => SkewNormal(a[0], a[1], a[2]), 1, 2, 4),
        new(a => SkewNormal(a[0], a[1], a[2]), 1, 2, -0.7),
        new(a => Uniform(a[0], a[1]), -1, 3),
        new(a => Exponential(a[0]), 0.7),
        new(a => Gamma(a[0], a[1]), 3, 1.5),
        new(a => Gamma(a[0], a[1]), 0.6, 2),
        new(a => Gamma(a[0], a[1]), 3e4, 2),
        new(a => ChiSquare(a[0]), 5),
        new(a => InverseGamma(a[0], a[1]), 3, 2),
        new(a => Weibull(a[0], a[1]), 1.7, 2),
        new(a => Pareto(a[0], a[1]), 2, 3),
        new(a => Beta(a[0], a[1]), 2, 5),
        new(a => Beta(a[0], a[1]), 0.7, 0.8),
        new(a => VonMises(a[0], a[1]), 1, 0.3),
        new(a => VonMises(a[0], a[1]), -2, 30),
        new(a => Normal(a[0], a[1]).Truncated(a[2], a[3]), 0.5, 2, -1, 4),
        new(a => Normal(a[0], a[1]).Truncated(lower: 40), 0, 1),
        new(a => StudentT(a[0], 0, 1).Truncated(-30, -20), 40),
        new(a => Gamma(a[0], a[1]).Truncated(-3, 0.5), 4, 1),
        new(a => Logistic(a[0], 1).Truncated(lower: -1).Truncated(upper: 2), 0.2),
        new(a => Normal(a[0], a[1]).NonCentered(), 3, 0.5),
        new(a => Mixture([a[0], 1 - a[0]], Normal(a[1], 1), Normal(2, a[2])), 0.3, -1, 0.5),
        new(a => Mixture([0.2, 0.3, 0.5], Exponential(a[0]), Gamma(a[1], 1), LogNormal(0, 1)).Truncated(upper: 4), 2, 3),
        new(a => Kumaraswamy(a[0], a[1]), 2, 3));

    public static Dictionary<string, Entry> Discrete { get; } = Index(
        new(a => Bernoulli(a[0]), 0.3),
        new(a => BernoulliLogit(a[0]), 0.4),
        new(a => Binomial(12, a[0]), 0.4),
        new(a => Binomial(200, a[0]), 0.8),
        new(a => Binomial(40000, a[0]), 0.45),
        new(a => BinomialLogit(10, a[0]), -0.4),
        new(a => BetaBinomial(10, a[0], a[1]), 2, 0.7),
        new(a => Poisson(a[0]), 2.5),
        new(a => Poisson(a[0]), 11),
        new(a => Poisson(a[0]), 15000),
        new(a => PoissonLog(a[0]), 1.1),
        new(a => NegativeBinomial(a[0], a[1]), 2.5, 0.6),
        new(a => NegativeBinomial(a[0], a[1]), 1000, 1000),
        new(a => Geometric(a[0]), 0.2),
        new(_ => DiscreteUniform(-2, 4)),
        new(_ => Hypergeometric(12, 9, 7)),
        new(_ => Hypergeometric(900, 2000, 3000)),
        new(a => Categorical([a[0], 0, 0.5, 0.5 - a[0]]), 0.2),
        new(a => CategoricalLogit([a[0], a[1], 0]), 1, -0.5),
        new(a => OrderedLogistic(a[0], [a[1], a[2], 2.5]), 0.4, -1, 0.5),
        new(a => Poisson(a[0]).Truncated(2, 6), 3),
        new(a => Poisson(a[0]).Truncated(lower: 14.5), 3),
        new(a => Binomial(20, a[0]).Truncated(upper: 4.5), 0.6),
        new(a => NegativeBinomial(a[0], a[1]).Censored(1, 5), 3, 2),
        new(a => Poisson(a[0]).ZeroInflated(a[1]), 3, 0.25),
        new(a => Poisson(a[0]).Truncated(lower: 1).ZeroInflated(a[1]), 1.5, 0.4),
        new(a => Mixture([a[0], 1 - a[0]], Binomial(4, a[1]), Poisson(6)), 0.3, 0.5));

    public static Entry Find(string name) => Continuous.GetValueOrDefault(name) ?? Discrete[name];

    private static Distribution Kumaraswamy(Expr a, Expr b) => Custom(
        "Kumaraswamy",
        x => Fn.Log(a * b) + (a - 1) * Fn.Log(x) + (b - 1) * Fn.Log1m(Fn.Pow(x, a)),
        new CustomOptions
        {
            Lower = 0,
            Upper = 1,
            LogSurvival = x => b * Fn.Log1m(Fn.Pow(x, a)),
            Arguments = [a, b],
            Draw = (random, values) => Math.Pow(1 - Math.Pow(random.NextDouble(), 1 / values[1]), 1 / values[0]),
        });

    private static Dictionary<string, Entry> Index(params Entry[] entries) => entries.ToDictionary(entry => entry.Fixed.ToString());

    internal sealed record Entry(Func<Expr[], Distribution> Make, params double[] At)
    {
        public Distribution Fixed => Make([.. At.Select(value => (Expr)value)]);
    }
}
