using System.CommandLine;
using System.CommandLine.Parsing;
using Inference.Common;

namespace Inference.Cli.Framework;

/// <summary>Turns a command line that cannot be understood into one error that says where help is.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed, IReadOnlyList<string> arguments)
    {
        if (FindProblem(parsed, arguments) is { } problem)
        {
            throw new InputException($"{problem}\nSee: {PathOf(parsed.CommandResult)} --help");
        }
    }

    /// <summary>The words that select a command, such as "inference household fit".</summary>
    public static string PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{PathOf(parent)} {result.Command.Name}" : result.Command.Name;

    private static string? FindProblem(ParseResult parsed, IReadOnlyList<string> arguments)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not ToolCommand)
        {
            string choices = string.Join(", ", command.Subcommands.Where(inner => !inner.Hidden).Select(inner => inner.Name));
            return parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-')
                ? $"There is no command '{word}'. The commands are: {choices}."
                : $"Name a command: {choices}.";
        }

        // The parser would take a misspelt flag for the name of a file.
        IEnumerable<string> loose = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Concat(parsed.UnmatchedTokens);
        if (!arguments.Contains("--") && loose.FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal)) is { } flag)
        {
            return $"There is no flag {flag}.{Suggestion(flag, command)}";
        }

        List<string> errors = [.. parsed.Errors.Select(error => error.Message).Distinct()];
        return errors.Count > 0 ? string.Join('\n', errors) : null;
    }

    private static string Suggestion(string flag, Command command) =>
        Spelling.Nearest(flag, command.Options.Select(option => option.Name), name => name.TrimStart('-')) is { } nearest
            ? $" Did you mean {nearest}?"
            : "";
}
