using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Inference.Cli.Framework;

/// <summary>The usual --help, followed by the command's examples, or by the first example of each command in a group.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        // A command's own flags matter most, so those that every command shares go last.
        Command command = parseResult.CommandResult.Command;
        foreach (Option shared in (command as ToolCommand)?.SharedFlags.Where(command.Options.Contains).ToList() ?? [])
        {
            command.Options.Remove(shared);
            command.Options.Add(shared);
        }

        // The usage line would otherwise show a parent's arguments, which this command ignores.
        foreach (Argument inherited in command.Parents.OfType<Command>().SelectMany(parent => parent.Arguments))
        {
            inherited.Hidden = true;
        }

        new HelpAction().Invoke(parseResult);
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in ExamplesOf(command))
        {
            output.WriteLine("  " + example);
        }

        return ExitCode.Done;
    }

    private static IEnumerable<string> ExamplesOf(Command command) =>
        command is ToolCommand own ? own.Examples : command.Subcommands.SelectMany(inner => ExamplesOf(inner).Take(1));
}
