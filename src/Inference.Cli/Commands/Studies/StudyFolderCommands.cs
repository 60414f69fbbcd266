using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Studies;

namespace Inference.Cli.Commands;

/// <summary>A command that is given the folder of a study that has been started.</summary>
internal abstract class StudyFolderCommand : ToolCommand
{
    private readonly Argument<string> folder = new("FOLDER") { Description = "The --out folder of a study." };

    protected StudyFolderCommand(string name, string description, string example)
        : base(name, description, example) => Add(folder);

    public sealed override CommandOutput Run(Invocation call) =>
        Run(call, SimulationStudy.Open(StudyOutput.Locate(call, call.Get(folder)!)));

    protected abstract CommandOutput Run(Invocation call, SimulationStudy study);
}

/// <summary><c>inference study status</c>.</summary>
internal sealed class StudyStatusCommand()
    : StudyFolderCommand(
        "status", "Count a study's finished replicates, and its tasks in Slurm's queue.", "inference study status calibration")
{
    protected override CommandOutput Run(Invocation call, SimulationStudy study)
    {
        var cluster = new SlurmStudy(study);
        bool mayBeQueued = cluster.WasSubmitted && study.CountMissing() > 0;
        return StudyOutput.Status(study, cluster, mayBeQueued ? cluster.Queue() : new Dictionary<string, int>());
    }
}

/// <summary><c>inference study gather</c>.</summary>
internal sealed class StudyGatherCommand()
    : StudyFolderCommand(
        "gather", "Write a study's tables and report from the replicates that have finished.", "inference study gather calibration")
{
    protected override CommandOutput Run(Invocation call, SimulationStudy study) =>
        StudyOutput.Gather(call, study, study.Gather(), command: null);
}

/// <summary><c>inference study task</c>, which Slurm runs on a node.</summary>
internal sealed class StudyTaskCommand : StudyFolderCommand
{
    private readonly Option<string?> batch = Flag.Text("--batch", "NAME", "The array, as it is named in the folder.").AsRequired();
    private readonly Option<int?> index = Flag.Integer("--index", "The task's index in the array.").AsRequired();

    public StudyTaskCommand()
        : base("task", "Run one task of a submitted study.", "inference study task calibration --batch 0123456789ab --index 0")
    {
        Hidden = true;
        Add(batch);
        Add(index);
    }

    protected override CommandOutput Run(Invocation call, SimulationStudy study)
    {
        new SlurmStudy(study, new() { CancellationToken = call.Terminal.CatchInterrupt() }).RunTask(
            call.Get(batch)!, call.Get(index)!.Value);
        return new CommandOutput().Text("The task has finished.");
    }
}
