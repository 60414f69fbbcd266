using System.Diagnostics;
using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Comparison.Families;
using Inference.Comparison.Output;
using Inference.Comparison.Samplers;
using static System.FormattableString;

namespace Inference.Comparison.Running;

/// <summary>Carries out a plan, and writes its findings.</summary>
internal sealed class Runner(Plan plan, TextWriter log, CancellationToken cancellation)
{
    private readonly Dictionary<string, CaseInput> _inputs = plan.Cases.ToDictionary(each => each.Name, each => each.Load(plan.Shared));
    private readonly Lock _lock = new();

    /// <summary>If it is cancelled, the results hold the runs that had finished.</summary>
    public Findings Run()
    {
        Directory.CreateDirectory(plan.Output);
        string json = Path.Combine(plan.Output, "comparison.json");
        Findings findings = Describe();
        findings.Runs.AddRange(plan.Keep.Count > 0 && File.Exists(json) ? Kept(Findings.Read(json), findings) : []);
        var queue = new JobQueue(
            from posterior in plan.Cases
            from sampler in plan.Samplers
            where findings.Samplers.Any(each => each.Name == sampler.Name && each.Version is not null) && sampler.Supports(posterior)
            from seed in Enumerable.Range(1, plan.Seeds)
            where !findings.Of(posterior.Name, sampler.Name).Any(run => run.Seed == seed || run.Outcome != Outcome.Done)
                && findings.Of(posterior.Name, sampler.Name).Sum(run => run.Seconds) <= plan.Budget
            select (posterior.Name, sampler.Name, seed),
            plan.Budget);

        void Work()
        {
            while (!cancellation.IsCancellationRequested && queue.TryTake(out var next)
                && Measure(next.Case, next.Sampler, next.Seed) is { } run)
            {
                queue.Finish(run);
                lock (_lock)
                {
                    findings.Runs.Add(run);
                    findings.Write(json);
                    string outcome = run.Note ?? Invariant($"ESS {run.EssBulk:F0} in {run.Seconds:G3} s");
                    log.WriteLine($"{run.Case}, {run.Sampler}, seed {run.Seed}: {outcome}");
                }
            }
        }

        Task.WaitAll(Enumerable.Range(0, plan.Jobs).Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning)));
        findings.Write(json);
        File.WriteAllText(Path.Combine(plan.Output, "comparison.md"), new Markdown(findings).ToString());
        Chart.Save(findings, Path.Combine(plan.Output, "comparison.png"));
        return findings;
    }

    private Findings Describe()
    {
        SamplerEntry[] samplers = [.. plan.Samplers.Select(sampler => new SamplerEntry(sampler.Name, sampler.FindVersion()))];
        foreach (SamplerEntry absent in samplers.Where(sampler => sampler.Version is null))
        {
            log.WriteLine($"{absent.Name} is not installed, and is left out.");
        }

        return new Findings(
            Machine.Describe(),
            new Settings(plan.Chains, plan.Draws, plan.Warmup),
            plan.Seeds,
            plan.Jobs,
            [.. plan.Cases.Select(each => new CaseEntry(each.Name, _inputs[each.Name].IsSimulated, InMean: each is not FamilyCase))],
            samplers);
    }

    private IEnumerable<Measurement> Kept(Findings earlier, Findings now)
    {
        if (earlier.Settings != now.Settings || earlier.Machine != now.Machine)
        {
            throw new InputException(
                $"The runs in {plan.Output} had other settings or another machine, so they cannot be kept. Leave out --keep.");
        }

        var cases = earlier.Cases.Intersect(now.Cases).Select(each => each.Name).ToHashSet();
        var samplers = earlier.Samplers.Intersect(now.Samplers).Select(each => each.Name).Intersect(plan.Keep).ToHashSet();
        return earlier.Runs.Where(run => cases.Contains(run.Case) && samplers.Contains(run.Sampler) && run.Outcome != Outcome.Failed);
    }

    /// <summary>Null if it was cancelled.</summary>
    private Measurement? Measure(string name, string sampler, int seed)
    {
        Case posterior = plan.Cases.Single(each => each.Name == name);
        var job = new Job(seed, plan.Chains, plan.Draws, plan.Warmup, posterior.Variables);
        var folder = new JobFolder(Directory.CreateTempSubdirectory("inference-").FullName);
        double limit = plan.OwnLimits.GetValueOrDefault(sampler, plan.Limit);
        try
        {
            folder.WriteJob(job, _inputs[name].Data);
            ProcessStartInfo command = Contender.Named(sampler).Prepare(posterior, folder, cancellation);
            command.WorkingDirectory = folder.Location;
            ChildProcess.Run(command, TimeSpan.FromSeconds(limit), cancellation);
            (Fit fit, Posterior draws) = folder.ReadFit(job);
            return new Measurement(name, sampler, seed, Outcome.Done).With(fit, draws, _inputs[name].Reference);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        catch (TimeoutException)
        {
            return new(name, sampler, seed, Outcome.OverTheLimit) { Note = Invariant($"over the limit of {limit} s") };
        }
        catch (Exception error) when (error is RunFailedException or InputException or IOException or JsonException)
        {
            return new(name, sampler, seed, Outcome.Failed) { Note = "failed. " + error.Message };
        }
        finally
        {
            Directory.Delete(folder.Location, recursive: true);
        }
    }
}
