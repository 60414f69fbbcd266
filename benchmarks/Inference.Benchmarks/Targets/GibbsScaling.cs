using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// The time of a Gibbs sweep over the indicators of a mixture, and over the states of a Markov chain, as their number grows.
/// </summary>
internal sealed class GibbsScaling : ITarget
{
    private const int UpdatesTimed = 10_000_000;

    public string Name => "gibbs-scaling";

    public void Run()
    {
        foreach (bool isChain in new[] { false, true })
        {
            foreach (int n in new[] { 100, 1000, 10_000, 100_000 })
            {
                TimeSpan before = Environment.CpuUsage.TotalTime;
                CompiledModel model = Build(n, isChain).Compile();
                Seconds(model, 1);
                double preparing = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
                int sweeps = UpdatesTimed / n;
                double each = (Seconds(model, 1 + sweeps) - Seconds(model, 1)) / sweeps;
                Console.WriteLine(
                    Invariant($"{n,7} {(isChain ? "chained states" : "independent indicators")}: {each * 1e6,8:F1} µs a sweep, ") +
                    Invariant($"{each * 1e9 / n:F1} ns an element; {preparing:F2} s to the first draw"));
            }
        }
    }

    private static Model Build(int n, bool isChain)
    {
        var random = new RandomStream(1);
        double[] y = [.. Enumerable.Range(0, n).Select(i => (i / 10 % 2 * 3) + random.NextNormal())];
        var model = new Model();
        Expr z = model.Parameter("z", Bernoulli(model.Parameter("weight", Beta(2, 2))), n, keep: false);
        model.Observe("y", Normal(model.Parameter("mean", Normal(Stack(0, 3), 1))[z], 1), y);
        if (isChain)
        {
            model.AddLogDensity(Equal(z[1..], z[..^1]));
        }

        model.SetStep("z", StepKind.Enumeration);
        return model;
    }

    // Thinning leaves one draw, so the time is that of the sweeps.
    private static double Seconds(CompiledModel model, int sweeps)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        model.Sample(new SampleOptions { Sampler = SamplerKind.Gibbs, Seed = 1, Chains = 1, Warmup = 0, Draws = 1, Thin = sweeps });
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
