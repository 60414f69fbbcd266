using Inference.Planning;
using Inference.Running;
using Inference.Sampling;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Planning;

public class PlanTests
{
    private static readonly double[] s_t = [-1.5, -0.5, 0.2, 0.9, 1.7], s_y = [0.3, 1.9, 0.4, 1.1, 2.4];

    private static readonly Dictionary<string, (string Step, Func<Expr, Distribution> Likelihood)> s_switches = new()
    {
        ["a threshold"] = ("slice", x => Normal(Where(s_t < x, 0, 1), 1)),
        ["a threshold far from 0"] = ("slice", x => Normal(s_t + (Expr)30 > x, 1)),
        ["a floor"] = ("slice", x => Normal(Floor(x), 1)),
        ["a hinge"] = ("NUTS", x => Normal(Where(s_t < x, 0, s_t - x), 1)),
        ["a hinge by a mask"] = ("NUTS", x => Normal((s_t > x) * (s_t - x), 1)),
        ["a wall"] = ("NUTS", x => Uniform(-Abs(x) - 1, Abs(x) + 1)),
        ["truncation"] = ("NUTS", x => Normal(x, 1).Truncated(0, 3)),
        ["branches in a density"] = ("NUTS", x => Gamma(Exp(x / 10), 1).Truncated(lower: 0.1)),
    };

    public static TheoryData<string> Switches => [.. s_switches.Keys];

    [Theory]
    [MemberData(nameof(Switches))]
    public void OnlyAJumpTakesAnUnknownFromNuts(string name)
    {
        var model = new Model();
        model.Observe("y", s_switches[name].Likelihood(model.Parameter("x", Normal(0, 20))), s_y);
        ITarget compiled = model.Compile();
        Assert.Equal(s_switches[name].Step, compiled.For(new SampleOptions()).Steps["x"]);
        Assert.Equal("NUTS", compiled.For(new SampleOptions { Sampler = SamplerKind.Nuts }).Steps["x"]);
    }

    [Fact]
    public void AGridTakesTwoColoursAndATotalTakesOneForEachElement()
    {
        var model = new Model();
        Expr z = model.Parameter("z", Bernoulli(0.5), 20, rows: 10);
        Expr grid = Sum(Equal(z[1.., ..], z[..^1, ..])) + Sum(Equal(z[.., 1..], z[.., ..^1]));
        Assert.Equal(2, new Blanket([(0.4 * grid).Node], z.Node).Slots().Groups.Length);
        Assert.Equal(200, new Blanket([Square(Sum(z)).Node], z.Node).Slots().Groups.Length);
    }

    [Fact]
    public void AChangePointCostsInProportionToItsRows()
    {
        Assert.InRange(Operations(800) / Operations(200), 2, 5);

        static double Operations(int rows)
        {
            var model = new Model();
            Expr t = Enumerable.Range(0, rows)
                .ToArray(), k = model.Parameter("k", DiscreteUniform(0, rows)), rate = model.Parameter("rate", Gamma(2, 1), 2);
            model.Observe("y", Poisson(Where(t < k, rate[0], rate[1])), Enumerable.Range(0, rows).Select(i => i % 5).ToArray());
            return model.Compile().Density.Operations;
        }
    }

    [Fact]
    public void ALongChainOfScalarsIsSummedOutInStretches()
    {
        const int Length = 40;
        var model = new Model();
        Expr z = 0;
        for (int t = 0; t < Length; t++)
        {
            z = model.Parameter($"z{t}", Bernoulli(0.02 + (0.95 * z)));
        }

        Posterior posterior = model.Sample(Exact.Options());
        Assert.Equal(["enumeration", "summed out"], posterior.Steps.Values.Distinct().Order());
        Assert.All([5, 26, 27, 28, 39], t => Exact.HasMean(posterior, $"z{t}", 0.4 * (1 - Math.Pow(0.95, t + 1))));
    }

    [Fact]
    public void AStartIsFoundWhereThePriorAlmostNeverGivesOne()
    {
        var model = new Model();
        Expr present = model.Parameter("present", Bernoulli(0.3), 200), total = model.Parameter("total", Poisson(3));
        Expr caught = model.Parameter("caught", Binomial(total, 0.5));
        model.Observe("seen", Bernoulli(0.5 * present), Enumerable.Range(0, 200).Select(i => i % 2).ToArray());
        model.Observe("marked", Binomial(caught, 0.5), 400);
        Posterior posterior = model.Sample(Exact.Options(SamplerKind.Gibbs));

        // By the thinning of a Poisson count, those not marked are Poisson(2.25) whatever the data.
        Exact.HasMean(posterior, "total", 402.25);
        Exact.HasMean(posterior, "present[0]", 0.15 / 0.85);
    }

    [Theory]
    [InlineData(SamplerKind.Auto)]
    [InlineData(SamplerKind.Gibbs)]
    public void DataThatNoStateAllowsAreNamed(SamplerKind sampler)
    {
        var model = new Model();
        model.Observe("y", Binomial(model.Parameter("z", Bernoulli(0.01), 3), 0.5), new[] { 1, 1, 2 });
        Assert.Contains("y[2] = 2", Assert.Throws<ModelException>(() => model.Sample(Exact.Options(sampler))).Message);
    }

    [Fact]
    public void AnUnknownThatAConstraintPinsIsReported()
    {
        var model = new Model();
        model.AddLogDensity(Log(Equal(Sum(model.Parameter("z", Bernoulli(0.5), 3, initial: Stack(1, 0, 0))), 1)));
        Assert.Contains(model.Sample(Exact.Options()).Warnings, warning =>
            warning.StartsWith("z never left its starting value", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("n", StepKind.SumOut, "n cannot be summed out, because it has no greatest or no least value")]
    [InlineData("n", StepKind.Enumeration, "n cannot be enumerated, because it has no greatest")]
    [InlineData("z", StepKind.SumOut, "z cannot be summed out, because a term of the density involves several of its elements")]
    [InlineData("z", StepKind.Gradient, "z is discrete")]
    [InlineData("x", StepKind.SumOut, "x is continuous")]
    [InlineData("x", StepKind.Conjugate, "x cannot have a conjugate update, because y does not depend on it")]
    [InlineData("w", StepKind.Slice, "w is no unknown")]
    public void AStepThatDoesNotFitIsRefusedWithTheReason(string unknown, StepKind kind, string message)
    {
        var model = new Model();
        model.Observe("y", Normal(model.Parameter("n", Poisson(3)) + Sum(model.Parameter("z", Bernoulli(0.5), 3)),
            Exp(model.Parameter("x", Normal(0, 1)))), 2);
        Assert.Contains(message, Assert.Throws<ModelException>(() =>
        {
            model.SetStep(unknown, kind);
            model.Compile();
        }).Message);
    }

    [Fact]
    public void AModelThatNoStepCanHandleNamesTheUnknown()
    {
        var model = new Model();
        model.Parameter("idle", Flat());
        Assert.Contains("No step can sample idle: its prior is flat", Assert.Throws<ModelException>(() => model.Sample()).Message);
        Assert.Contains("counts cannot have the prior", Assert.Throws<ModelException>(() =>
            model.Parameter("counts", Multinomial(5, Stack(0.5, 0.5)))).Message);
    }

    [Theory]
    [InlineData("z", 2, "sets z[1] to 2, which is outside its support")]
    [InlineData("z", 0.5, "sets z[1] to 0.5")]
    [InlineData("rate", -1, "sets rate[1] to -1")]
    [InlineData("other", 1, "may only set z, rate")]
    public void AStepOfOnesOwnMayOnlySetItsUnknownsToAllowedValues(string name, double value, string message)
    {
        var model = new Model();
        model.Observe("y", Normal(model.Parameter("z", Bernoulli(0.5), 2) + model.Parameter("other", Normal(0, 1)),
            model.Parameter("rate", Gamma(2, 2), 2)), s_y[..2]);
        model.AddStep("mine", ["z", "rate"], () => new Step((state, _) => state.Set(name, 1, value)));
        Assert.Contains(message, Assert.Throws<ModelException>(() => model.Sample(Exact.Options())).Message);
    }

    [Fact]
    public void AStepOfOnesOwnMayNotDragAnotherUnknownAlong()
    {
        var model = new Model();
        model.Parameter("below", Uniform(0, model.Parameter("top", Gamma(2, 1))));
        model.AddStep("mine", ["top"], () => new Step((_, _) => { }));
        Assert.Contains("below would move with it", Assert.Throws<ModelException>(() => model.Compile()).Message);
    }

    [Fact]
    public void AMetropolisStepSeesTheDensityOfConstrainedValues()
    {
        var model = new Model();
        model.Observe("y", Poisson(model.Parameter("rate", Gamma(2, 1))), 3);
        model.AddStep("Metropolis", ["rate"], () => new Step((state, random) =>
        {
            (double old, double before) = (state.Get("rate")[0], state.LogDensity());
            state.Set("rate", 0, Math.Abs(old + (2 * random.NextNormal())));
            state.Set("rate", 0, Math.Log(random.NextDouble()) < state.LogDensity() - before ? state.Get("rate")[0] : old);
        }));
        Exact.HasMean(model.Sample(Exact.Options(draws: 5000)), "rate", 2.5);
    }

    [Theory]
    [InlineData(SamplerKind.Auto)]
    [InlineData(SamplerKind.Gibbs)]
    public void AResumedRunGivesTheSameDrawsOnAnyNumberOfThreads(SamplerKind sampler)
    {
        using var folder = new TemporaryFolder();
        using var stop = new CancellationTokenSource();
        SampleOptions options = Exact.Options(sampler, 200);
        Posterior whole = Build(_ => { }).Sample(options with { Threads = 2 });
        options = options with { OutputFolder = folder.Path };
        Posterior part = Build(calls => (calls == 150 ? stop : null)?.Cancel()).Sample(options with { CancellationToken = stop.Token });
        Posterior resumed = Build(_ => { }).Sample(options with { Resume = true });

        Assert.False(part.IsComplete);
        Assert.All(["n", "z[0]", "x", "coin"], name => Assert.Equal(whole.Draws(name), resumed.Draws(name)));

        static Model Build(Action<int> onCall)
        {
            var model = new Model();
            model.Observe("y", Normal(model.Parameter("n", Poisson(3)) * model.Parameter("z", Bernoulli(0.5), 5),
                model.Parameter("x", LogNormal(0, 1))), s_y);
            model.Parameter("coin", Bernoulli(0.5));
            int calls = 0;
            model.AddStep("toss", ["coin"], () => new Step((state, random) =>
            {
                state.Set("coin", 0, random.NextInt(2));
                onCall(++calls);
            }));
            return model;
        }
    }

    [Fact]
    public void ASweepAllocatesNothing()
    {
        var model = new Model();
        Expr z = model.Parameter("z", Bernoulli(model.Parameter("p", Beta(1, 1))), 5), n = model.Parameter("n", Poisson(3), 5);
        model.Observe(
            "y", Normal(CumulativeSum(z) + n + model.Parameter("u", Bernoulli(0.5), 5), model.Parameter("sd", HalfNormal(1))), s_y);
        IChainTarget chain = ((ITarget)model.Compile()).For(Exact.Options(SamplerKind.Gibbs)).CreateChain(0);
        var random = new RandomStream(1);
        chain.ProposeStart([], 0, null, random);
        chain.Sweep([], random, isWarmup: true);
        long before = GC.GetAllocatedBytesForCurrentThread();
        chain.Sweep([], random, isWarmup: true);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private sealed class Step(Action<ChainState, RandomStream> update) : IGibbsStep
    {
        public void Update(ChainState state, RandomStream random) => update(state, random);
    }
}
