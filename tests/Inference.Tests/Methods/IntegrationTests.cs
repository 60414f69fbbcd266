using Inference.Planning;
using Inference.Running;
using Inference.Sampling;
using Inference.Tests.Sampling;
using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Methods;

public class IntegrationTests
{
    private const string Integrated = "integrated out", Selected = "spike and slab, integrated out";

    private static readonly int[] s_group = [0, 0, 1, 2, 2, 2, 4, 4];
    private static readonly double[] s_x = [0.5, -1, 2, 0.3, 1.5, -0.7, 1, 0.1], s_y = [1.2, 0.1, 3, -0.5, 0.8, -2, 2.2, 1];

    private static readonly double[,] s_design =
    {
        { 1, 0.9, -1 }, { 2, 2.2, 0.5 }, { -1, -0.8, 1 }, { 0.5, 0.4, 2 }, { 1.5, 1.7, 0 }, { -2, -1.9, -1 }, { 0, 0.3, 1 }, { 1, 1, -0.5 },
    };

    private static SampleOptions Options => new() { Seed = 1, Chains = 2, Draws = 2500 };

    [Theory]
    [InlineData("centred")]
    [InlineData("non-centred")]
    [InlineData("by hand")]
    public void TheMarginalDensityIsTheMultivariateNormalOne(string form)
    {
        IChainTarget chain = ((ITarget)Slopes(form).Compile()).For(Options).CreateChain(0);
        foreach (double[] at in new double[][] { [0.4, -0.3, 0.2], [-1, -25, -0.5], [2, 3, 1] })
        {
            double[] gradient = new double[3];
            Near.Equal(Marginal(at), chain.Evaluate(at, gradient), 1e-10);
            for (int k = 0; k < 3; k++)
            {
                double Moved(double step) => Marginal([.. at.Select((value, i) => i == k ? value + step : value)]);
                Near.Equal((Moved(1e-5) - Moved(-1e-5)) / 2e-5, gradient[k], 1e-6, 1e-7);
            }
        }

        static double Marginal(double[] at)
        {
            (double mu, double tau, double sigma) = (at[0], Math.Exp(at[1]), Math.Exp(at[2]));
            Matrix<double> covariance = Matrix<double>.Build.Dense(8, 8, (i, j) =>
                (s_group[i] == s_group[j] ? tau * tau * s_x[i] * s_x[j] : 0) + (i == j ? sigma * sigma : 0));
            Vector<double> gap = Vector<double>.Build.Dense(8, i => s_y[i] - (mu * s_x[i]));
            return (-((gap * covariance.Solve(gap)) + Math.Log((2 * Math.PI * covariance).Determinant()) + (mu * mu)) / 2)
                - (Math.Log(2 * Math.PI) / 2) - tau + at[1] - sigma + at[2];
        }
    }

    [Theory]
    [InlineData("centred")]
    [InlineData("non-centred")]
    public void EffectsAreDrawnAfterwardsAsNutsWouldDrawThem(string form)
    {
        CompiledModel model = Slopes(form).Compile();
        Posterior ours = model.Sample(Options);
        Posterior plain = Slopes("non-centred").Sample(Options with { Reparameterize = false, TargetAcceptance = 0.99 });

        Assert.Equal((Integrated, "NUTS", "NUTS"), (ours.Steps["b"], ours.Steps["tau"], plain.Steps["b"]));
        Assert.Contains("b: " + Integrated, model.Explain());
        Assert.Equal(23, model.Dimension);
        AssertAgree(plain, ours);
        PosteriorAssert.Mean(plain.Draws("b[2]").Average(b => Math.Abs(b)), ours, "b[2]", Math.Abs);
    }

    /// <summary>The marginal density times that of the effects as they were drawn is the joint one only if both are right.</summary>
    [Fact]
    public void TheLogDensityOfADrawIsTheModelsOwnInRandomModels()
    {
        int integrated = 0;
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new RandomStream(seed);
            CompiledModel model = RandomHierarchy(random, seed).Compile();
            IChainTarget chain = ((ITarget)model).For(Options).CreateChain(0);
            double[] position = new double[chain.Dimension], values = new double[model.Dimension];
            chain.ProposeStart(position, 0, null, random);
            position = Array.ConvertAll(position, _ => random.NextNormal());

            double marginal = chain.Evaluate(position, new double[position.Length]);
            chain.Record(position, values, random);

            integrated += chain.Dimension < model.Dimension ? 1 : 0;
            double joint = marginal + ((IDrawsAfterwards)chain).LogDensityOfRecord;
            Near.Equal(model.Evaluate(values, new double[values.Length]), joint, 1e-9, what: $"{seed}");
        }

        Assert.InRange(integrated, 18, 24);
    }

    [Theory]
    [InlineData("counts")]
    [InlineData("heavy tails")]
    [InlineData("differences")]
    [InlineData("also the sd")]
    [InlineData("a step is set")]
    public void WhatHasNoClosedFormIsLeftIn(string form)
    {
        var model = new Model();
        Expr b = model.Parameter("b", Normal(0, model.Parameter("tau", Exponential(1))), 9), mean = b[..8];
        model.Observe("y", form switch
        {
            "counts" => Poisson(Exp(mean)),
            "heavy tails" => StudentT(4, mean, 1),
            "differences" => Normal(b[1..] - mean, 1),
            "also the sd" => Normal(mean, 1 + Square(mean)),
            _ => Normal(mean, 1),
        }, s_group);
        if (form == "a step is set")
        {
            model.SetStep("b", StepKind.Gradient);
        }

        Assert.DoesNotContain(Integrated, model.Compile().Explain());
    }

    [Theory]
    [InlineData("product")]
    [InlineData("where")]
    [InlineData("two normals")]
    public void IndicatorsAndCoefficientsHaveTheirExactPosterior(string form)
    {
        Posterior posterior = Selection(form, isSigmaKnown: true).Sample(Options);

        Assert.All(["used", "b", "a"], name => Assert.Equal(Selected, posterior.Steps[name]));
        (double Weight, double[] Used, double First)[] exact = [.. Enumerable.Range(0, 8).Select(pattern =>
        {
            double[] used = [pattern & 1, (pattern >> 1) & 1, pattern >> 2];
            double[] variances = Array.ConvertAll(used, on => on == 1 ? 4 : form == "two normals" ? 0.01 : 0.0);
            var x = Matrix<double>.Build.DenseOfArray(s_design);
            Matrix<double> covariance = (x * Matrix<double>.Build.DenseOfDiagonalArray(variances) * x.Transpose()) + 9
                + Matrix<double>.Build.DenseDiagonal(8, 1.0);
            Vector<double> gap = Vector<double>.Build.Dense(s_y) - (x * Vector<double>.Build.Dense(3, j => variances[j] > 0 ? 0.2 : 0));
            double weight = Math.Exp(-(gap * covariance.Solve(gap)) / 2) / Math.Sqrt(covariance.Determinant())
                * Math.Pow(0.4 / 0.6, used.Sum());
            return (weight, used, 0.2 + (variances[0] * (x.Column(0) * covariance.Solve(gap))));
        })];
        double total = exact.Sum(each => each.Weight);
        Assert.All([0, 1, 2], j => PosteriorAssert.Mean(exact.Sum(each => each.Weight * each.Used[j]) / total, posterior, $"used[{j}]"));
        PosteriorAssert.Mean(exact.Sum(each => each.Weight * each.First) / total, posterior, "b[0]");
    }

    [Theory]
    [InlineData("product")]
    [InlineData("flat intercept and uneven noise")]
    public void BesideOtherUnknownsTheStepAgreesWithEnumeration(string form)
    {
        CompiledModel model = Selection(form, isSigmaKnown: false).Compile();
        Posterior ours = model.Sample(Options), plain = model.Sample(Options with { Reparameterize = false, Draws = 8000 });

        Assert.Equal((Selected, "NUTS", "enumeration"), (ours.Steps["a"], ours.Steps["sigma"], plain.Steps["used"]));
        AssertAgree(plain, ours);
    }

    /// <summary>Geweke's test, by exact draws: a draw from the prior is one from the posterior of its own data, and must stay so.</summary>
    [Theory]
    [InlineData("product")]
    [InlineData("two normals")]
    public void TheStepKeepsTheJointDistribution(string form)
    {
        const int Replicates = 8000;
        var model = new Model();
        model.Parameter("y", Normal(Predictor(model, form), model.Parameter("sigma", Gamma(4, 4))));
        var definition = new ModelDefinition(model);
        double[] state = new double[definition.ContinuousLength + definition.DiscreteLength];
        var step = SpikeAndSlab.Find(
            new StateFunctions(definition, model.StepChoices, new CompileOptions()),
            Array.FindAll(definition.Unknowns, unknown => unknown.Name != "y")).Create(state);
        Posterior prior = model.SamplePrior(Replicates, 1);
        var random = new RandomStream(2);

        double[][] changes = [.. Enumerable.Range(0, Replicates).Select(draw =>
        {
            double[] Values(string name) => prior.Values(name, draw);
            double[] start = [.. Values("b"), .. Values("a"), Math.Log(Values("sigma")[0]), .. Values("y"), .. Values("used")];
            start.CopyTo(state, 0);
            step.Update(random, isWarmup: false);
            return Moments(state).Zip(Moments(start), (after, before) => after - before).ToArray();
        })];

        Assert.All(Enumerable.Range(0, changes[0].Length), k => Near.MonteCarlo(
            0, changes.Average(change => change[k]), Math.Sqrt(changes.Average(change => change[k] * change[k]) / Replicates)));
        Assert.True(changes.Count(change => change[0] != 0) > Replicates / 10);

        static double[] Moments(double[] s) =>
            [s[^3], s[^1], s[^3] * s[^2], s[0], s[0] * s[0], s[0] * s[1], s[3] * s[3], s[^3] * s[0] * s[6], s[^1] * s[4], s[3] * s[5]];
    }

    [Fact]
    public void IndicatorsThatDoMoreThanSwitchAreEnumerated()
    {
        var model = new Model();
        Expr used = model.Parameter("used", Bernoulli(0.4), 3), b = model.Parameter("b", Normal(0, 2), 3);
        model.Observe("y", Normal(MatMul(s_design, used * b), 1 + used[0]), s_y);
        Assert.Contains("used: enumeration", model.Compile().Explain());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AStoppedRunResumesBitForBit(bool hasIndicators)
    {
        using var folder = new TemporaryFolder();
        using var stop = new CancellationTokenSource();
        CompiledModel model = (hasIndicators ? Selection("product", isSigmaKnown: false) : Slopes("centred")).Compile();
        SampleOptions options = Options with { Draws = 100, Threads = 1 };
        var listener = new Listener(progress => (progress.Phase == SamplePhase.Sampling ? stop : null)?.Cancel());

        Assert.False(
            model.Sample(options with { OutputFolder = folder.Path, Progress = listener, CancellationToken = stop.Token }).IsComplete);
        PosteriorAssert.Identical(
            model.Sample(options with { Threads = 2 }), model.Sample(new SampleOptions { OutputFolder = folder.Path, Resume = true }));
    }

    private static void AssertAgree(Posterior expected, Posterior actual) => Assert.All(expected.Summary().Rows, row =>
        Near.MonteCarlo(row.Mean, actual.Summary()[row.Name].Mean, actual.Summary()[row.Name].McseMean, row.McseMean, row.Name));

    // No unknown has a bound, so a record is a position.
    private static Model RandomHierarchy(RandomStream random, int form)
    {
        int groups = 20 + random.NextInt(10), rows = groups * (1 + random.NextInt(11));
        int[] group = [.. Enumerable.Range(0, rows).Select(_ => random.NextInt(groups - 1))];
        double[] Column() => Array.ConvertAll(group, _ => random.NextNormal());
        (double[] u, double[] v, double[] y) = (Column(), Column(), Column());
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 1)), tau = Exp(model.Parameter("tau", Normal(0, 1)));
        Expr b = form % 2 == 0 ? model.Parameter("b", Normal(mu, tau), groups) : mu + (tau * model.Parameter("z", Normal(0, 1), groups));
        Expr beta = model.Parameter("beta", Normal(0, 1), 2), sd = Exp(model.Parameter("sigma", Normal(0, 1)));
        switch (form / 2 % 6)
        {
            case 0:
                model.Observe("y", Normal(b[group] + (beta[0] * u) + (beta[1] * v), sd), y);
                break;
            case 1:
                model.Observe("y", Normal((b[group] * u) + beta[1], sd * Exp(beta[0] * v)), y);
                break;
            case 2:
                model.Observe("y", Normal(Concat(b[1..][group], beta), sd), [.. y, 1, 2]);
                break;
            case 3:
                model.Observe("y", Normal(b[group] + (beta[0] * u), sd), Array.ConvertAll(y, value => value > 1 ? null : (double?)value));
                model.Observe("again", Normal(Stack(b[0], b[1], b[2]), 2), [1.0, 0, 2]);
                break;
            case 4:
                model.AddLogDensity(Normal(0, sd).LogDensity(y - b[group] - (beta[0] * u) - (beta[1] * v)));
                break;
            default:
                for (int row = 0; row < rows; row++)
                {
                    model.AddLogDensity(Normal(b[group[row]] + (beta[0] * u[row]) + (beta[1] * v[row]), sd).LogDensity(y[row]));
                }

                break;
        }

        return model;
    }

    // Most groups have no rows.
    private static Model Slopes(string form)
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 1)), tau = model.Parameter("tau", Exponential(1));
        Expr sigma = model.Parameter("sigma", Exponential(1));
        Expr b = form switch
        {
            "centred" => model.Parameter("b", Normal(mu, tau), 20),
            "non-centred" => model.Parameter("b", Normal(mu, tau).NonCentered(), 20),
            _ => mu + (tau * model.Parameter("z", Normal(0, 1), 20)),
        };
        model.Observe("y", Normal(b[s_group] * s_x, sigma), s_y);
        return model;
    }

    private static Expr Predictor(Model model, string form)
    {
        Expr used = model.Parameter("used", Bernoulli(0.4), 3);
        Expr b = model.Parameter("b", Normal(0.2, form == "two normals" ? Where(used, 2, 0.1) : 2), 3);
        return model.Parameter("a", form.StartsWith("flat", StringComparison.Ordinal) ? Flat() : Normal(0, 3))
            + MatMul(s_design, form switch { "two normals" => b, "where" => Where(used, b, 0), _ => used * b });
    }

    private static Model Selection(string form, bool isSigmaKnown)
    {
        var model = new Model();
        Expr mean = Predictor(model, form), sigma = isSigmaKnown ? 1 : model.Parameter("sigma", Gamma(8, 8));
        model.Observe("y", Normal(mean, form.EndsWith("noise", StringComparison.Ordinal) ? sigma + Square(s_x) : sigma), s_y);
        return model;
    }
}
