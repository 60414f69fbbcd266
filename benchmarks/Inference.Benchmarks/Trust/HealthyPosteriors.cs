using static Inference.Benchmarks.Trust.Exact;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>Posteriors with nothing wrong, on which any warning is a false alarm.</summary>
internal static class HealthyPosteriors
{
    public static Problem[] All =>
    [
        new(
            "1,000 normals",
            model => model.Parameter("x", Normal(0, 1), length: 1000),
            () => [Answer.Mean("x[0]", 0, 1), Answer.Mean("x[999]", 0, 1)]),
        new(
            "correlation 0.99",
            model => model.Parameter("x", MultivariateNormal([3, -2], [[1, 9.9], [9.9, 100]])),
            () => [Answer.Mean("x[1]", -2, 10)]),
        new("Poisson rate", PoissonRate, () => [Answer.Mean("rate", 18.0 / 5, Math.Sqrt(18) / 5)]),
        new(
            "Poisson rate, by Gibbs",
            PoissonRate,
            () => [Answer.Mean("rate", 18.0 / 5, Math.Sqrt(18) / 5)]) { Sampler = SamplerKind.Gibbs },
        new(
            "shares of four classes",
            model => model.Observe("y", Categorical(model.Parameter("p", Dirichlet([2, 2, 2, 2]))), [0, 0, 0, 1, 1, 2, 0, 3, 0, 1, 2, 0]),
            () => [Answer.Mean("p[0]", 0.4, Math.Sqrt(0.4 * 0.6 / 21))]),
        Line(),
        Logistic(),
        Groups(),
        OrderedMixture(),
        RivalExplanations.ChangePoints("one change point", 30),
        Decay(),
        Population(),
    ];

    private static void PoissonRate(Model model) => model.Observe("y", Poisson(model.Parameter("rate", Gamma(2, 1))), [3, 5, 2, 6]);

    private static Problem Line()
    {
        double[] x = Grid(100, 200, 30), y = Series(30, i => 0.4 * x[i], noise: 3);
        return new(
            "line with flat priors",
            model => model.Observe("y", Normal(model.Parameter("b", Flat()) * x, model.Parameter("sd", Flat().Bounded(lower: 0))), y),
            () => Sum("b", Grid(0.35, 0.45), Grid(1, 8), (b, sd) => y.Select((v, i) => LogNormalAt(v, b * x[i], sd)).Sum()));
    }

    private static Problem Logistic()
    {
        double[] x = Grid(-2, 2, 60), y = Array.ConvertAll(Series(60, i => x[i], noise: 1.2), latent => latent > 0 ? 1.0 : 0);
        return new(
            "logistic regression",
            model => model.Observe("y", BernoulliLogit(model.Parameter("a", Normal(0, 3)) + (model.Parameter("b", Normal(0, 3)) * x)), y),
            () => Sum("b", Grid(-1, 5, 200), Grid(-3, 3, 200), (b, a) => LogNormalAt(a, 0, 3) + LogNormalAt(b, 0, 3)
                - y.Select((v, i) => Math.Log(1 + Math.Exp((1 - (2 * v)) * (a + (b * x[i]))))).Sum()));
    }

    private static Problem Groups()
    {
        double[] y = Series(30, _ => 5, noise: 4);
        return new("30 groups, centred", model =>
        {
            Expr mu = model.Parameter("mu", Normal(0, 10)), tau = model.Parameter("tau", HalfNormal(10));
            model.Observe("y", Normal(model.Parameter("theta", Normal(mu, tau), length: 30), 1), y);
        }, () => Sum("tau", Grid(0, 10, 200), Grid(0, 10, 200), (tau, mu) =>
            LogNormalAt(tau, 0, 10) + LogNormalAt(mu, 0, 10) + y.Sum(v => LogNormalAt(v, mu, double.Hypot(tau, 1)))));
    }

    private static Problem OrderedMixture()
    {
        double[] y = Series(80, i => i % 2 == 0 ? -3 : 3, noise: 1);
        return new("mixture in order", model =>
        {
            Expr mu = model.Parameter("mu", Normal(0, 5).Ordered(), length: 2);
            model.Observe("y", Mixture([0.5, 0.5], Normal(mu[0], 1), Normal(mu[1], 1)), y);
        }, () => Sum("mu[0]", Grid(-5, -1, 100), Grid(1, 5, 100), (a, b) => LogNormalAt(a, 0, 5) + LogNormalAt(b, 0, 5)
            + y.Sum(v => Math.Log(Math.Exp(LogNormalAt(v, a, 1)) + Math.Exp(LogNormalAt(v, b, 1))))));
    }

    private static Problem Decay()
    {
        double[] t = Grid(0, 6, 12), y = Series(12, i => 5 * Math.Exp(-0.5 * t[i]), noise: 0.2);
        return new("decay, as an ODE", model =>
        {
            Expr rate = model.Parameter("rate", LogNormal(0, 1));
            model.Observe("y", Normal(SolveOde((_, amount) => -rate * amount, model.Parameter("dose", Normal(5, 2)), t), 0.2), y);
        }, () => Sum("rate", Grid(0.2, 1, 200), Grid(3, 7, 200), (rate, dose) => LogNormalAt(Math.Log(rate), 0, 1) - Math.Log(rate)
            + LogNormalAt(dose, 5, 2) + y.Select((v, i) => LogNormalAt(v, dose * Math.Exp(-rate * t[i]), 0.2)).Sum()));
    }

    // Those not seen are Poisson too, with 0.6 of the mean.
    private static Problem Population() => new(
        "size of a population",
        model => model.Observe("seen", Binomial(model.Parameter("size", Poisson(200)), 0.4), 90),
        () => [Answer.Mean("size", 210, Math.Sqrt(120))]);
}
