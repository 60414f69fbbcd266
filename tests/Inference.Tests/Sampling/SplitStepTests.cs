using Inference.Sampling.Dynamics;
using Inference.Sampling.Recentring;
using MathNet.Numerics.Distributions;

namespace Inference.Tests.Sampling;

public class SplitStepTests
{
    // v ~ Normal(0, 3), x ~ Normal(0, exp(v / 2)), y ~ Normal(x, 1). Moves given y must leave v and x with their prior.
    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void TheJointDistributionIsKept(bool splitsSteps, bool recentres)
    {
        const int Count = 20_000;
        TestDensity prior = TestDensity.Funnel(2, 3);
        double y = 2;
        var density = new TestDensity(2, (x, gradient) =>
        {
            double logPrior = prior.Evaluate(x, gradient);
            gradient[1] += y - x[1];
            return logPrior - (0.5 * (y - x[1]) * (y - x[1]));
        });

        // Fitted to one y, it is wrong for all the others.
        RecentredDensity recentring = recentres ? RecentredDensityTests.Fit(density) : null;
        var hamiltonian = new Hamiltonian(density.AsChainTarget());
        (var nuts, var random) = (new Nuts(hamiltonian, 10), new RandomStream(1));
        (double[] ofV, double[] ofX, int split, int moved) = (new double[Count], new double[Count], 0, 0);
        for (int i = 0; i < Count; i++)
        {
            hamiltonian.Recentre(null);
            double v = hamiltonian.Position[0] = 3 * random.NextNormal();
            y = (hamiltonian.Position[1] = Math.Exp(v / 2) * random.NextNormal()) + random.NextNormal();
            hamiltonian.Evaluate();
            hamiltonian.Recentre(recentring);
            for (int move = 0; move < 3; move++)
            {
                split += nuts.Move(1.1, 5, random, 0, splitsSteps).SplitLeapfrogs > 0 ? 1 : 0;
            }

            Span<double> end = hamiltonian.ModelPosition(out _);
            (ofV[i], ofX[i]) = (Normal.CDF(0, 3, end[0]), Normal.CDF(0, Math.Exp(end[0] / 2), end[1]));
            moved += end[0] == v ? 0 : 1;
        }

        // Kolmogorov's statistic exceeds 2.2 about once in 8,000 times.
        Assert.All([ofV, ofX], levels =>
            Assert.InRange(levels.Order().Select((level, i) => Math.Abs(level - ((i + 0.5) / Count))).Max() * Math.Sqrt(Count), 0, 2.2));
        Assert.True(moved > Count / 2);
        Assert.Equal(splitsSteps, split > Count / 10);
    }

    [Fact]
    public void ANeckThatMakesNutsDivergeIsSampled()
    {
        var options = new SampleOptions { Seed = 1, Draws = 4000, Reparameterize = false };
        Posterior plain = Sampler.Sample(TestDensity.Funnel(2, 3), options with { Sampler = SamplerKind.Nuts });
        Posterior split = Sampler.Sample(TestDensity.Funnel(2, 3), options with { Sampler = SamplerKind.Walnuts });

        Assert.True(plain.Divergences > 20 * (1 + split.Divergences));
        Near.MonteCarlo(0, split.Summary()["x[0]"].Mean, split.Summary()["x[0]"].McseMean);
        Assert.All(split.Chains, chain => Assert.Equal(chain.SamplingGradients, chain.Leapfrogs.Sum()));
    }

    [Theory]
    [InlineData(double.NegativeInfinity)]
    [InlineData(-3)]
    public void AWallOrAJumpIsNotSplitWithoutEnd(double beyond)
    {
        var density = new TestDensity(1, (x, gradient) => (0.5 * x[0] * (gradient[0] = -x[0])) + (x[0] > 0.5 ? beyond : 0));
        Posterior posterior = Sampler.Sample(density, new SampleOptions { Seed = 1, Sampler = SamplerKind.Walnuts });
        double above = Math.Exp(beyond) * Normal.CDF(0, 1, -0.5);

        Assert.Equal(double.IsInfinity(beyond), posterior.Divergences > 0);
        Near.Equal(above / (above + Normal.CDF(0, 1, 0.5)), posterior.Draws("x[0]").Average(x => x > 0.5 ? 1.0 : 0), 0, 0.015);
        Assert.All(posterior.Chains, chain => Assert.True(chain.Leapfrogs.Average() < 200));
    }
}
