using System.CommandLine;
using System.Diagnostics;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Studies;

namespace Inference.Cli.Commands;

/// <summary>What <c>household study</c> and <c>case-control study</c> share: the replicates, their folder, and Slurm.</summary>
internal abstract class StudyCommand : ToolCommand
{
    private readonly Option<int?> replicates = Flag.Integer("--replicates", "The replicates of each design.", least: 1).AsRequired();
    private readonly Option<StudyTruth?> truth = Flag.Choice<StudyTruth>(
        "--truth", "Drawn from the priors, to check calibration; or fixed, for bias and power. [default: prior]");

    // A study is taken up again by its own command, so its folder is not that of a fit.
    private readonly Option<string?> folder =
        Flag.Text("--out", "FOLDER", "The study's folder. A second run there does only what is missing.").AsRequired();

    private readonly Option<int?> chains = Flag.Integer("--chains", "The chains of each fit. [default: 2]", least: 1);
    private readonly Option<int?> draws = Flag.Integer("--draws", "The draws kept from each chain. [default: 500]", least: 1);
    private readonly Option<int?> ess =
        Flag.Integer("--ess", "Let each fit go on until each ESS reaches N and R-hat passes, up to 20 times its draws.", least: 1);

    private readonly Option<int?> warmup = Flag.Integer("--warmup", "The iterations that tune each chain. [default: 300]");
    private readonly Option<double?> targetAcceptance =
        Flag.Number("--target-acceptance", "Between 0 and 1. A higher one is slower and gives fewer divergences.");

    private readonly Option<bool> slurm = Flag.Switch("--slurm", "Run the replicates as Slurm job arrays, and wait for them.");
    private readonly Option<bool> noWait = Flag.Switch("--no-wait", "Submit and return. Run the command again to resubmit or to gather.");
    private readonly Option<string?> partition = Flag.Text("--partition", "NAME", "Slurm's partition.");
    private readonly Option<string?> account = Flag.Text("--account", "NAME", "Slurm's account.");
    private readonly Option<string?> time = Flag.Text("--time", "TIME", "Each task's time limit, such as 30 or 2:00:00.");
    private readonly Option<string?> memory = Flag.Text("--memory", "SIZE", "Each task's memory, such as 1G.");
    private readonly Option<int?> perTask =
        Flag.Integer("--replicates-per-task", "The replicates that one task runs. [default: 50]", least: 1);
    private readonly Option<string[]> sbatch =
        Flag.Repeated("--sbatch", "NAME=VALUE", "Another flag for sbatch, such as qos=short. May be repeated.");

    protected StudyCommand(string description, params string[] examples)
        : base("study", description, examples)
    {
        ForceFlag.Description = "Remove an earlier study in the --out folder, and start again.";
        memory.Aliases.Add("--mem");
        Array.ForEach<Option>([replicates, folder, truth, SeedFlag, ThreadsFlag], Add);
        AddShared([chains, draws, ess, warmup, targetAcceptance, slurm, .. SlurmFlags]);
    }

    // Here --force would also remove every replicate.
    public override string WayToReplaceReport => "Move it, or choose another name for --report.";

    private Option[] SlurmFlags => [noWait, partition, account, time, memory, perTask, sbatch];

    public sealed override CommandOutput Run(Invocation call)
    {
        if (!call.Get(slurm) && SlurmFlags.FirstOrDefault(call.Has) is { } stray)
        {
            throw new InputException($"{stray.Name} is for a cluster. Add --slurm, or leave it out.");
        }

        string path = StudyOutput.Locate(call, call.Get(folder)!);
        bool goesOn = !call.Get(ForceFlag) && SimulationStudy.Exists(path);
        StudyPlan plan = ReadPlan(call);
        plan = plan with
        {
            Replicates = call.Get(replicates)!.Value,
            Seed = goesOn && !call.Has(SeedFlag) ? SimulationStudy.Open(path).Plan.Seed : call.Seed,
            Truth = call.Get(truth) ?? plan.Truth,
            Chains = call.Get(chains) ?? plan.Chains,
            Draws = call.Get(draws) ?? plan.Draws,
            TargetEss = call.Get(ess) ?? plan.TargetEss,
            Warmup = call.Get(warmup) ?? plan.Warmup,
            TargetAcceptance = call.Get(targetAcceptance),
        };
        var study = SimulationStudy.Create(path, plan, call.Get(ForceFlag));
        int missing = study.CountMissing();
        if (missing < study.Total)
        {
            call.Terminal.Note($"{study.Total - missing} of {study.Total} replicates are done already.");
        }

        if (missing > 0 && call.Get(noWait))
        {
            var cluster = new SlurmStudy(study, SlurmOptions(call));
            cluster.Submit();
            return StudyOutput.Status(study, cluster, cluster.Queue());
        }

        return StudyOutput.Gather(call, study, missing == 0 ? study.Gather() : Finish(call, study), call.CommandLine);
    }

    protected static Option<int[]?> Counts(string name, string description) =>
        Flag.Parsed<int[]>(name, "N,N,...", description, "whole numbers from 1, between commas", text =>
            Array.ConvertAll(text.Split(','), word => int.TryParse(word, out int count) ? count : 0) is var counts && counts.Min() > 0
                ? counts
                : null);

    /// <summary>The family's own settings.</summary>
    protected abstract StudyPlan ReadPlan(Invocation call);

    private StudyResult Finish(Invocation call, SimulationStudy study)
    {
        using var bars = new ProgressBars(call.Terminal);
        var clock = Stopwatch.StartNew();
        int? atStart = null;
        var progress = new Relay<int>(done =>
        {
            atStart ??= done;
            string timeLeft =
                ProgressBars.TimeLeft(clock.Elapsed, (double)(done - atStart.Value) / Math.Max(1, study.Total - atStart.Value));
            bars.Show(0, "replicates", (double)done / study.Total, $"{done} of {study.Total}, {timeLeft}");
        });
        CancellationToken interruption = call.Terminal.CatchInterrupt();
        call.Terminal.WayToGoOn =
            $"Finished replicates are kept. To go on, run the same command{(call.Get(ForceFlag) ? " without --force" : "")}.";
        if (!call.Get(slurm))
        {
            return study.Run(new() { Threads = call.Threads, Progress = progress, CancellationToken = interruption });
        }

        var cluster = new SlurmStudy(study, SlurmOptions(call) with { Progress = progress, CancellationToken = interruption });
        try
        {
            return cluster.Run();
        }
        finally
        {
            // Only now is it known which clusters took the jobs.
            call.Terminal.WayToGoOn += $" Any jobs that were submitted go on; to end them: {StudyOutput.CancelCommand(cluster)}";
        }
    }

    private SlurmOptions SlurmOptions(Invocation call)
    {
        // The nodes run this very program, so that they give the results that it would.
        string host = Environment.ProcessPath ?? ToolInfo.Name;
        var options = new SlurmOptions
        {
            Tool = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(ToolInfo).Assembly.Location] : [host],
            Partition = call.Get(partition),
            Account = call.Get(account),
            Time = call.Get(time),
            Memory = call.Get(memory),
            Arguments = [.. (call.Get(sbatch) ?? []).Select(flag => "--" + flag.TrimStart('-'))],
            Notes = new Relay<string>(call.Terminal.Note),
        };
        return options with { ReplicatesPerTask = call.Get(perTask) ?? options.ReplicatesPerTask };
    }

    // Progress<T> would post to other threads, and so out of order.
    private sealed class Relay<T>(Action<T> action) : IProgress<T>
    {
        public void Report(T value) => action(value);
    }
}
