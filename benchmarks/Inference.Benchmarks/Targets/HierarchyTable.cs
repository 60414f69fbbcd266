using System.Diagnostics;
using Inference.Benchmarks.Trust;

namespace Inference.Benchmarks.Targets;

/// <summary>What recentring and split steps each gain on hierarchical models, beside plain NUTS.</summary>
internal sealed class HierarchyTable : ITarget
{
    private const int Seeds = 10;

    private static readonly SampleOptions[] s_ways =
    [
        new() { Sampler = SamplerKind.Nuts, Reparameterize = false },
        new() { Sampler = SamplerKind.Walnuts, Reparameterize = false },
        new(),
    ];

    public string Name => "hierarchies";

    public void Run()
    {
        Console.WriteLine("| model | warned runs: NUTS, WALNUTS, default | divergences | ESS a second over NUTS's: WALNUTS, default |");
        Console.WriteLine("|---|--:|--:|--:|");
        IEnumerable<Problem> exact = Problem.All.Where(problem => problem.Name is "funnel" or "eight schools, centred");
        foreach (Problem problem in exact.Append(HierarchicalModels.Unbalanced)
            .Concat(HierarchicalModels.All.Select(model => new Problem(model.Key, model.Value, () => []))))
        {
            CompiledModel model = problem.Compile();
            (int Warned, int Divergences, double Speed)[] results = Array.ConvertAll(s_ways, options => Measure(model, options));
            Console.WriteLine(
                $"| {problem.Name} | {string.Join(", ", results.Select(each => each.Warned))} "
                + $"| {string.Join(", ", results.Select(each => each.Divergences))} "
                + $"| {results[1].Speed / results[0].Speed:F1}, {results[2].Speed / results[0].Speed:F1} |");
        }
    }

    private static (int Warned, int Divergences, double Speed) Measure(CompiledModel model, SampleOptions options)
    {
        model.Sample(options with { Seed = 0, Chains = 1 });
        (int warned, int divergences, double logSpeed) = (0, 0, 0);
        for (int seed = 1; seed <= Seeds; seed++)
        {
            long started = Stopwatch.GetTimestamp();
            Posterior posterior = model.Sample(options with { Seed = seed, Threads = 1 });
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            logSpeed += Math.Log(posterior.Summary().MinEssBulk / seconds) / Seeds;
            warned += posterior.Findings.Any(IsFaultOfSampling) ? 1 : 0;
            divergences += posterior.Divergences;
        }

        return (warned, divergences, Math.Exp(logSpeed));
    }

    // A horseshoe's local scales rightly get a warning of heavy tails, however well they are sampled.
    private static bool IsFaultOfSampling(Finding finding) =>
        finding is { Subject: FindingSubject.Sampling, Severity: FindingSeverity.Warning };
}
