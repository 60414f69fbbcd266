using Inference.Numerics;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Planning;

/// <summary>Models with discrete and continuous unknowns, against posteriors worked out here by algebra and enumeration.</summary>
public class ExactPosteriorTests
{
    [Theory]
    [InlineData(SamplerKind.Auto, StepKind.Auto, "summed out", "NUTS")]
    [InlineData(SamplerKind.Auto, StepKind.Enumeration, "enumeration", "NUTS")]
    [InlineData(SamplerKind.Hmc, StepKind.Slice, "slice", "HMC")]
    [InlineData(SamplerKind.Gibbs, StepKind.Auto, "enumeration", "conjugate normal")]
    [InlineData(SamplerKind.Gibbs, StepKind.SumOut, "summed out", "conjugate normal")]
    public void TheGradientStepSeesTheNewDiscreteState(SamplerKind sampler, StepKind kind, string forZ, string forX)
    {
        var model = new Model();
        Expr z = model.Parameter("z", Bernoulli(0.3)), x = model.Parameter("x", Normal(2 * z, 1));
        model.Observe("y", Normal(x, 1), 1.5);
        model.SetStep("z", kind);
        Posterior posterior = model.Sample(Exact.Options(sampler, 20_000));

        Assert.Equal((forZ, forX), (posterior.Steps["z"], posterior.Steps["x"]));
        Exact.HasMean(posterior, "z", 0.4140378359026324);
        Exact.HasMean(posterior, "x", 0.75 + 0.4140378359026324);
    }

    [Theory]
    [InlineData(SamplerKind.Auto, "summed out", "NUTS")]
    [InlineData(SamplerKind.Gibbs, "enumeration", "conjugate gamma")]
    public void APoissonChangePoint(SamplerKind sampler, string forK, string forRates)
    {
        const int N = 100;
        var random = new RandomStream(1);
        double[] t = [.. Enumerable.Range(0, N).Select(i => (double)i)], y = [.. t.Select(time => random.NextPoisson(time < 40 ? 3 : 1.5))];
        var model = new Model();
        Expr k = model.Parameter("k", DiscreteUniform(1, N - 1)), early = model.Parameter("early", Gamma(2, 1)),
            late = model.Parameter("late", Gamma(2, 1));
        model.Observe("y", Poisson(Where(t < k, early, late)), y);
        Posterior posterior = model.Sample(Exact.Options(sampler, 4000));

        (int, double)[] states = [.. Enumerable.Range(1, N - 1).Select(at => (at, LogEvidence(y[..at]) + LogEvidence(y[at..])))];
        Assert.Equal((forK, forRates), (posterior.Steps["k"], posterior.Steps["late"]));
        Exact.HasMean(posterior, "k", Exact.Mean(states, at => at));
        Exact.HasMean(posterior, "early", Exact.Mean(states, at => (2 + y[..at].Sum()) / (1 + at)));
        Exact.HasMean(posterior, "late", Exact.Mean(states, at => (2 + y[at..].Sum()) / (1 + N - at)));

        static double LogEvidence(double[] counts) =>
            Special.LogGamma(2 + counts.Sum()) - ((2 + counts.Sum()) * Math.Log(1 + counts.Length));
    }

    [Theory]
    [InlineData(SamplerKind.Auto)]
    [InlineData(SamplerKind.Gibbs)]
    public void APopulationSizeWithAnUnboundedPrior(SamplerKind sampler)
    {
        // The prior's draws are mostly below the counts, so a start has to be searched for.
        double[] y = [46, 53, 41, 49];
        var model = new Model();
        Expr n = model.Parameter("n", Geometric(0.05)), p = model.Parameter("p", Beta(20, 20));
        model.Observe("y", Binomial(n, p), y);
        Posterior posterior = model.Sample(Exact.Options(sampler, 20_000));

        (int, double)[] states = [.. Enumerable.Range(53, 3000).Select(size => (size, (size * Math.Log(0.95))
            + y.Sum(count => Special.LogGamma(size + 1) - Special.LogGamma(size - count + 1))
                + LogBeta(20 + y.Sum(), 20 + (4 * size) - y.Sum())))];
        Assert.Equal("slice", posterior.Steps["n"]);
        Exact.HasMean(posterior, "n", Exact.Mean(states, size => size));
        Exact.HasMean(posterior, "p", Exact.Mean(states, size => (20 + y.Sum()) / (40 + (4 * size))));
    }

    [Theory]
    [InlineData(SamplerKind.Auto, StepKind.Auto)]
    [InlineData(SamplerKind.Auto, StepKind.Enumeration)]
    [InlineData(SamplerKind.Gibbs, StepKind.Auto)]
    public void AMixtureWithAnIndicatorForEachPoint(SamplerKind sampler, StepKind kind)
    {
        double[] y = [-1.9, -1.2, -0.7, -0.1, 0.2, 0.6, 1.1, 1.4, 2.2, 2.9], centres = [-1, 1.5];
        var model = new Model();
        Expr w = model.Parameter("w", Beta(2, 2)), mu = model.Parameter("mu", Normal(centres, 0.7)),
            z = model.Parameter("z", Bernoulli(w), y.Length);
        model.Observe("y", Normal(mu[z], 1), y);
        model.Track("second", Sum(z));
        model.SetStep("z", kind);
        Posterior posterior = model.Sample(Exact.Options(sampler, 5000));

        (int, double)[] states = [.. Enumerable.Range(0, 1 << y.Length).Select(bits =>
            (bits, LogBeta(2 + int.PopCount(bits), 12 - int.PopCount(bits)) + Component(bits, 0).LogEvidence
                + Component(bits, 1).LogEvidence))];
        Exact.HasMean(posterior, "w", Exact.Mean(states, bits => (2.0 + int.PopCount(bits)) / 14));
        Exact.HasMean(posterior, "second", Exact.Mean(states, bits => int.PopCount(bits)));
        Assert.All([0, 1], k => Exact.HasMean(posterior, $"mu[{k}]", Exact.Mean(states, bits => Component(bits, k).Mean)));
        Assert.All([0, 3, 5, 8], i => Exact.HasMean(posterior, $"z[{i}]", Exact.Mean(states, bits => (bits >> i) & 1)));

        (double Mean, double LogEvidence) Component(int bits, int k)
        {
            double[] own = [.. y.Where((_, i) => ((bits >> i) & 1) == k)];
            double precision = (1 / 0.49) + own.Length, mean = ((centres[k] / 0.49) + own.Sum()) / precision;
            return (mean, (precision * mean * mean / 2) - (Math.Log(precision) / 2));
        }
    }

    [Theory]
    [InlineData(SamplerKind.Auto)]
    [InlineData(SamplerKind.Gibbs)]
    public void VariableSelectionAmongEightPredictors(SamplerKind sampler)
    {
        const int N = 25, P = 8;
        var random = new RandomStream(2);
        double[,] x = new double[N, P];
        double[] y = new double[N];
        for (int i = 0; i < N; i++)
        {
            for (int j = 0; j < P; j++)
            {
                x[i, j] = random.NextNormal() + (j > 0 ? 0.4 * x[i, j - 1] : 0);
            }

            y[i] = (0.6 * x[i, 0]) - (0.4 * x[i, 3]) + random.NextNormal();
        }

        var model = new Model();
        Expr used = model.Parameter("used", Bernoulli(0.4), P), beta = model.Parameter("beta", Normal(0, 0.7), P);
        model.Observe("y", Normal(MatMul(x, used * beta), 1), y);
        Posterior posterior = model.Sample(Exact.Options(sampler, 6000));

        (int, double)[] states = [.. Enumerable.Range(0, 1 << P).Select(bits =>
            (bits, (int.PopCount(bits) * Math.Log(0.4 / 0.6)) + LogEvidence(bits)))];
        Assert.Equal(sampler == SamplerKind.Auto ? "spike and slab, integrated out" : "enumeration", posterior.Steps["used"]);
        Assert.All(Enumerable.Range(0, P), j => Exact.HasMean(posterior, $"used[{j}]", Exact.Mean(states, bits => (bits >> j) & 1)));

        // With the coefficients integrated out, y is normal with covariance I + 0.49 X X'. Elimination gives both parts of its density.
        double LogEvidence(int bits)
        {
            double[][] rows = [.. Enumerable.Range(0, N).Select(a => Enumerable.Range(0, N)
                .Select(b => (a == b ? 1 : 0) + (0.49 * Enumerable.Range(0, P).Sum(j =>
                    ((bits >> j) & 1) * x[a, j] * x[b, j]))).Append(y[a]).ToArray())];
            for (int a = 0; a < N; a++)
            {
                for (int b = a + 1; b < N; b++)
                {
                    double factor = rows[b][a] / rows[a][a];
                    rows[b] = [.. rows[b].Zip(rows[a], (own, pivot) => own - (factor * pivot))];
                }
            }

            return -Enumerable.Range(0, N).Sum(a => Math.Log(rows[a][a]) + (rows[a][N] * rows[a][N] / rows[a][a])) / 2;
        }
    }

    [Fact]
    public void EachConjugatePair()
    {
        double[] y = [1.2, 0.4, 2.1], counts = [3, 0, 5];
        var model = new Model();
        Expr mean = model.Parameter("mean", Normal(1, 2)), rate = model.Parameter("rate", Gamma(2, 3)),
            precision = model.Parameter("precision", Gamma(3, 2));
        Expr variance = model.Parameter("variance", InverseGamma(6, 2)), p = model.Parameter("p", Beta(2, 5)),
            shares = model.Parameter("shares", Dirichlet(y));
        model.Observe("a", Normal((2 * mean) + 1, 0.5), y);
        model.Observe("b", Poisson(rate * y), counts);
        model.Observe("c", Normal(1, 1 / Sqrt(precision)), y);
        model.Observe("d", Normal(0, 2 * Sqrt(variance)), y);
        model.Observe("e", Binomial(6, p), counts);
        model.Observe("f", Multinomial(shares), counts);
        model.Track("squares", Square(Stack(mean, rate, precision, p)));
        Posterior posterior = model.Sample(Exact.Options(SamplerKind.Gibbs, 10_000));

        Assert.All(posterior.Steps.Values, step => Assert.StartsWith("conjugate", step, StringComparison.Ordinal));
        double centre = (0.25 + (8 * 0.7)) / 48.25;
        (string Name, double Mean, double Variance)[] exact =
            [("mean", centre, 1 / 48.25), ("rate", 10 / 6.7, 10 / 6.7 / 6.7), ("precision", 4.5 / 2.805, 4.5 / 2.805 / 2.805),
                ("p", 0.4, 0.24 / 26)];
        foreach ((int i, (string name, double expected, double spread)) in exact.Index())
        {
            Exact.HasMean(posterior, name, expected);
            Exact.HasMean(posterior, $"squares[{i}]", spread + (expected * expected));
        }

        Exact.HasMean(posterior, "variance", (2 + (6.01 / 8)) / 6.5);
        Assert.All([0, 1, 2], k => Exact.HasMean(posterior, $"shares[{k}]", (y[k] + counts[k]) / 11.7));
    }

    [Fact]
    public void AThresholdGoesToSliceSampling()
    {
        double[] year = [.. Enumerable.Range(1901, 12).Select(t => (double)t)],
            y = [0.1, -0.6, 0.4, 0.2, 1.3, 0.3, 1.8, 0.9, 1.4, 2.0, 0.6, 1.2];
        var model = new Model();
        Expr shift = model.Parameter("shift", Normal(0, 1)), when = model.Parameter("when", Uniform(1900, 1913));
        model.Observe("y", Normal(Where(year < when, 0, shift), 1), y);
        Posterior posterior = model.Sample(Exact.Options(draws: 5000));

        (int, double)[] states = [.. Enumerable.Range(0, 13).Select(k =>
            (k, (Math.Pow(y[k..].Sum(), 2) / (13 - k) / 2) - (Math.Log(13 - k) / 2)))];
        Assert.Equal(("slice", "NUTS"), (posterior.Steps["when"], posterior.Steps["shift"]));
        Exact.HasMean(posterior, "when", Exact.Mean(states, k => 1900.5 + k));
        Exact.HasMean(posterior, "shift", Exact.Mean(states, k => y[k..].Sum() / (13 - k)));
    }

    [Fact]
    public void ADensityWithoutAGradientOnVeryDifferentScales()
    {
        Posterior posterior = Sampler.Sample(
            x => x[0] < 0 ? double.NegativeInfinity : (-x[0] * 1e4) - Math.Abs((x[1] - 5e4) / 1e3), 2, Exact.Options(), ["small", "large"]);

        Assert.Equal("slice", posterior.Steps["small"]);
        Exact.HasMean(posterior, "small", 1e-4);
        Exact.HasMean(posterior, "large", 5e4);
        Assert.Throws<InputException>(() => Sampler.Sample(x => 0, 1, Exact.Options(SamplerKind.Nuts)));
    }

    private static double LogBeta(double a, double b) => Special.LogGamma(a) + Special.LogGamma(b) - Special.LogGamma(a + b);
}
