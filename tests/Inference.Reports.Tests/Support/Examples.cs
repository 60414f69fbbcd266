using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Reports.Tests;

/// <summary>Small results to report, each made once.</summary>
internal static partial class Examples
{
    public const string Script = "<script>alert(1)</script>";
    public const string Persian = "قرار‌گرفتن در معرض (۱۲ سال)";
    public const string Chinese = "吸烟与肺癌";

    private static readonly Lazy<Posterior> LazyFunnel = new(() =>
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 5));
        Expr tau = model.Track("tau", Exp(model.Parameter("log_tau", Normal(0, 2))));
        Expr theta = model.Parameter("theta", Normal(mu, tau), length: 8);
        model.Observe("effect", Normal(theta, new double[] { 15, 10, 16, 11, 9, 11, 10, 18 }), Effects);
        return model.Sample(
            new SampleOptions { Seed = 4711, Draws = 300, TargetAcceptance = 0.6, Sampler = SamplerKind.Nuts, Reparameterize = false });
    });

    private static readonly Lazy<Posterior> LazyMixed = new(() =>
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", Exponential(0.1)), intercept = model.Parameter("intercept", Flat());
        Expr chance = model.Parameter("chance", Beta(2, 2));
        model.Observe("counts", Poisson(rate), Enumerable.Range(0, 60).Select(i => i == 7 ? null : (double?)(i % 4 * (i % 7))).ToArray());
        model.Observe("heights", Normal(intercept, 7), Enumerable.Range(0, 300).Select(i => 170 + (10 * Math.Sin(i))).ToArray());
        model.Observe("cured", Bernoulli(chance), Enumerable.Range(0, 30).Select(i => i % 3 / 2).ToArray());
        return model.Sample(new SampleOptions { Seed = 1, Draws = 300 });
    });

    /// <summary>Counts with a gap, measurements and yes-or-no data, with one flat prior.</summary>
    public static Posterior Mixed => LazyMixed.Value;

    public static double[] Effects => [28, 8, -3, 7, -1, 1, 18, 12];

    public static string[] HostileNames =>
        [Script, "../../x", "=1+1", "\"'&amp;</text></svg><img src=x>\u0001\u202E", Persian, Chinese, new('W', 300)];

    /// <summary>The eight schools in centred form, which plain NUTS samples cleanly on no seed.</summary>
    public static Posterior Funnel => LazyFunnel.Value;

    /// <summary>Four chains of independent draws, changed by a function of the column, the chain and a standard normal.</summary>
    public static Posterior Independent(string[] names, int draws, Func<int, int, double, double> change = null)
    {
        var random = new RandomStream(1);
        double[] Column(int column, int chain) =>
            [.. Enumerable.Range(0, draws).Select(_ => random.NextNormal()).Select(z => change?.Invoke(column, chain, z) ?? z)];
        return Posterior.FromChains(
            names, [.. Enumerable.Range(0, 4).Select(chain => names.Select((_, column) => Column(column, chain)).ToArray())]);
    }

    /// <summary>Draws that strain an axis.</summary>
    public static Posterior Awkward() => Independent(
        ["constant", "nan", "some_infinite", "huge", "tiny", "offset", "skewed", "binary", "counts", "mostly_zero"],
        50,
        (column, _, z) => new[]
        {
            2.5, double.NaN, z > 1.5 ? double.PositiveInfinity : z, 1e300 * z, 1e-300 * z, 1e9 + (1e-3 * z), Math.Exp(30 * z),
            z > 0 ? 1 : 0,
            Math.Round(3 * z), z > 2 ? z : 0,
        }[column]);
}
