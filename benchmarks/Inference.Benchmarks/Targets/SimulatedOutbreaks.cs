using System.Globalization;
using Inference.Models.Epidemics;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>
/// How often a fit at its defaults passes every check of its sampling, over outbreaks of many sizes, speeds and kinds.
/// OUTBREAKS=FIRST,COUNT chooses others than the usual hundred.
/// </summary>
internal sealed class SimulatedOutbreaks : ITarget
{
    public string Name => "outbreaks";

    public void Run()
    {
        int[] range = Array.ConvertAll(
            (Environment.GetEnvironmentVariable("OUTBREAKS") ?? "1000,100").Split(','),
            text => int.Parse(text, CultureInfo.InvariantCulture));
        int converged = 0, covered = 0, rejected = 0;
        foreach (int seed in Enumerable.Range(range[0], range[1]))
        {
            (EpidemicCounts counts, EpidemicOptions options, double r0, string design) = Simulate(seed);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            EpidemicFit fit = Epidemic.Fit(counts, options, new SampleOptions { Seed = seed, Threads = 1 });
            Summary summary = fit.Posterior.Summary();
            string[] faults =
            [
                .. fit.Findings.Where(each => each is { Subject: FindingSubject.Sampling, Severity: FindingSeverity.Warning })
                    .Select(each => each.Kind),
            ];
            converged += faults.Length == 0 ? 1 : 0;
            covered += summary["r0"].Lower < r0 && r0 < summary["r0"].Upper ? 1 : 0;
            rejected += fit.Misfit is null ? 0 : 1;
            Console.WriteLine(
                Invariant($"{seed} {design}: R-hat {summary.MaxRHat:F3}, ESS {Math.Min(summary.MinEssBulk, summary.MinEssTail):F0}, ")
                + Invariant($"{fit.Posterior.Divergences} divergent, ")
                + Invariant($"{fit.Posterior.Chains.Average(chain => chain.Leapfrogs.Average()):F0} leapfrogs, ")
                + Invariant($"{(Environment.CpuUsage.TotalTime - before).TotalSeconds:F1} s of CPU {string.Join(' ', faults)} ")
                + Invariant($"{fit.Misfit?.Kind}"));
        }

        Console.WriteLine($"Of {range[1]}: {converged} converged, {covered} intervals held the true R0, {rejected} were said not to fit.");
    }

    private static (EpidemicCounts Counts, EpidemicOptions Options, double R0, string Design) Simulate(int seed)
    {
        var random = new RandomStream(seed);
        double Between(double low, double high) => Math.Exp(Dist.Uniform(Math.Log(low), Math.Log(high)).Draw(random));
        (var kind, bool isKnown) = ((CountKind)(seed % 3), seed / 3 % 2 == 0);
        while (true)
        {
            (double r0, double period, double people) = (Between(1.3, 6), Between(1.5, 8), Math.Round(Between(300, 1e6)));
            var model = new KermackMcKendrick
            {
                Beta = r0 / period / people,
                Gamma = 1 / period,
                Population = people,
                InitialInfected = Between(1, 10),
            };

            // From well before the peak to long after it.
            int steps = (int)Math.Clamp(model.Analyse().PeakTime * Between(0.6, 3), 10, 150);
            Trajectory course = model.Simulate(Trajectory.EvenTimes(steps, steps));
            double dispersion = Between(4, 1000);
            int[] counts = [.. Enumerable.Range(1, steps)
                .Select(t => (int)Dist.NegativeBinomial(1e-9 + Mean(course, kind, t), dispersion).Draw(random))];

            // More cases than people are refused.
            if ((kind == CountKind.Prevalence ? counts.Max() : counts.Sum()) <= people && counts.Sum() > 0)
            {
                return (new(counts), new() { Observed = kind, Population = isKnown ? people : null }, r0, Invariant(
                    $"{kind}, N {people}{(isKnown ? "" : "?")}, R0 {r0:F1}, T {period:F1}, {steps} steps"));
            }
        }
    }

    private static double Mean(Trajectory course, CountKind kind, int step) => Math.Max(0, kind switch
    {
        CountKind.Prevalence => course.Infected[step],
        CountKind.Incidence => course.Susceptible[step - 1] - course.Susceptible[step],
        _ => course.Recovered![step] - course.Recovered[step - 1],
    });
}
