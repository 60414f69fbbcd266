using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Cli.Runs;

namespace Inference.Cli.Commands;

/// <summary>Runs the command of an output folder again, with its seed, so that each chain goes on from its checkpoint.</summary>
internal sealed class ResumeCommand : ToolCommand
{
    private readonly Argument<string> folderName = new("FOLDER") { Description = "The --out folder of the run." };

    private readonly Func<IReadOnlyList<string>, ParseResult> parse;

    public ResumeCommand(Func<IReadOnlyList<string>, ParseResult> parse)
        : base("resume", "Go on with a run that was interrupted, to the results that it would have had.", "inference resume results")
    {
        this.parse = parse;
        Add(folderName);
        Add(ThreadsFlag);
    }

    public override CommandOutput Run(Invocation call)
    {
        using OutputFolder folder = OutputFolder.Reopen(call.Get(folderName)!, call.Terminal);
        IReadOnlyList<string> arguments = folder.Record.Arguments;
        ParseResult parsed = parse(arguments);
        if (parsed.Errors.Count > 0 || parsed.CommandResult.Command is not ToolCommand or ResumeCommand)
        {
            throw new InputException(
                $"The run in {folder.Name} was made by version {folder.Record.ToolVersion} with a command that this version " +
                $"({ToolInfo.Version}) does not understand: {Shell.Join(arguments)}");
        }

        var again = new Invocation(parsed, arguments, call.Terminal, folder);
        (again.Threads, again.ReportFile) = (call.Threads ?? again.Threads, call.ReportFile);
        call.Terminal.Note($"{(folder.Record.Finished ? "This run had finished" : "Going on with")}: {again.CommandLine}");
        return again.Execute();
    }
}
