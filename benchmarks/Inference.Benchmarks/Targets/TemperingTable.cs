using Inference.Benchmarks.Trust;

namespace Inference.Benchmarks.Targets;

/// <summary>Tempering on the trust benchmark's targets with several modes, and on models whose evidence is known.</summary>
internal sealed class TemperingTable : ITarget
{
    public string Name => "tempering";

    public void Run()
    {
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("TEMPERING_SEEDS"), out int count) ? count : 3;
        string only = Environment.GetEnvironmentVariable("TEMPERING_ONLY") ?? "";
        Console.WriteLine(
            "| target | worst error in a share | right | round trips | from the wide reference | gradients, times NUTS | warnings |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|---|");
        foreach (Problem problem in MixedDensities.All.Concat(RivalExplanations.All).Where(problem => problem.Name.Contains(only)))
        {
            CompiledModel model = problem.Compile();
            Posterior[] runs = Temper(model, seeds);
            double plain = Gradients(model.Sample(new SampleOptions { Seed = 1 }));
            IEnumerable<string> warnings = runs.SelectMany(run => run.Findings)
                .Where(finding => finding.Severity == FindingSeverity.Warning)
                .CountBy(finding => finding.Kind).Select(kind => $"{kind.Key} {kind.Value}");
            Console.WriteLine(
                $"| {problem.Name} | {runs.Max(problem.ErrorInShares):F3} | {runs.Count(problem.IsRight)} of {seeds} "
                + $"| {runs.Average(run => run.Tempering!.RoundTrips):F0} | {runs.Average(run => run.Tempering!.WideRoundTrips):F0} "
                + $"| {(plain > 0 ? $"{runs.Average(Gradients) / plain:F0}" : "")} | {string.Join(", ", warnings)} |");
        }

        seeds *= 4;
        Console.WriteLine("\n| model | log evidence | root mean square error | stated standard error | within 2 | within 3 |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        foreach (KnownEvidence known in KnownEvidence.All.Where(known => known.Name.Contains(only)))
        {
            (double Error, double Stated)[] runs = Array.ConvertAll(Temper(known.Compile(), seeds), run =>
                (Math.Abs(run.Tempering!.LogEvidence - known.LogEvidence), run.Tempering.LogEvidenceError));
            Console.WriteLine(
                $"| {known.Name} | {known.LogEvidence:F4} | {Math.Sqrt(runs.Average(run => run.Error * run.Error)):F4} "
                + $"| {runs.Average(run => run.Stated):F4} | {runs.Count(run => run.Error <= 2 * run.Stated)} of {seeds} "
                + $"| {runs.Count(run => run.Error <= 3 * run.Stated)} |");
        }
    }

    private static double Gradients(Posterior run) => run.Chains.Sum(chain => chain.WarmupGradients + chain.SamplingGradients);

    private static Posterior[] Temper(CompiledModel model, int seeds) =>
        [.. Enumerable.Range(1, seeds).Select(seed => model.Sample(new SampleOptions { Seed = seed, Sampler = SamplerKind.Tempering }))];
}
