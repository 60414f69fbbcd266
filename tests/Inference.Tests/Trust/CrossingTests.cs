using Inference.Tests.Sampling;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Trust;

/// <summary>Barriers that an unknown's own step cannot pass: gaps in a support, seams of angles, and bounds that move.</summary>
public class CrossingTests
{
    private static readonly SampleOptions s_options = new() { Seed = 1, Draws = 2000 };

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void AMissingZeroInflatedCountVisitsBothParts(int scale)
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", Gamma(2, 0.1 / scale)), p = model.Parameter("p", Beta(1, 1));
        model.Impute("y", Poisson(rate).ZeroInflated(p), new int?[] { 0, 0, 0, 21 * scale, 18 * scale, 24 * scale, null, null });
        Posterior posterior = model.Sample(s_options);
        PosteriorAssert.Mean(0.5, posterior, "p");
        PosteriorAssert.Mean(0.5 * (2 + (63 * scale)) / (3 + (0.1 / scale)), posterior, "y_missing[6]");
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void ACountCrossesBetweenTheComponentsOfItsPrior()
    {
        var model = new Model();
        Expr z = model.Parameter("z", Bernoulli(0.5));
        model.Parameter("n", Mixture([0.3, 0.7], Poisson(5), Poisson(Where(z, 400, 410))));
        PosteriorAssert.Mean(1.5 + (0.7 * 405), model.Sample(s_options), "n");
    }

    [Fact]
    public void ACountLeapsOverValuesThatATermForbids()
    {
        var model = new Model();
        Expr n = model.Parameter("n", Geometric(0.01));
        model.AddLogDensity(Where((n > 30) & (n < 200), double.NegativeInfinity, 0));
        model.Track("far", n >= 200);
        PosteriorAssert.Mean(Math.Pow(0.99, 200) / (1 - Math.Pow(0.99, 31) + Math.Pow(0.99, 200)), model.Sample(s_options), "far");
    }

    [Theory]
    [InlineData("von Mises")]
    [InlineData("uniform")]
    [InlineData("mixture")]
    [InlineData("arc")]
    public void AnAngleHasNoSeam(string prior)
    {
        double[] data = [3.1, -3.0, 2.95, -3.1, 3.05, 3.13];
        var model = new Model();
        Expr angle = model.Parameter("angle", prior switch
        {
            "uniform" => Uniform(-Math.PI, Math.PI),
            "mixture" => Mixture([0.5, 0.5], VonMises(0, 0.1), VonMises(0.01, 0.1)),
            "arc" => VonMises(0, 0.1).Truncated(2, 4),
            _ => VonMises(0, 0.1),
        });
        model.Observe("y", VonMises(angle, 20), data);
        model.Track("above", Sin(angle) > 0);

        // All four priors are level to a thousandth where the likelihood lies.
        double[] grid = [.. Enumerable.Range(-1000, 2000).Select(i => Math.PI + ((i + 0.5) / 1000))];
        double[] weights = Array.ConvertAll(grid, x => Math.Exp(data.Sum(y => 20 * (Math.Cos(y - x) - 1))));
        Posterior posterior = model.Sample(s_options);
        PosteriorAssert.Mean(weights[..1000].Sum() / weights.Sum(), posterior, "above");
        Assert.DoesNotContain(posterior.Findings, finding => finding.Kind is "several-modes" or "r-hat");
    }

    [Theory]
    [InlineData(SamplerKind.Auto, 1)]
    [InlineData(SamplerKind.Gibbs, 1)]
    [InlineData(SamplerKind.Auto, 3)]
    public void ADiscreteUnknownMayBeInABound(SamplerKind sampler, int length)
    {
        var model = new Model();
        Expr k = model.Parameter("k", Bernoulli(0.5), length: length), x = model.Parameter("x", Uniform(0, Where(k, 10, 3)));
        model.Observe("y", Normal(x, 0.05), [.. Enumerable.Repeat(2.5, length)]);
        Posterior posterior = model.Sample(s_options with { Sampler = sampler });
        PosteriorAssert.Mean(3.0 / 13, posterior, "k[0]");
        PosteriorAssert.Mean(2.5, posterior, "x[0]");
        Assert.DoesNotContain(posterior.Findings, finding => finding.Kind is "several-modes" or "r-hat");
    }

    [Fact]
    public void ADiscreteUnknownMayBeInANonCentredLocation()
    {
        var model = new Model();
        Expr k = model.Parameter("k", Bernoulli(0.5)), x = model.Parameter("x", Normal(Where(k, 2, 0), 1).NonCentered());
        model.Observe("y", Normal(x, 0.01), 1.5);
        PosteriorAssert.Mean(1 / (1 + Math.Exp(-1 / 1.0001)), model.Sample(s_options), "k");
    }

    [Theory]
    [InlineData(0, 1, 4)]
    [InlineData(0, 29, 30)]
    [InlineData(0, 2, 3)]
    public void EachFrozenElementIsNamed(int first, int second, int length)
    {
        var model = new Model();
        double[] start = [1, .. new double[length - 1]];
        Expr z = model.Parameter("z", Bernoulli(0.5), length: length, initial: start);
        model.AddLogDensity(Where(Equal(z[first] + z[second], 1), 0, double.NegativeInfinity));
        Finding frozen = Assert.Single(model.Sample(s_options).Findings, finding => finding.Kind == "frozen-discrete");
        Assert.Equal([$"z[{first}]", $"z[{second}]"], frozen.Variables);
    }
}
