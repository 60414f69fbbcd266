using Inference.Comparison.Cases;
using Inference.Models.CaseControl;
using Inference.Models.Household;
using Inference.Models.Tables;
using Inference.Tests.Compiler;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Torch.Tests;

/// <summary>The engine's optimised gradients against autograd's.</summary>
public class AgreementTests : TorchTest
{
    private static readonly double[] s_reals = [-40, -1.5, 0.3, 2], s_positives = [0.2, 1, 3.5, 40], s_counts = [0, 1, 7, 20];

    // From a real and a positive unknown, and the same as vectors, to a distribution with its data.
    private static readonly Dictionary<string, Func<Expr, Expr, (Distribution, Expr)>> s_likelihoods = new()
    {
        ["Student t"] = (a, b) => (StudentT(b, a, b), s_reals),
        ["Student t near the normal"] = (a, b) => (StudentT(1e12 * b, a, 20), s_reals),
        ["skew normal"] = (a, b) => (SkewNormal(a, b, a), s_reals),
        ["Laplace"] = (a, b) => (Laplace(a, b), s_reals),
        ["logistic"] = (a, b) => (Logistic(a, b), s_reals),
        ["Gumbel"] = (a, b) => (Gumbel(a, 10 + b), s_reals),
        ["truncated normal"] = (a, b) => (Normal(a, b).Truncated(0.1, 50), s_positives),
        ["censored normal"] = (a, b) => (Normal(a, b).Censored(0.2, 40), s_positives),
        ["gamma"] = (a, b) => (Gamma(b, Exp(a)), s_positives),
        ["inverse gamma"] = (a, b) => (InverseGamma(30 * b, Exp(a)), s_positives),
        ["Weibull"] = (a, b) => (Weibull(b, Exp(a)), s_positives),
        ["beta"] = (a, b) => (Beta(b, 100 * Exp(a)), new[] { 0.01, 0.2, 0.5, 0.99 }),
        ["Poisson"] = (a, b) => (Poisson(b * Exp(a)), s_counts),
        ["negative binomial"] = (a, b) => (NegativeBinomial(Exp(a), b), s_counts),
        ["negative binomial near Poisson"] = (a, b) => (NegativeBinomial(Exp(a), 1e16 * b), s_counts),
        ["probit"] = (a, b) => (Binomial(20, NormalCdf(a * b)), s_counts),
        ["binomial at a huge logit"] = (a, b) => (BinomialLogit(20, 800 + a + b), s_counts),
        ["beta-binomial"] = (a, b) => (BetaBinomial(20, Exp(a), b), s_counts),
        ["ordered logistic"] = (a, b) => (OrderedLogistic(a * b, [-1, 0.5]), new[] { 0, 1, 2, 1 }),
    };

    public static TheoryData<string> Likelihoods => [.. s_likelihoods.Keys];

    public static TheoryData<string> Posteriors =>
        ["diamonds", "eight_schools", "garch", "gp_poisson", "hmm", "kidiq", "mixture", "radon", "wells"];

    [Fact]
    public void OnRandomGraphs()
    {
        var random = new RandomStream(1);
        for (int trial = 0; trial < 60; trial++)
        {
            BackEndsAgree(RandomGraph.Create(random.NextInt64(), 1 + random.NextInt(40), solvesOdes: false), positions: 2);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Posteriors))]
    public void OnTheBenchmarkPosteriors(string name) =>
        BackEndsAgree(Case.Named(name).Build(CaseData.Read(TestFiles.Shared($"posteriors/{name}/data.json"))));

    [Fact]
    public void OnTheCaseControlModel()
    {
        var study = CaseControlData.FromCounts(Table.Read(TestFiles.InRepository("models/examples/data/lung-cancer.csv")));
        Exposure several = CaseControlSimulator.Simulate(
            new CaseControlTruth { OddsRatio = 3, Zeta = CaseControlSimulator.ZetaOf(3, 0.2, 3), Sensitivity = 0.8, Specificity = 0.9 },
            sets: 300,
            new RandomStream(1));
        foreach (Exposure exposure in study.Append(several))
        {
            BackEndsAgree(CaseControlModel.CreateModel(exposure, new(0.8, 0.99), new(0.9, 0.99)));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void OnTheHouseholdModelWithKnownAndUnknownDays(int testInterval)
    {
        var options = new HouseholdOptions { MaxInfections = 1, Simulation = new() { TestInterval = testInterval } };
        Model model = HouseholdTransmission.CreateModel(HouseholdTransmission.Simulate(options, seed: 1).Tests, options);
        Assert.Equal(testInterval > 1, model.DiscreteLength > 0);

        // A chain holds the unknown days. The same stream gives both chains the same ones.
        var chains =
            new[] { model.Compile(), model.CompileForTorch() }.Select(compiled => ((Running.ITarget)compiled).CreateChain(0)).ToArray();
        RandomStream[] streams = [new(1), new(1)];
        double[][] positions = [new double[chains[0].Dimension], new double[chains[0].Dimension]];
        for (int sweep = 0; sweep < 4; sweep++)
        {
            for (int k = 0; k < 2; k++)
            {
                if (sweep == 0)
                {
                    chains[k].ProposeStart(positions[k], 0, null, streams[k]);
                }

                chains[k].Sweep(positions[k], streams[k], isWarmup: true);
            }

            double[] shift = Gradients.RandomPosition(positions[0].Length, sweep);
            Gradients.Agree(chains[0], chains[1], [.. positions[0].Zip(shift, (x, step) => x + step)], Tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Likelihoods))]
    public void OnCommonLikelihoods(string name)
    {
        foreach (int? length in new int?[] { null, 4 })
        {
            var model = new Model();
            (Distribution distribution, Expr data) =
                s_likelihoods[name](model.Parameter("a", Normal(0, 1), length), model.Parameter("b", HalfNormal(1), length));
            model.Observe("y", distribution, data.Evaluate());
            BackEndsAgree(model);
        }
    }

    [Fact]
    public void OnMatricesAndConstraints()
    {
        var model = new Model();
        Expr correlation = model.Parameter("correlation", Lkj(3, 2)), scale = model.Parameter("scale", HalfNormal(1), length: 3);
        Expr weights = model.Parameter("weights", Dirichlet(scale)), lower = model.Parameter("lower", Normal(0, 1), length: 3, rows: 3);
        model.Observe("y", MultivariateNormal(weights, correlation * Outer(scale, scale)), new[,] { { 0.1, 2, -1 }, { 1, 0.5, 0.3 } });
        model.AddLogDensity(Sin(SolveTriangular(AddDiagonal(lower, 3), MatMul(lower, correlation), transpose: true)));
        model.AddLogDensity(Max(scale) + LogChoose(5 + scale[0], scale[1]) + LogBeta(scale[0], 1e9 * scale[2]));
        BackEndsAgree(model);
    }

    [Fact]
    public void OnSummedOutAndComputedIndices()
    {
        var model = new Model();
        Expr means = model.Parameter("means", Normal(0, 2), length: 3);
        Expr group = model.Parameter("group", Categorical(model.Parameter("p", Dirichlet([1, 1, 1]))), length: 4);
        model.Observe("y", Normal(means[group], 1), s_reals);
        Expr sign = means > 0;
        model.AddLogDensity(Cos(means[sign]) + Square(SumByGroup(means, sign, 3)));
        BackEndsAgree(model);
    }

    [Fact]
    public void OnAScanWithTwoStates()
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", Beta(2, 2)), shocks = model.Parameter("shocks", Normal(0, 1), length: 300);
        model.AddLogDensity(Sin(Scan([rate, 1], shocks, (state, shock) => [(rate * state[1]) + shock, Tanh(state[0])])));
        BackEndsAgree(model, positions: 1);
    }
}
