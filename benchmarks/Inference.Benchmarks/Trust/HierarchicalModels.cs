using static Inference.Benchmarks.Trust.Exact;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>Hierarchical models, each written in the form that suits its data least. Their effects are called b.</summary>
internal static class HierarchicalModels
{
    private static readonly double[] s_sizes = Series(30, group => group < 24 ? 1 : 1000);
    private static readonly double[] s_means = Series(30, group => 1 + (Math.Sin(7.0 * group) * Math.Sqrt(0.02 + (2 / s_sizes[group]))));

    public static IReadOnlyDictionary<string, Action<Model>> All { get; } = new Dictionary<string, Action<Model>>
    {
        ["counts with an intercept"] = model =>
        {
            Expr b = model.Parameter("b", Normal(0, model.Parameter("tau", HalfNormal(0.5))), 12);
            model.Observe("y", PoissonLog(model.Parameter("a", Normal(4, 1)) + b), Counts(12, 60, 9));
        },
        ["shares, by a precision"] = model =>
        {
            Expr mu = model.Parameter("mu", Normal(0, 1)), precision = model.Parameter("tau", Gamma(1, 0.02));
            Expr b = model.Parameter("b", Normal(mu, 1 / Sqrt(precision)), 20);
            model.Observe("y", Binomial(30, InvLogit(b)), Counts(20, 12, 3));
        },
        ["correlated effects"] = model =>
        {
            Expr factor = ScaleRows(model.Parameter("tau", HalfNormal(0.5), 2), model.Parameter("factor", LkjCholesky(2, 2)));
            Expr b = model.Parameter("b", MultivariateNormalCholesky(model.Parameter("mu", Normal(0, 2), 2), factor), rows: 12);
            int[] group = [.. Enumerable.Range(0, 48).Select(row => row / 4)];
            model.Observe("y", Normal(b[.., 0][group] + (b[.., 1][group] * Series(48, row => (row % 4) - 1.5)), 1), Series(48, _ => 1, 1));
        },
        ["random walk"] = model =>
        {
            double[,] sums = new double[30, 30];
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k / 30, k % 30] = k % 30 <= k / 30 ? 1 : 0;
            }

            Expr b = model.Parameter("b", MultivariateNormalCholesky(new double[30], model.Parameter("tau", HalfNormal(0.3)) * (Expr)sums));
            model.Observe("y", Normal(b, 1), Series(30, t => 0.03 * t, 1));
        },
        ["horseshoe"] = model =>
        {
            Expr scales = model.Parameter("tau", HalfNormal(0.5)) * model.Parameter("local", HalfCauchy(1), 10);
            Expr b = model.Parameter("b", Normal(0, scales), 10);
            model.Observe("y", Normal(b, 0.5), Series(10, k => k < 2 ? 3 : 0, 0.5));
        },
        ["heavy-tailed effects"] = model =>
        {
            Expr b = model.Parameter("b", StudentT(5, model.Parameter("mu", Normal(0, 2)), model.Parameter("tau", HalfNormal(1))), 10);
            model.Observe("y", Normal(b, 1), Series(10, _ => 1, 1));
        },
        ["non-centred, with much data"] = model =>
        {
            Expr effects = model.Parameter("mu", Normal(0, 2))
                + (model.Parameter("tau", HalfNormal(1)) * model.Parameter("b", Normal(0, 1), 15));
            model.Observe("y", PoissonLog(6 + effects), Counts(15, 400, 150));
        },
    };

    /// <summary>Groups of one observation and of a thousand, each known by its mean.</summary>
    public static Problem Unbalanced { get; } = new(
        "groups of 1 and of 1,000",
        model =>
        {
            Expr b = model.Parameter("b", Normal(model.Parameter("mu", Normal(0, 5)), model.Parameter("tau", HalfNormal(1))), 30);
            model.Observe("y", Normal(b, 1 / Sqrt(s_sizes)), s_means);
        },
        () => Sum("tau", Grid(0, 1.5), Grid(0, 2), (tau, mu) => LogNormalAt(tau, 0, 1) + LogNormalAt(mu, 0, 5)
            + s_means.Zip(s_sizes, (y, size) => LogNormalAt(y, mu, Math.Sqrt((tau * tau) + (1 / size)))).Sum()));

    private static double[] Counts(int count, double mean, double sd) => Array.ConvertAll(Series(count, _ => mean, sd), Math.Round);
}
