using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Planning;

/// <summary>
/// Geweke's (2004) joint-distribution test. The data are an unknown too, drawn afresh from their distribution in every iteration, so if
/// the other steps are right, the chain samples the prior. Its moments are compared with those of independent draws from the prior.
/// </summary>
public class GewekeTests
{
    private const int Draws = 12_000;
    private const double Limit = 4.5;

    private static readonly double[] s_x = [0.5, 1, 2];

    // Each declares the unknown x, and returns the distribution of three data.
    private static readonly Dictionary<string, (SamplerKind Sampler, string Step, Func<Model, Distribution> Build)> s_cases = new()
    {
        ["NUTS"] = (SamplerKind.Auto, "NUTS", m => Poisson(s_x * m.Parameter("x", Gamma(2, 2)))),
        ["HMC"] = (SamplerKind.Hmc, "HMC", m => Poisson(s_x * m.Parameter("x", Gamma(2, 2)))),
        ["summed out"] = (SamplerKind.Auto, "summed out", m =>
            Normal(m.Parameter("a", Normal(1, 1)) * m.Parameter("x", Binomial(2, 0.3), 3), 1)),
        ["table"] = (SamplerKind.Gibbs, "enumeration", m => Normal(m.Parameter("x", Binomial(11, 0.3), 3), s_x)),
        ["coloured"] = (SamplerKind.Auto, "enumeration", m => Normal(Neighbours(m.Parameter("x", Binomial(2, 0.3), 4)), s_x)),
        ["discrete slice"] = (SamplerKind.Auto, "slice", m => Binomial(m.Parameter("x", NegativeBinomial(6, 2), 3), 0.3)),
        ["continuous slice"] = (SamplerKind.Gibbs, "slice", m => Normal(Neighbours(m.Parameter("x", Weibull(1.5, 1), 4)), s_x)),
        ["slice on a simplex"] = (SamplerKind.Gibbs, "slice", m => Normal(m.Parameter("x", Dirichlet(s_x)), 0.5)),
        ["slice beside NUTS"] = (SamplerKind.Auto, "slice", m =>
            Normal(Floor(m.Parameter("x", Normal(0, 2))) + m.Parameter("a", Normal(0, 1), 3), 2)),
        ["normal"] = (SamplerKind.Gibbs, "conjugate normal", m => Normal(Twice(m.Parameter("x", Normal(1, 0.7))), 2)),
        ["normal by class"] = (SamplerKind.Gibbs, "conjugate normal", m =>
            Normal(1 - (s_x * m.Parameter("x", Normal(1, 1), 2)[Classes(m)]), 1.5)),
        ["gamma-Poisson"] = (SamplerKind.Gibbs, "conjugate gamma", m => Poisson(Where(Classes(m), m.Parameter("x", Gamma(2, 2)) / s_x, 3))),
        ["gamma precision"] = (SamplerKind.Gibbs, "conjugate gamma", m => Normal(1, Pow(s_x * m.Parameter("x", Gamma(3, 2), 3), -0.5))),
        ["gamma rate"] = (SamplerKind.Gibbs, "conjugate gamma", m => Gamma(2, s_x * m.Parameter("x", Gamma(4, 2)))),
        ["exponential"] = (SamplerKind.Gibbs, "conjugate gamma", m => Exponential(s_x * m.Parameter("x", Exponential(2)))),
        ["variance"] = (SamplerKind.Gibbs, "conjugate inverse gamma", m => Normal(s_x, Sqrt(3 * m.Parameter("x", InverseGamma(9, 4))))),
        ["beta"] = (SamplerKind.Gibbs, "conjugate beta", m =>
            Binomial(4, Stack(m.Parameter("x", Beta(2, 3)), m.Parameter("a", Uniform(0, 1)))[Classes(m)])),
        ["Dirichlet"] = (SamplerKind.Gibbs, "conjugate Dirichlet", m => Categorical(m.Parameter("x", Dirichlet(s_x)))),
        ["Dirichlet rows"] =
            (SamplerKind.Gibbs, "conjugate Dirichlet", m => Categorical(m.Parameter("x", Dirichlet(s_x), rows: 2)[Classes(m)])),
        ["a scaled chance"] = (SamplerKind.Gibbs, "slice", m => Bernoulli(0.5 * m.Parameter("x", Beta(2, 3)))),
        ["a shifted rate"] = (SamplerKind.Gibbs, "slice", m => Poisson(1 + m.Parameter("x", Gamma(2, 2)))),
        ["a gamma sd"] = (SamplerKind.Gibbs, "slice", m => Normal(0, m.Parameter("x", Gamma(4, 2)))),
        ["the root of a square"] = (SamplerKind.Gibbs, "slice", m => Normal(Sqrt(Square(m.Parameter("x", Normal(0.5, 1)))), 1.5)),
    };

    public static TheoryData<string> Cases => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryKindOfStepKeepsTheJointDistribution(string name)
    {
        (SamplerKind sampler, string step, Func<Model, Distribution> build) = s_cases[name];
        Assert.InRange(LargestScore(sampler, step, build), 0, Limit);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(2.7, false)]
    public void AStepOfOnesOwnPassesOnlyIfItIsRight(double exposure, bool isRight)
    {
        double score = LargestScore(SamplerKind.Auto, "mine", model =>
        {
            Expr x = model.Parameter("x", Gamma(2, 2));
            model.AddStep("mine", ["x"], () => new Redraw("x", state => Gamma(2 + state.Get("y").ToArray().Sum(), 2 + exposure)));
            return Poisson(x);
        });
        Assert.Equal(isRight, score < Limit);
    }

    private static Expr Neighbours(Expr x) => x[..^1] + x[1..];

    private static Expr Twice(Expr x) => (x * s_x) - (x / 4) + 1;

    private static Expr Classes(Model model) => model.Parameter("class", Bernoulli(0.4), 3);

    private static double LargestScore(SamplerKind sampler, string step, Func<Model, Distribution> build)
    {
        var model = new Model();
        Distribution likelihood = build(model);
        Expr y = model.Parameter("y", likelihood, 3, keep: false), x = Flatten(model.Unknowns.First(unknown => unknown.Name == "x").Value);
        Expr moments = model.Track("moments", Concat(x, Square(x), x[0] * Atan(y), x[0] * x[^1]));
        var data = new DrawPlan(likelihood, "y", y.Shape);
        model.AddStep("data", ["y"], () => new DrawData(data));

        Posterior chain = model.Sample(Exact.Options(sampler, Draws) with { Chains = 1 }), prior = model.SamplePrior(Draws, 5);
        Assert.Equal(step, chain.Steps["x"]);
        return Enumerable.Range(0, moments.Length).Select(i =>
            (Ours: chain.Summary()[$"moments[{i}]"], Theirs: prior.Summary()[$"moments[{i}]"]))
            .Max(pair => Math.Abs(pair.Ours.Mean - pair.Theirs.Mean) / double.Hypot(pair.Ours.McseMean, pair.Theirs.McseMean));
    }

    private sealed class DrawData(DrawPlan plan) : IGibbsStep
    {
        private readonly double[] _values = new double[3];

        public void Update(ChainState state, RandomStream random)
        {
            plan.Fill(random, state.Get(plan.Inputs), _values);
            state.Set("y", _values);
        }
    }

    private sealed class Redraw(string name, Func<ChainState, Distribution> conditional) : IGibbsStep
    {
        public void Update(ChainState state, RandomStream random) => state.Set(name, 0, conditional(state).Draw(random));
    }
}
