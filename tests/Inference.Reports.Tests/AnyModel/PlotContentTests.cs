using Inference.Reports.AnyModel;

namespace Inference.Reports.Tests.AnyModel;

public class PlotContentTests
{
    [Fact]
    public void TheDensityEstimateRespectsABound()
    {
        var halfNormal = new Sample(
            Enumerable.Range(0, 4000).Select(i => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, 0.5 + ((i + 0.5) / 8000))));
        double[] at = [halfNormal.Min, 0.5, 1, 2];

        // Without reflection the estimate at the bound would be half the truth.
        Assert.Equal(
            at.Select(x => Math.Sqrt(2 / Math.PI) * Math.Exp(-x * x / 2)), halfNormal.Density(at), (a, b) => Math.Abs(a - b) < 0.01);
        Assert.Equal([0], halfNormal.Density([-0.1]));
    }

    [Fact]
    public void ThePriorIsDrawnWhereThereIsOne()
    {
        var priors = new PriorDraws(Examples.Mixed);

        Near.Equal(Math.Log(2) / 0.1, priors.Of("rate").Quantile(0.5), 0.1);
        Assert.Null(priors.Of("intercept"));
        Near.Equal(1, new PriorDraws(Examples.Funnel).Of("tau").Quantile(0.5), 0.2);
    }

    [Fact]
    public void AnElementOfAJointPriorIsNotTakenForAnIndependentOne()
    {
        var model = new Model();
        model.Observe("y", Dist.Normal(model.Parameter("flat", Dist.Flat()), 1), 0.5);
        model.Parameter("plain", Dist.Normal(3, 1), length: 2);
        model.Parameter("cuts", Dist.Normal(0, 1).Ordered(), length: 3);
        model.Parameter("effects", Dist.Normal(0, 1).SumToZero(), length: 3);

        var priors = new PriorDraws(model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 10, Warmup = 20 }));

        Near.Equal(3, priors.Of("plain[1]").Quantile(0.5), 0, 0.1);
        Assert.Null(priors.Of("cuts[0]"));
        Assert.Null(priors.Of("effects[0]"));
    }

    [Fact]
    public void APredictiveCheckCountsEveryKnownObservation()
    {
        Charts.Chart histogram = Plots.PredictiveCheck(Examples.Mixed, "counts").Charts[^1];
        int bins = histogram.YValues.Count / 4;

        // The observed counts are drawn last, and the simulated medians before them. The data are far more spread than a Poisson.
        Assert.Equal(59, histogram.YValues[^bins..].Sum());
        Assert.True(histogram.YValues[^bins] > 5 + histogram.YValues[^(2 * bins)]);
    }

    [Fact]
    public void RanksShowAChainApartAndSpreadTiesEvenly()
    {
        Posterior posterior = Examples.Independent(["apart", "tied"], 100, (column, chain, z) => column == 0 ? z + (100 * chain) : 1);

        Assert.Equal([0, 0, 1, 0], Plots.RankShares(posterior, "apart", bins: 4)[2], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.All(Plots.RankShares(posterior, "tied", bins: 4).SelectMany(chain => chain), share => Near.Equal(0.25, share, 1e-12));
    }

    [Fact]
    public void AThinnedTraceKeepsTheExtremes()
    {
        Posterior posterior = Examples.Independent(["x"], 10_000);
        List<double> drawn = Plots.Trace(posterior).Charts[0].YValues;

        Assert.InRange(drawn.Count, 400, 1600);
        Assert.Equal((posterior.Draws("x").Min(), posterior.Draws("x").Max()), (drawn.Min(), drawn.Max()));
    }

    [Fact]
    public void PairsShowTheValueBehindTheDivergencesAndMarkThem()
    {
        string[] names = ["a", "b", "c", "d", "e", "neck"];
        Posterior plain = Examples.Independent(names, 500);
        double[] Divergent(int chain) => [.. plain.Draws("neck", chain).Select(z => z < -2 ? 1.0 : 0)];
        Posterior posterior = Posterior.FromChains(
            [.. names, "divergent__"],
            [.. Enumerable.Range(0, 4).Select(c => names.Select(name => plain.Draws(name, c)).Append(Divergent(c)).ToArray())]);

        Charts.Chart first = Plots.Pairs(posterior).Charts[0];

        Assert.Equal("neck", first.X.Label);
        Assert.Equal(posterior.Draws("neck").Where(z => z < -2), first.XValues.TakeLast(posterior.Divergences));
        Assert.Contains(first.Legend, entry => entry.Text == "Divergent draw");
    }
}
