using Inference.Sampling.Adaptation;
using Inference.Sampling.Dynamics;
using MathNet.Numerics;

namespace Inference.Tests.Sampling;

public class WarmupTests
{
    private static readonly SampleOptions Seeded = new() { Seed = 1 };

    [Fact]
    public void WithNoWarmupTheGivenStepIsKeptExactly()
    {
        Posterior posterior = Sampler.Sample(TestDensity.StandardNormal(3), Seeded with { Warmup = 0, StepSize = 0.01, Draws = 20 });
        Assert.All(posterior.Chains.SelectMany(chain => chain.StepSize), step => Assert.Equal(0.01, step));
    }

    [Theory]
    [InlineData(0, MetricKind.Auto)]
    [InlineData(1, MetricKind.Auto)]
    [InlineData(9, MetricKind.Dense)]
    [InlineData(19, MetricKind.Auto)]
    [InlineData(20, MetricKind.Auto)]
    [InlineData(21, MetricKind.LowRank)]
    [InlineData(99, MetricKind.Unit)]
    [InlineData(150, MetricKind.Auto)]
    public void AnyWarmupEndsOnAStepThatSuitsItsMetric(int warmup, MetricKind metric)
    {
        // A step of 1, which a tuner that has seen no draw reports, is a hundred times too large here.
        var start = new Dictionary<string, double[]> { ["x"] = [0.01, -0.01, 0.02] };
        SampleOptions options = Seeded with { Warmup = warmup, Metric = metric, Draws = 200, InitialValues = start };

        Posterior posterior = Sampler.Sample(TestDensity.Normal(0.01, 0.01, 0.02), options);

        Assert.All(posterior.Chains, chain => Assert.True(chain.Acceptance.Average() > 0.6 && chain.Leapfrogs.Average() < 40));
        Assert.Equal(0, posterior.Divergences);
        Assert.Equal(warmup < 100, posterior.Warnings.Any(warning => warning.Contains("too short", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(0.8)]
    [InlineData(0.95)]
    public void TheTargetAcceptanceIsReached(double target)
    {
        Posterior posterior = Sampler.Sample(TestDensity.StandardNormal(30), Seeded with { TargetAcceptance = target, Draws = 300 });
        Near.Equal(target, posterior.Chains.SelectMany(chain => chain.Acceptance).Average(), 0, (1 - target) / 4);
    }

    [Fact]
    public void ScalesThatDifferByTwelveOrdersAreRecoveredExactly()
    {
        double[] sds = [1e-6, 1e-3, 1, 1e3, 1e6];
        Posterior posterior = Sampler.Sample(TestDensity.Normal(sds), Seeded with { Metric = MetricKind.Diagonal });
        Assert.All(sds.Zip(posterior.Chains[0].MetricDiagonal), pair => Near.Equal(pair.First * pair.First, pair.Second, 1e-10));
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void ADenseMetricRecoversANormalsCovarianceFromBarelyEnoughDraws()
    {
        TestDensity density = TestDensity.Autoregression(6, 0.95);
        var hamiltonian = new Hamiltonian(density.AsChainTarget());

        Assert.True(Fill(MetricKind.Dense, density, 22).Refit(hamiltonian, 0));

        Correction correction = hamiltonian.Metric.Correction;
        for (int j = 0; j < 6; j++)
        {
            double scaled = correction.Directions.Zip(correction.Variances).Sum(axis => axis.Second * axis.First[0] * axis.First[j]);
            Near.Equal(Math.Pow(0.95, j), scaled * hamiltonian.Metric.Scales[0] * hamiltonian.Metric.Scales[j], 1e-6);
        }
    }

    [Theory]
    [InlineData(MetricKind.Dense, 5, 100)]
    [InlineData(MetricKind.Dense, 50, 20)]
    [InlineData(MetricKind.LowRank, 5, 100)]
    [InlineData(MetricKind.LowRank, 12, 20)]
    [InlineData(MetricKind.LowRank, 50, 20)]
    public void ConstantCoordinatesAndTooFewDrawsStillGiveAPositiveDefiniteMetric(MetricKind kind, int dimension, int draws)
    {
        TestDensity density = TestDensity.Autoregression(dimension, 0.99);
        var hamiltonian = new Hamiltonian(density.AsChainTarget());
        MetricChooser chooser =
            Fill(kind, density, draws, pair => (pair[0], pair[dimension + 1], pair[2], pair[dimension + 2]) = (0.1, 0.3, 0, 0));

        Assert.True(chooser.Refit(hamiltonian, 0));

        // With orthonormal directions, these are the metric's eigenvalues and scales.
        Assert.All([.. hamiltonian.Metric.Scales, .. hamiltonian.Metric.Correction.Variances], value => Assert.InRange(value, 1e-12, 1e12));
        double[][] directions = hamiltonian.Metric.Correction.Directions;
        Assert.All(directions, a => Assert.All(directions, b => Near.Equal(a == b ? 1 : 0, a.Zip(b, (u, v) => u * v).Sum(), 0, 1e-10)));
    }

    [Fact]
    public void AConstantCoordinateOrGradientKeepsItsOldScale()
    {
        var estimator = new ScaleEstimator(5);
        foreach (double x in new[] { 1.0, 2, 4 })
        {
            estimator.Add([0.1, x, 0.1, x, 0.1, x, 0.3, 0.3, -x / 4, x]);
        }

        double[] scales = [7, 7, 7, 7, 7];
        estimator.Estimate(scales);
        Assert.Equal([7, 7, 7, 2, 7], scales);
    }

    [Fact]
    public void ARegressionOnUncentredYearsMixesWithNoOptionSet()
    {
        var random = new RandomStream(1);
        double[] years = [.. Enumerable.Range(1990, 31).Select(year => (double)year)];
        double[] values = [.. years.Select(year => (0.2 * (year - 2000)) + random.NextNormal())];

        Posterior posterior = Sampler.Sample(TestDensity.Line(years, values), Seeded);

        Assert.True(posterior.Summary().MinEssBulk > 2500, posterior.ToString());
        (double intercept, double slope) = Fit.Line(years, values);
        PosteriorAssert.Mean(intercept, posterior, "x[0]");
        PosteriorAssert.Mean(slope, posterior, "x[1]");
    }

    [Fact]
    public void StrongCorrelationsGetADenseMetricInFewGradients()
    {
        Posterior posterior = Sampler.Sample(TestDensity.Autoregression(26, 0.999), Seeded);

        Assert.All(posterior.Chains, chain => Assert.Equal(MetricKind.Dense, chain.Metric));
        Assert.All(posterior.Chains, chain => Assert.InRange(chain.WarmupGradients + chain.SamplingGradients, 0, 20_000));
        PosteriorAssert.Mean(1, posterior, "x[13]", x => x * x);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(90, true)]
    public void ALogDensityThatClimbsLateCallsForAnotherWarmUp(int drawsBelow, bool isLate)
    {
        (var probe, var random) = (new MixingProbe(1), new RandomStream(1));
        for (int draw = 0; draw < 200; draw++)
        {
            probe.Add([random.NextNormal()], (3 * random.NextNormal()) - (draw < drawsBelow ? 60 : 0), 1);
        }

        Assert.Equal(isLate, probe.ShowsAClimb());
    }

    [Fact]
    public void OneNarrowDirectionAmongManyGetsALowRankMetric()
    {
        Posterior posterior = Sampler.Sample(TestDensity.NearlySummingToZero(200), Seeded with { Chains = 2 });

        Assert.All(posterior.Chains, chain => Assert.Equal(MetricKind.LowRank, chain.Metric));
        Assert.All(posterior.Chains, chain => Assert.InRange(chain.Leapfrogs.Average(), 0, 32));
        PosteriorAssert.Mean(0.995, posterior, "x[7]", x => x * x);
    }

    [Fact]
    public void FunnelsHeavyTailsAndIndependentParametersKeepTheDiagonalMetric()
    {
        foreach (TestDensity density in new[] { TestDensity.Funnel(10), TestDensity.StudentT(10, 3), TestDensity.StandardNormal(390) })
        {
            Posterior posterior = Sampler.Sample(density, Seeded with { Chains = 8, Draws = 10 });
            Assert.InRange(posterior.Chains.Count(chain => chain.Metric == MetricKind.Diagonal), 6, 8);
        }
    }

    [Fact]
    public void UnevenCurvatureShortensTheStepAndEvenCurvatureDoesNot()
    {
        // Where the density is exp(-x^4 / 4), the curvature is 3 x^2.
        var quartic = new TestDensity(1, (x, gradient) => 0.25 * x[0] * (gradient[0] = -x[0] * x[0] * x[0]));
        double[] places = [-0.9, -0.7, 0.6, 0.8, 1], curvatures = Array.ConvertAll(places, x => 3 * x * x);
        double sharp = Math.Pow(curvatures.Average(curvature => Math.Pow(curvature, 4)), 0.25);
        double expected = WarmupSettings.StableStepMargin / Math.Sqrt(sharp) * curvatures.Average() / sharp;

        Assert.InRange(expected, WarmupSettings.LeastStepShare + 0.1, 0.9);
        Near.Equal(expected, LimitOf(quartic, places), 1e-3);
        Assert.Equal(WarmupSettings.LeastStepShare, LimitOf(quartic, [0.1, 0.1, 0.1, 3]));
        Assert.Equal(1, LimitOf(TestDensity.StandardNormal(1), places));

        static double LimitOf(TestDensity density, double[] places)
        {
            var hamiltonian = new Hamiltonian(density.AsChainTarget());
            var probe = new CurvatureProbe(hamiltonian);
            foreach (double x in places)
            {
                hamiltonian.Position[0] = x;
                hamiltonian.Evaluate();
                probe.Measure(1e-3, new RandomStream(1));
            }

            return probe.Limit(1);
        }
    }

    [Theory]
    [InlineData(1, -5)]
    [InlineData(1e5, 0)]
    [InlineData(1e-5, 0)]
    public void ModesThatHoldRealMassAreLeftForTheWarningsToShow(double sd, double logMass)
    {
        var start = Enumerable.Range(1, 3).ToDictionary(i => $"x[{i}]", _ => new[] { 0.0 });
        Posterior posterior =
            Sampler.Sample(TestDensity.TwoModes(4, sd, logMass), Seeded with { Chains = 24, Draws = 100, InitialValues = start });

        Assert.DoesNotContain(posterior.Findings, finding => finding.Kind == "rescued-chain");
        Assert.True(posterior.Summary()["x[0]"].RHat > 1.1);
    }

    private static MetricChooser Fill(MetricKind kind, TestDensity density, int draws, Action<double[]> spoil = null)
    {
        int dimension = density.Dimension;
        var chooser = new MetricChooser(kind, dimension, 0);
        var random = new RandomStream(2);
        for (int n = 0; n < draws; n++)
        {
            double[] pair = [.. Enumerable.Range(0, 2 * dimension).Select(_ => random.NextNormal())];
            density.Evaluate(pair.AsSpan(0, dimension), pair.AsSpan(dimension));
            spoil?.Invoke(pair);
            chooser.Add(pair);
        }

        return chooser;
    }
}
