using Inference.Tests.Language.Distributions;
using static Inference.Dist;

namespace Inference.Tests.Language.Prediction;

public class PredictionTests
{
    private static readonly SampleOptions s_short = new() { Seed = 1, Chains = 2, Draws = 1500, Warmup = 300 };

    [Fact]
    public void PriorDrawsFollowTheHierarchyDownToTheData()
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(3, 2), keep: false),
            theta = model.Parameter("theta", Normal(mu, 1).NonCentered(), labels: ["a", "b"]);
        Expr count = model.Parameter("count", Poisson(4));
        model.Track("gap", theta[0] - theta[1]);
        model.Observe("y", Normal(theta, [1, 3]), [0, 0]);
        model.Observe("seen", Binomial(count, 0.5), 1);
        Posterior prior = model.SamplePrior(20_000, seed: 1);
        Sampled.MomentsAre(3, 5, prior.Draws("theta[a]"));
        Sampled.MomentsAre(0, 2, prior.Draws("gap"));
        Sampled.MomentsAre(3, 14, prior.Draws("y_rep[1]"));
        Sampled.MomentsAre(2, 2, prior.Draws("seen_rep"));
        Assert.Empty(prior.Warnings);
        Assert.Equal(prior.Draws("gap")[..50], model.SamplePrior(50, seed: 1).Draws("gap"));
    }

    [Fact]
    public void BoundsWeighOnEarlierUnknownsAndTruncationDoesNot()
    {
        Sampled.MeanIs(1 / 3.0, Prior(a => Uniform(0, 1).Bounded(lower: a)).Draws("a"));
        Sampled.MeanIs(0.5, Prior(a => Uniform(0, 1).Truncated(lower: a)).Draws("a"));

        static Posterior Prior(Func<Expr, Distribution> second)
        {
            var model = new Model();
            model.Parameter("b", second(model.Parameter("a", Uniform(0, 1))));
            return model.SamplePrior(seed: 1);
        }
    }

    [Fact]
    public void PriorDrawsSayWhatTheyCannotDo()
    {
        var model = new Model();
        Expr sd = model.Parameter("sd", Normal(0, 1));
        model.Observe("y", Normal(0, sd), 1);
        model.AddLogDensity(-sd);
        Assert.Collection(
            model.SamplePrior(seed: 1).RunFindings.Select(finding => finding.Text),
            warning => Assert.Contains("AddLogDensity", warning, StringComparison.Ordinal),
            warning => Assert.Contains("values of y_rep are not finite", warning, StringComparison.Ordinal));
        model.Parameter("free", Flat());
        Assert.False(model.Priors["free"].CanDraw);
        Assert.Contains(
            "draw free from Flat()", Assert.Throws<ModelException>(() => model.SamplePrior()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void PredictionsAddNoiseToEachDrawAndLeaveLaterDeclarationsOut()
    {
        var model = new Model();
        Expr slope = model.Parameter("slope", Normal(0, 5));
        model.Observe("y", Normal(slope * [1, 2, 3], 2), [2.1, null, 6.3]);
        Posterior fit = model.Sample(s_short);
        model.Observe("later", Normal(slope, 1), 0);
        fit = fit.WithLogLikelihood().WithPredictive().WithPredictive().WithPrediction("line", slope * [10, 20])
            .WithPrediction("next", Normal(slope * 10, 2));

        double[] slopes = fit.Draws("slope");
        Assert.Equal(["slope", "y_log_lik", "y_rep", "line", "next"], fit.Variables.Select(variable => variable.Name));
        Near.MonteCarlo(21 / 10.16, fit.Summary()["slope"].Mean, fit.Summary()["slope"].McseMean);
        Assert.Equal(slopes.Select(each => each * 20), fit.Draws("line[1]"));
        Sampled.MomentsAre(0, 4, fit.Draws("y_rep[1]").Zip(slopes, (y, each) => y - 2 * each));
        Sampled.MomentsAre(0, 4, fit.Draws("next").Zip(slopes, (y, each) => y - 10 * each));
        Sampled.MomentsAre(0, 4, fit.Replicates("y", 1000).Select((copy, i) => copy[2] - 3 * slopes[3 * i]));
        Assert.Equal(["0", "2"], fit.Variable("y_log_lik").Labels);
        Near.Equal(Normal(3 * slopes[7], 2).LogDensity(6.3).Number(), fit.Draws("y_log_lik[2]")[7], 1e-13);
    }

    [Fact]
    public void TruncatedDensityDrawsAndLogLikelihoodAgree()
    {
        var model = new Model();
        model.Observe("y", Normal(model.Parameter("mu", Normal(0, 1e-12)), 1).Truncated(lower: 40), 40.5);
        model.Observe("n", Poisson(3).Truncated(2, 6), 2);
        Posterior prior = model.SamplePrior(seed: 1).WithLogLikelihood();
        Near.Equal(-16.43549651945088, prior.Draws("y_log_lik")[0], 1e-10);
        Near.Equal(-1.231101471714189, prior.Draws("n_log_lik")[0], 1e-13);
        Sampled.MeanIs(40.02496884720726, prior.Draws("y_rep"));
        Sampled.MeanIs(Math.Exp(-1.231101471714189), prior.Draws("n_rep").Select(count => count == 2 ? 1.0 : 0));
    }

    [Fact]
    public void LogLikelihoodSumsToTheDensityOfTheData()
    {
        var model = new Model();
        Expr p = model.Parameter("p", Beta(2, 2), length: 2), shares = model.Parameter("shares", Dirichlet([1, 1, 1]));
        model.Observe("bits", Bernoulli(p), [0, 1]);
        model.Observe("counts", Multinomial(shares), new double[,] { { 1, 0, 2 }, { 0, 9, 0 } });
        Posterior prior = model.SamplePrior(5, seed: 1).WithLogLikelihood();
        (double[] chances, double[] s) = (prior.Values("p", 3), prior.Values("shares", 3));
        double[] expected = [Math.Log(1 - chances[0]), Math.Log(chances[1]), Math.Log(3 * s[0] * s[2] * s[2]), 9 * Math.Log(s[1])];
        Assert.All(prior.Values("bits_log_lik", 3).Concat(prior.Values("counts_log_lik", 3)), (term, i) =>
            Near.Equal(expected[i], term, 1e-12));
        Assert.Equal([3, 9], prior.Values("counts_rep", 3).Chunk(3).Select(row => row.Sum()));
    }

    [Fact]
    public void UnknownsThatWereNotKeptServeThroughTrackedValuesOnly()
    {
        var model = new Model();
        Expr z = model.Parameter("z", Normal(0, 1), keep: false);
        model.Observe("y", Normal(model.Track("theta", 2 * z), 1), 0);
        Posterior prior = model.SamplePrior(10, seed: 1).WithLogLikelihood();
        Near.Equal(Normal(prior.Draws("theta")[4], 1).LogDensity(0).Number(), prior.Draws("y_log_lik")[4], 1e-14);
        Assert.Contains(
            "depends on z", Assert.Throws<ModelException>(() => prior.WithPrediction("w", z + 1)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ImputedValuesFollowTheirConditionalDistribution()
    {
        var model = new Model();
        Expr x = model.Impute("x", Normal(0, 1), [0.5, null, -1]);
        model.Observe("y", Normal(x, 1), [0, 3, 0]);
        model.Impute("pairs", MultivariateNormal(0, new[,] { { 1, 0.8 }, { 0.8, 1 } }), new double?[,] { { 1, 1 }, { null, 2 } });
        model.Impute("wait", Exponential([1, 4]), [2.0, null]);
        Gradients.Check(model);
        Posterior fit = model.Sample(s_short).WithLogLikelihood();
        foreach ((string name, double mean) in new[] { ("x_missing[1]", 1.5), ("pairs_missing[1,0]", 1.6), ("wait_missing[1]", 0.25) })
        {
            Near.MonteCarlo(mean, fit.Summary()[name].Mean, fit.Summary()[name].McseMean, what: name);
        }

        Assert.Equal([2, 1], [fit.Variable("x_log_lik").Length, fit.Variable("pairs_log_lik").Length]);
    }

    [Fact]
    public void MuchWorkIsEmittedAndGivesTheSameValues()
    {
        double[] x = Gradients.RandomPosition(5000);
        var model = new Model();
        Expr rate = Fn.Exp(model.Parameter("slope", Normal(0, 1)) * x) * (1 + model.Parameter("k", Poisson(2)));
        Expr score = Fn.Sum(Poisson(rate).LogDensity(Array.ConvertAll(x, each => Math.Floor(3 + 3 * each))));
        double[] Scores(int draws) => model.SamplePrior(draws, seed: 1).WithPrediction("score", score).Draws("score");
        double[] emitted = Scores(4000);
        Assert.All(Scores(5), (interpreted, i) => Near.Equal(interpreted, emitted[i], 1e-12));
    }

    [Fact]
    public void ImputedCountsFollowTheirConditionalDistribution()
    {
        var model = new Model();
        Expr ill = model.Impute("ill", Poisson(6), [3, null]);
        model.Observe("seen", Binomial(ill, 0.5), [1, 4]);

        // Those who were not seen are a Poisson count of their own.
        ParameterSummary missing = model.Sample(s_short).Summary()["ill_missing[1]"];
        Near.MonteCarlo(4 + 3, missing.Mean, missing.McseMean);
    }
}
