using System.Diagnostics;
using Inference.Models.CaseControl;
using static System.FormattableString;

namespace Inference.Benchmarks.Targets;

/// <summary>The 81 fits of the lung cancer study with default settings, compiling and summaries included.</summary>
internal sealed class LungCancerStudy : ITarget
{
    public string Name => "case-control";

    public void Run()
    {
        Exposure[] exposures =
        [
            new("smoking", [55, 18, 8, 40, 81, 40]) { OddsRatioPrior = new(6.73, 12.11) },
            new("cotton dust", [205, 18, 1, 17, 1, 0]) { OddsRatioPrior = new(0.57, 0.90) },
            new("heavy metals", [209, 13, 0, 20, 0, 0]),
        ];

        // The first run pays for the JIT, as a user's does.
        for (int seed = 1; seed <= 3; seed++)
        {
            (var clock, TimeSpan before) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            CaseControlFit fit = CaseControlModel.Fit(exposures, sampling: new SampleOptions { Seed = seed });
            (double seconds, double cpu) = (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - before).TotalSeconds);

            Posterior[] posteriors = [.. fit.Fits.Select(part => part.Posterior)];
            long gradients = posteriors.SelectMany(p => p.Chains).Sum(chain => chain.WarmupGradients + chain.SamplingGradients);
            Console.WriteLine(
                Invariant($"seed {seed}: {posteriors.Length} fits in {seconds:F1} s ({cpu:F1} s of CPU, ")
                + Invariant($"{gradients / 1e6:F1} million gradients); ") +
                Invariant($"R-hat at most {posteriors.Max(p => p.Summary().MaxRHat):F4}, ") +
                Invariant($"bulk ESS at least {posteriors.Min(p => p.Summary().MinEssBulk):F0}, ") +
                Invariant($"at most {posteriors.Max(p => p.Divergences)} of a fit's {posteriors[0].DrawCount} draws divergent"));
        }
    }
}
