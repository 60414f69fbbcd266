using System.Text;
using System.Text.Json.Nodes;
using Inference.Results;

namespace Inference.Cli.Output;

/// <summary>What a command has to say, in both forms: sentences and tables for a person, and an object for --json.</summary>
internal sealed class CommandOutput
{
    private readonly List<Func<int?, string>> blocks = [];
    private readonly List<Finding> findings = [];

    /// <summary>
    /// The object for --json, to which "warnings" and "findings" are added. Put numbers in with <see cref="Output.Json.Number"/>.
    /// </summary>
    public JsonObject Json { get; init; } = [];

    /// <summary>Adds a paragraph. A blank line separates it from what came before.</summary>
    public CommandOutput Text(string paragraph)
    {
        blocks.Add(width => Wrap(Terminal.PrintableLines(paragraph), width));
        return this;
    }

    public CommandOutput Table(TextTable table)
    {
        blocks.Add(_ => table.ToString());
        return this;
    }

    /// <summary>Adds a result's findings. The warnings among them are printed last; a command prints the notes where they suit.</summary>
    public CommandOutput With(params IEnumerable<Finding> found)
    {
        findings.AddRange([.. found.Select(finding => finding.ForTool()).Except(findings)]);
        return this;
    }

    public string ToJson()
    {
        Json["warnings"] = Output.Json.List(findings.Warnings(), warning => warning);
        Json["findings"] = Output.Json.List(findings, finding => new JsonObject
        {
            ["kind"] = finding.Kind,
            ["severity"] = finding.Severity == FindingSeverity.Warning ? "warning" : "note",
            ["text"] = finding.Text,
            ["subject"] = finding.Subject.ToString().ToLowerInvariant(),
            ["variables"] = Output.Json.List(finding.Variables, name => name),
        });
        return Output.Json.Write(Json);
    }

    public void Print(Terminal terminal, bool asJson)
    {
        string blankLine = Environment.NewLine + Environment.NewLine;
        terminal.Out.WriteLine(asJson ? ToJson() : string.Join(blankLine, blocks.Select(block => block(terminal.Width))));
        IReadOnlyList<string> warnings = findings.Warnings();
        if (warnings.Count > 0 && terminal.IsInteractive)
        {
            terminal.Error.WriteLine();
        }

        foreach (string warning in warnings)
        {
            terminal.Warn(warning);
        }
    }

    private static string Wrap(string text, int? width)
    {
        var wrapped = new StringBuilder(text);
        int lineStart = 0, lastSpace = -1;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n')
            {
                lineStart = i + 1;
            }
            else if (text[i] == ' ')
            {
                lastSpace = i;
            }

            if (i - lineStart >= width && lastSpace > lineStart)
            {
                wrapped[lastSpace] = '\n';
                lineStart = lastSpace + 1;
            }
        }

        return wrapped.ToString();
    }
}
