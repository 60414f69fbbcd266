using static Inference.Benchmarks.Trust.Exact;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>Funnels, tails too heavy for a mean, and flat priors that leave no posterior.</summary>
internal static class HardShapes
{
    private static readonly double[] s_effects = [28, 8, -3, 7, -1, 1, 18, 12], s_errors = [15, 10, 16, 11, 9, 11, 10, 18];

    public static Problem[] All =>
    [
        Funnel("funnel", 3, 9),
        Funnel("shallow funnel", 1.5, 20),
        new("eight schools, centred", model => Schools(model, model.Parameter("tau", HalfNormal(10))), () => Sum(
            "tau", Grid(0, 50), Grid(-30, 40), (tau, mu) => LogNormalAt(tau, 0, 10) + LogNormalAt(mu, 0, 5)
                + s_effects.Zip(s_errors, (y, error) => LogNormalAt(y, mu, double.Hypot(tau, error))).Sum())),
        WithoutMean(
            "ratio of two shares", model => model.Track("ratio", model.Parameter("a", Beta(9, 43)) / model.Parameter("b", Beta(1, 51)))),
        WithoutMean("mean time from one event", model => model.Track("time", 1 / model.Parameter("rate", Gamma(0.9, 3)))),
        WithoutMean(
            "ratio of two normals", model => model.Track("ratio", model.Parameter("a", Normal(2, 1)) / model.Parameter("b", Normal(1, 1)))),
        WithoutMean("flat prior on a dispersion", model => model.Observe(
            "y",
            NegativeBinomial(model.Parameter("mean", Gamma(2, 0.2)), model.Parameter("dispersion", Flat().Bounded(lower: 0))),
            [3, 9, 4, 12, 6, 7, 2, 10])) with { Sampler = SamplerKind.Gibbs },
        WithoutMean("flat prior on a log sd", model =>
        {
            Expr effects = model.Parameter("effects", Normal(0, Exp(model.Parameter("log_sd", Flat()))), length: 12);
            model.Observe("y", Normal(effects, 1), Series(12, _ => 0, noise: 4));
        }),
        WithoutMean("flat prior on a half-life", model => model.Observe(
            "y", Normal(Exp(-(Expr)Grid(0, 5, 10) / model.Parameter("life", Flat().Bounded(lower: 0))), 0.1),
            Series(10, i => Math.Exp(-0.3 * i), 0.1))),
    ];

    private static Problem WithoutMean(string name, Action<Model> declare) => new(name, declare, () => []);

    private static Problem Funnel(string name, double sd, int count) => new(
        name,
        model => model.Parameter("x", Normal(0, Exp(model.Parameter("v", Normal(0, sd)) / 2)), length: count),
        () => [Answer.Mean("v", 0, sd)]);

    // The data are Rubin's (1981).
    private static void Schools(Model model, Expr tau) =>
        model.Observe(
            "y", Normal(model.Parameter("theta", Normal(model.Parameter("mu", Normal(0, 5)), tau), length: 8), s_errors), s_effects);
}
