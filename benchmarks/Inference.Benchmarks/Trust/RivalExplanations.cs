using static Inference.Benchmarks.Trust.Exact;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>Ordinary models whose data allow more than one explanation.</summary>
internal static class RivalExplanations
{
    public static Problem[] All =>
        [TwoRoots(), Product(), ChangePoints("rival change points", 8), SpikeAndSlab(), FlipFlop(), Frequency(), Labels(), TwoClusters()];

    /// <summary>Counts that rise after 30 rows and fall to the given level after 60, under a model with one change.</summary>
    public static Problem ChangePoints(string name, int lastLevel)
    {
        int[] counts =
            [.. Series(90, i => (i / 30) switch { 0 => 8, 1 => 30, _ => lastLevel }).Select((mean, i) => (int)mean + (i % 3) - 1)];
        return new(name, model =>
        {
            Expr k = model.Parameter("k", DiscreteUniform(1, 89)), rates = model.Parameter("rates", Exponential(0.05), length: 2);
            model.Observe("counts", Poisson(Where(Series(90, i => i) < k, rates[0], rates[1])), counts);
        }, () => Sum("k", Series(89, i => i + 1), k => LogMarginal(counts[..(int)k]) + LogMarginal(counts[(int)k..]), below: 45));

        static double LogMarginal(int[] part) =>
            Series(part.Sum(), i => Math.Log(i + 1)).Sum() - ((part.Sum() + 1) * Math.Log(part.Length + 0.05));
    }

    private static Problem TwoRoots()
    {
        double[] x = Grid(0, 2, 40), y = Series(40, i => 2.25 * x[i], noise: 0.5);
        return new(
            "regression with two roots",
            model => model.Observe("y", Normal(Square(model.Parameter("b", Normal(0.3, 1))) * x, 0.5), y),
            () => Sum(
                "b",
                Grid(-3, 3, 6000),
                b => LogNormalAt(b, 0.3, 1) + y.Select((v, i) => LogNormalAt(v, b * b * x[i], 0.5)).Sum(),
                below: 0));
    }

    private static Problem Product() => new(
        "product of two unknowns",
        model => model.Observe("y", Normal(model.Parameter("a", Normal(0.2, 1)) * model.Parameter("b", Normal(0, 1)), 0.5), 8),
        () => Sum(
            "a", Grid(-8, 8), Grid(-8, 8), (a, b) => LogNormalAt(a, 0.2, 1) + LogNormalAt(b, 0, 1) + LogNormalAt(8, a * b, 0.5), below: 0));

    private static Problem SpikeAndSlab()
    {
        double[] first = Grid(-2, 2, 50), second = Series(50, i => first[i] + (0.01 * Math.Cos(3 * i))), y =
            Series(50, i => 2 * first[i], 0.5);
        return new("spike and slab, collinear", model =>
        {
            Expr used = model.Parameter("used", Bernoulli(0.001), length: 2), b = model.Parameter("b", Normal(0, 3), length: 2);
            model.Observe("y", Normal((used[0] * b[0] * first) + (used[1] * b[1] * second), 0.5), y);
        }, () => Sum("used[0]", [0, 1], [0, 1], LogMarginal, below: 0.5));

        // With precision P and score h of the coefficients, the marginal likelihood is exp(h' P⁻¹ h / 2) / √det P.
        double LogMarginal(double u, double v)
        {
            (double a, double b, double c) =
                ((u * Dot(first, first)) + (1.0 / 9), u * v * Dot(first, second), (v * Dot(second, second)) + (1.0 / 9));
            (double g, double h, double determinant) = (u * Dot(first, y), v * Dot(second, y), (a * c) - (b * b));
            return ((u + v) * Math.Log(0.001 / 0.999)) + (((c * g * g) - (2 * b * g * h) + (a * h * h)) / (2 * determinant))
                - (Math.Log(determinant) / 2);
        }

        static double Dot(double[] p, double[] q) => p.Zip(q, (s, t) => s * t).Sum() / 0.25;
    }

    private static Problem FlipFlop()
    {
        double[] t = [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12], y = Series(10, i => Curve(1.5, 0.2, t[i]), noise: 0.1);
        return new("pharmacokinetic flip-flop", model =>
        {
            Expr intake = Exp(model.Parameter("intake", Normal(-0.4, 1))), loss = Exp(model.Parameter("loss", Normal(-0.6, 1)));
            model.Observe("y", Normal(10 * (Exp(-loss * t) - Exp(-intake * t)) / (intake - loss), 0.1), y);
        },
        () => Sum("intake", Grid(-2.5, 1.5), Grid(-2.501, 1.5), below: -0.6, logDensity: (a, e) => LogNormalAt(a, -0.4, 1)
            + LogNormalAt(e, -0.6, 1)
            + y.Select((v, i) => LogNormalAt(v, Curve(Math.Exp(a), Math.Exp(e), t[i]), 0.1)).Sum()));

        static double Curve(double intake, double loss, double time) =>
            10 * (Math.Exp(-loss * time) - Math.Exp(-intake * time)) / (intake - loss);
    }

    private static Problem Frequency()
    {
        double[] t = Series(25, i => (0.4 * i) + (0.15 * Math.Cos(5 * i))), y = Series(25, i => Math.Sin(2.6 * t[i]), noise: 0.3);
        return new(
            "frequency of a wave",
            model => model.Observe("y", Normal(Sin(model.Parameter("w", Uniform(0, 4)) * t), 0.3), y),
            () => Sum("w", Grid(0, 4, 8000), w => y.Select((v, i) => LogNormalAt(v, Math.Sin(w * t[i]), 0.3)).Sum()));
    }

    private static Problem Labels() => new("mixture without an order", model =>
    {
        Expr mu = model.Parameter("mu", Normal(0, 5), length: 2);
        model.Observe("y", Mixture([0.5, 0.5], Normal(mu[0], 1), Normal(mu[1], 1)), Series(60, i => i % 2 == 0 ? -3 : 3, noise: 1));
    }, () => [Answer.Share("mu[0]", 0, 0.5)]);

    private static Problem TwoClusters()
    {
        double[] y = Series(16, i => i % 2 == 0 ? 1 : 31, noise: 0.2);
        return new(
            "robust mean of two clusters",
            model => model.Observe("y", Cauchy(model.Parameter("mu", Normal(0, 50)), 0.5), y),
            () => Sum(
                "mu", Grid(-20, 50, 8000), mu => LogNormalAt(mu, 0, 50) - y.Sum(v => Math.Log(1 + Math.Pow(2 * (v - mu), 2))), below: 16));
    }
}
