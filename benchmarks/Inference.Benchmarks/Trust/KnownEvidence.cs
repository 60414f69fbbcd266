using static Inference.Benchmarks.Trust.Exact;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>A model whose log marginal likelihood is known, from arithmetic that shares nothing with the engine.</summary>
internal sealed record KnownEvidence(string Name, Action<Model> Declare, double LogEvidence)
{
    private static readonly double s_logRootTwoPi = Math.Log(2 * Math.PI) / 2;

    public static KnownEvidence[] All => [Chance(), Rate(), Means(), Schools(), Roots(), Population(), Parity()];

    public CompiledModel Compile()
    {
        var model = new Model();
        Declare(model);
        return model.Compile();
    }

    private static double LogFactorial(int n) => Series(n, i => Math.Log(i + 1)).Sum();

    private static double LogNormal(double x, double mean, double sd) => LogNormalAt(x, mean, sd) - s_logRootTwoPi;

    private static double LogIntegral(double from, double to, Func<double, double> log)
    {
        double[] logs = Array.ConvertAll(Grid(from, to, 4000), x => log(x));
        double top = logs.Max();
        return top + Math.Log(logs.Sum(each => Math.Exp(each - top)) * (to - from) / logs.Length);
    }

    // Under a uniform prior, every count is as likely as any other.
    private static KnownEvidence Chance() =>
        new("binomial chance", model => model.Observe("y", Binomial(200, model.Parameter("p", Uniform(0, 1))), 3), -Math.Log(201));

    private static KnownEvidence Rate()
    {
        int[] y = [3, 5, 2, 6];
        return new(
            "Poisson rate",
            model => model.Observe("y", Poisson(model.Parameter("rate", Gamma(2, 1))), y),
            LogFactorial(17) - (18 * Math.Log(5)) - y.Sum(LogFactorial));
    }

    private static KnownEvidence Means()
    {
        double[] y = Series(20, _ => 1, noise: 3);
        return new(
            "20 normal means",
            model => model.Observe("y", Normal(model.Parameter("mu", Normal(0, 4), length: 20), 0.5), y),
            y.Sum(v => LogNormal(v, 0, double.Hypot(4, 0.5))));
    }

    private static KnownEvidence Schools()
    {
        double[] y = [28, 8, -3, 7, -1, 1, 18, 12], errors = [15, 10, 16, 11, 9, 11, 10, 18];
        return new("eight groups about 0", model => model.Observe(
            "y", Normal(model.Parameter("tau", HalfNormal(10)) * model.Parameter("z", Normal(0, 1), length: 8), errors), y),
            LogIntegral(0, 80, tau =>
                Math.Log(2) + LogNormal(tau, 0, 10) + y.Zip(errors, (v, error) => LogNormal(v, 0, double.Hypot(tau, error))).Sum()));
    }

    private static KnownEvidence Roots()
    {
        double[] x = Grid(0, 2, 40), y = Series(40, i => 2.25 * x[i], noise: 0.5);
        return new(
            "regression with two roots",
            model => model.Observe("y", Normal(Square(model.Parameter("b", Normal(0.3, 1))) * x, 0.5), y),
            LogIntegral(-3, 3, b => LogNormal(b, 0.3, 1) + y.Select((v, i) => LogNormal(v, b * b * x[i], 0.5)).Sum()));
    }

    // Thinning a Poisson count leaves a Poisson count.
    private static KnownEvidence Population() => new(
        "unbounded count",
        model => model.Observe("seen", Binomial(model.Parameter("size", Poisson(200)), 0.4), 90),
        (90 * Math.Log(80)) - 80 - LogFactorial(90));

    private static KnownEvidence Parity() => new("tied indicators and a shift", model => model.Observe(
        "y", Normal(Sum(model.Parameter("z", Bernoulli(0.3), length: 6)) + model.Parameter("shift", Normal(0, 0.2)), 0.1), 3.5),
        Math.Log(Enumerable.Range(0, 7).Sum(k => Math.Pow(0.3, k) * Math.Pow(0.7, 6 - k)
            * Math.Exp(LogFactorial(6) - LogFactorial(k) - LogFactorial(6 - k) + LogNormal(3.5, k, double.Hypot(0.2, 0.1))))));
}
