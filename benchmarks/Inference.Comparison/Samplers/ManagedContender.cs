using System.Diagnostics;
using System.Runtime;
using System.Runtime.InteropServices;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;

namespace Inference.Comparison.Samplers;

/// <summary>A sampler of compiled models. Each run has a process of its own, for the sake of its peak memory and its cold start.</summary>
internal abstract class ManagedContender : Contender
{
    public const string WorkerCommand = "worker";

    // After a cold run this long, the JIT's share of the time is too small to be worth another run.
    private const double LongRunSeconds = 3;

    // Long enough for a coarse clock, and for the JIT to notice hot code.
    private const double BatchSeconds = 0.25;
    private const double IdleShare = 0.05;
    private const int MostBatches = 6;

    private static double ProcessorSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public override string? FindVersion() => typeof(Model).Assembly.GetName().Version!.ToString(3);

    public override ProcessStartInfo Prepare(Case posterior, JobFolder folder, CancellationToken cancellation) =>
        Self(WorkerCommand, Name, posterior.Locator);

    /// <summary>This program in a new process.</summary>
    public static ProcessStartInfo Self(params string[] arguments)
    {
        // The runtime lies in shared/Microsoft.NETCore.App/VERSION under the folder of its host.
        string host = Path.GetFullPath(
            Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"));
        return new(host, [typeof(ManagedContender).Assembly.Location, .. arguments]);
    }

    /// <summary>What the process does: a cold run, and then the same run again until it can be timed without the JIT.</summary>
    public void Work(Case posterior, JobFolder folder)
    {
        (Job job, CaseData data) = (folder.ReadJob(), folder.ReadData());
        var options = new SampleOptions { Seed = job.Seed, Chains = job.Chains, Draws = job.Draws, Warmup = job.Warmup, Threads = 1 };
        var firstDraw = new FirstDraw();

        double start = ProcessorSeconds;
        CompiledModel model = posterior.Build(data).Compile();
        double compiled = ProcessorSeconds;
        Posterior fit = Sample(model, options with { Progress = firstDraw });
        double end = ProcessorSeconds, seconds = end - compiled;
        using var process = Process.GetCurrentProcess();
        long peak = process.PeakWorkingSet64;

        seconds = seconds < LongRunSeconds ? WarmSeconds(model, options) : seconds;
        (string Name, string Column)[] columns = [.. job.Variables.Select(fit.Variable)
            .SelectMany(variable => Enumerable.Range(0, variable.Length)
            .Select(i => (new PosteriorVariable(variable.Name, variable.Shape).ElementName(i), variable.ElementName(i))))];
        long gradients = fit.Chains.Sum(chain => chain.WarmupGradients + chain.SamplingGradients);
        folder.WriteFit(
            new Fit
            {
                Names = [.. columns.Select(column => column.Name)],
                Seconds = seconds,
                FirstDrawSeconds = firstDraw.Seconds - start,
                LastDrawSeconds = end - start,
                Gradients = fit.Chains.Any(chain => chain.Leapfrogs.Any(steps => steps > 0)) ? gradients : null,
                Divergences = fit.Divergences,
                PeakBytes = peak > 0 ? peak : null,
            },
            Enumerable.Range(0, job.Chains).SelectMany(chain => columns.Select(column => fit.Draws(column.Column, chain))));
    }

    /// <summary>Samples with the run's seed, chains and draws, on one thread.</summary>
    protected abstract Posterior Sample(CompiledModel model, SampleOptions options);

    /// <summary>The mean time of a run, in the first batch of runs during which the JIT is all but idle.</summary>
    private double WarmSeconds(CompiledModel model, SampleOptions options)
    {
        for (int batch = 1; ; batch++)
        {
            (double start, TimeSpan jit, long clock, int runs) =
                (ProcessorSeconds, JitInfo.GetCompilationTime(), Stopwatch.GetTimestamp(), 0);
            for (; ProcessorSeconds - start < BatchSeconds; runs++)
            {
                Sample(model, options);
            }

            if (batch == MostBatches || (JitInfo.GetCompilationTime() - jit) / Stopwatch.GetElapsedTime(clock) < IdleShare)
            {
                return (ProcessorSeconds - start) / runs;
            }
        }
    }

    private sealed class FirstDraw : IProgress<SampleProgress>
    {
        public double? Seconds { get; private set; }

        public void Report(SampleProgress value) => Seconds ??= value.Phase == SamplePhase.Warmup ? null : ProcessorSeconds;
    }
}
