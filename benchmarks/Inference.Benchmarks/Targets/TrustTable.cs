using Inference.Benchmarks.Trust;
using Inference.Results;
using Inference.Running;
using Inference.Sampling;

namespace Inference.Benchmarks.Targets;

/// <summary>How often a run is wrong in silence, beside four plain chains whose draws get the same summary.</summary>
internal sealed class TrustTable : ITarget
{
    private const int Seeds = 40;

    public string Name => "trust";

    public void Run()
    {
        // Other seeds than those of the published table show whether it holds by luck.
        int firstSeed = int.TryParse(Environment.GetEnvironmentVariable("TRUST_FIRST_SEED"), out int seed) ? seed : 1;
        Console.WriteLine(
            "| target | right | right, warned | wrong, warned | wrong, silent | plain chains: wrong, silent |\n|---|--:|--:|--:|--:|--:|");
        (int silent, int plainSilent, int alarms) = (0, 0, 0);
        foreach (Problem problem in Problem.All)
        {
            CompiledModel model = problem.Compile();
            int[] ours = Count(problem, model.Sample, firstSeed), plain = Count(problem, options => PlainChains(model, options), firstSeed);
            (silent, plainSilent, alarms) =
                (silent + ours[3], plainSilent + plain[3], alarms + (problem.IsHealthy ? ours[1] + ours[2] : 0));
            Console.WriteLine($"| {problem.Name}{(problem.IsHealthy ? " (healthy)" : "")} | {string.Join(" | ", ours)} | {plain[3]} |");
        }

        int runs = Seeds * Problem.All.Count, healthy = Seeds * Problem.All.Count(problem => problem.IsHealthy);
        Console.WriteLine(
            $"\nWrong and silent: {silent} of {runs} runs, and {plainSilent} for plain chains. Healthy but warned: {alarms} of {healthy}.");
    }

    private static int[] Count(Problem problem, Func<SampleOptions, Posterior> sample, int firstSeed)
    {
        int[] counts = new int[4];
        Parallel.For(firstSeed, firstSeed + Seeds, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            Posterior posterior = sample(new SampleOptions { Seed = seed, Threads = 1, Sampler = problem.Sampler });
            int warned = posterior.Warnings.Count > 0 ? 1 : 0;
            Interlocked.Increment(ref counts[problem.IsRight(posterior) ? warned : 3 - warned]);
        });
        return counts;
    }

    /// <summary>
    /// Each chain starts at its first finite point in (-2, 2), and nothing is searched for, moved or adapted beyond NUTS's tuning.
    /// </summary>
    private static Posterior PlainChains(CompiledModel model, SampleOptions options)
    {
        options = options with { Reparameterize = false };
        Running.ITarget target = ((Running.ITarget)model).For(options);
        options = options.Sampler == SamplerKind.Auto ? options with { Sampler = SamplerKind.Nuts } : options;
        return new Posterior(target.Variables, [.. Enumerable.Range(0, options.Chains).Select(Chain)]) { Options = options };

        PosteriorChain Chain(int index)
        {
            var chain = new Chain(target.CreateChain(0), options, new RandomStream(options.Seed!.Value, index, "plain"));
            do
            {
                chain.Target.ProposeDispersed(chain.Hamiltonian.Position, new Dispersal(2, PriorUse.Never), chain.Random);
            }
            while (!chain.Hamiltonian.Evaluate());

            var warmup = new WarmingUp(chain, options, target.GradientOperations);
            for (warmup.Begin(); !warmup.IsOver;)
            {
                warmup.Advance();
            }

            var draws = new DrawTable(new ElementIndex(target.Variables).Count, options.Draws);
            var drawing = new Drawing(chain, draws, thin: 1, chain.Random) { Tuning = warmup.Finish() };
            while (draws.Count < options.Draws)
            {
                drawing.Advance();
            }

            return draws.ToChain(target.Dimension > 0, options.MaxTreeDepth);
        }
    }
}
