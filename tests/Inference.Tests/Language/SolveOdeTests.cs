using Inference.Graph;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class SolveOdeTests
{
    private static readonly OdeOptions Tight = new() { RelativeTolerance = 1e-12, AbsoluteTolerance = 1e-12 };
    private static readonly double[] Times = [0.5, 1, 1, 2.5];

    [Theory]
    [InlineData(OdeMethod.NonStiff)]
    [InlineData(OdeMethod.Stiff)]
    public void TheDensityAndGradientAreThoseOfTheClosedForm(OdeMethod method)
    {
        CompiledModel exact = Decay((rate, level, start, times) => level * Exp(-rate * (Square(times) - Square(start)) / 2)).Compile();
        Model solved =
            Decay((rate, level, start, times) => SolveOde((t, y) => -rate * t * y, level, times, start, Tight with { Method = method }));
        Assert.All(Gradients.BothBackEnds(solved), compiled => Gradients.Agree(exact, compiled, [0.7, 1.3, 0.2, 0.4], 1e-9));

        static Model Decay(Func<Expr, Expr, Expr, Expr, Expr> curve)
        {
            var model = new Model();
            Expr p = model.Parameter("p", Normal(0, 1), length: 4);
            model.Observe("y", Normal(curve(p[0], p[1], p[2], p[3] + Times), 0.3), [1.0, 0.4, 0.6, 0.1]);
            return model;
        }
    }

    [Fact]
    public void APredatorAndItsPreyHaveExactGradientsAndOneSensitivityForEachUnknown()
    {
        var model = new Model();
        Expr theta = Exp(model.Parameter("theta", Normal(0, 1), length: 4));
        Expr prey = Exp(model.Parameter("prey", Normal(0, 1)));
        Expr z = SolveOde(
            (_, z) =>
                [(theta[0] * z[0]) - (theta[1] * z[0] * z[1]), (theta[3] * z[0] * z[1]) - (theta[2] * z[1]) + (0.1 * z[0] * theta[0])],
            [prey, 2], Times, options: Tight);
        model.Observe("prey_seen", Normal(z[.., 0], 0.5), [1.0, 2, 2, 1]);
        model.Observe("predators_seen", Normal(Log(z[3, 1]), 0.5), 0.3);

        Gradients.Check(model);
        OdeSolve solve = Traversal.Order([z.Node]).Select(node => node.Operation).OfType<OdeSolve>().Single();
        Assert.Equal(5, solve.Equations.Varying.Length);
    }

    [Fact]
    public void TheRatesMayUseMatricesDataAndTablesReadByTime()
    {
        var model = new Model();
        Expr flows = Reshape(model.Parameter("flows", Normal(0, 1), length: 4), 2, 2);
        Expr weekly = model.Parameter("weekly", Normal(0, 1), length: 3);
        Expr doses = new[] { 1.0, 0, 2 };
        Expr y = SolveOde(
            (t, y) => MatMul(flows, y) + (Square(Sin(Math.PI * t)) * Concat(doses[Floor(t)], weekly[Floor(t)])), [1, 0], Times,
            options: Tight);
        model.AddLogDensity(-Square(y));
        Gradients.Check(model);
    }

    [Fact]
    public void AStiffSystemChangesMethodByItselfAndKeepsItsGradient()
    {
        CompiledModel exact = Chain((slow, fast) => fast / (fast - slow) * (Exp(-slow * Times) - Exp(-fast * Times))).Compile();
        var options = new OdeOptions { RelativeTolerance = 1e-9, AbsoluteTolerance = 1e-11, MaxSteps = 3000 };
        Model solved =
            Chain((slow, fast) => SolveOde((_, y) => [-fast * y[0], (fast * y[0]) - (slow * y[1])], [1, 0], Times, 0, options)[.., 1]);
        Assert.All(Gradients.BothBackEnds(solved), compiled => Gradients.Agree(exact, compiled, [-0.3, 14], 1e-7));

        static Model Chain(Func<Expr, Expr, Expr> curve)
        {
            var model = new Model();
            Expr rates = Exp(model.Parameter("log_rates", Flat(), length: 2));
            model.Observe("y", Normal(curve(rates[0], rates[1]), 0.1), [0.6, 0.4, 0.5, 0.1]);
            return model;
        }
    }

    [Fact]
    public void ASolutionThatBlowsUpRejectsTheProposalByCauseAndTheChainGoesOn()
    {
        // y = 1 / (1 - k t) has no value at t = 1 once k reaches 1.
        var model = new Model();
        Expr k = model.Parameter("k", Normal(1, 1), initial: 0);
        model.AddLogDensity(1e-30 * SolveOde((_, y) => k * y * y, 1, times: 1));
        Assert.All(Gradients.BothBackEnds(model), compiled => Assert.False(double.IsFinite(Gradients.At(compiled, 2).Value)));

        Posterior posterior = model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 100, Warmup = 100 });
        Assert.Equal(100, posterior.DrawCount);
        Assert.InRange(posterior.Draws("k").Max(), 0, 1.001);
        Assert.Contains(posterior.Chains[0].Rejections, cause => cause.Key.Contains("ODE grew without bound") && cause.Value > 0);
    }

    [Fact]
    public void AGradientAllocatesNothing()
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", Normal(0, 1));
        model.AddLogDensity(SolveOde((_, y) => rate * y * (1 - y), 0.1, Times));
        CompiledModel compiled = model.Compile();
        double[] position = [1], gradient = [0];
        compiled.Evaluate(position, gradient);
        long before = GC.GetAllocatedBytesForCurrentThread();
        compiled.Evaluate(position, gradient);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void KnownEquationsEvaluateInEachShape()
    {
        static Expr Turn(Expr t, Expr y) => [y[1], -y[0]];

        Expr path = SolveOde(Turn, [0, 1], Times, options: Tight), end = SolveOde(Turn, [0, 1], 2, options: Tight);
        Assert.Equal((4, 2, 1, 2), (path.Rows, path.Columns, end.Rank, end.Length));
        Near.Equal(Math.Cos(2.5), path.Evaluate()[7], 1e-10);
        Near.Equal(Math.Sin(2), end.Evaluate()[0], 1e-10);
        Near.Equal(7, SolveOde((_, _) => 3, 1, 4, start: 2).Evaluate()[0], 1e-10);
        Assert.Equal(0, SolveOde(Turn, [0, 1], Array.Empty<double>()).Length);
    }

    [Fact]
    public void MistakesGetASentence()
    {
        Assert.Contains("one rate for each state", Assert.Throws<ModelException>(() => SolveOde((_, y) => y[0], [1, 2], Times)).Message);
        Assert.Contains("times[0] is 0.5", Assert.Throws<ModelException>(() => SolveOde((_, y) => y, 1, Times, start: 1)).Message);
        Assert.Contains(
            "MaxSteps is 0", Assert.Throws<ModelException>(() => SolveOde((_, y) => y, 1, Times, 0, Tight with { MaxSteps = 0 })).Message);
    }
}
