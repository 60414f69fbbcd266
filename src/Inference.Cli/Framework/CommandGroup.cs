using System.CommandLine;

namespace Inference.Cli.Framework;

/// <summary>A word that only leads to further commands, such as <c>household</c>.</summary>
internal sealed class CommandGroup : Command
{
    public CommandGroup(string name, string description, params Command[] commands)
        : base(name, description)
    {
        foreach (Command command in commands)
        {
            Add(command);
        }
    }
}
