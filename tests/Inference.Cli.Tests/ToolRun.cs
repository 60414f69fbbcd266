using System.Text;
using System.Text.Json;
using Inference.Cli.Output;

namespace Inference.Cli.Tests;

/// <summary>One run of the tool inside the test process.</summary>
internal sealed record ToolRun(int ExitCode, string Out, string Error)
{
    /// <summary>Standard output of a successful run with --json.</summary>
    public JsonElement Json => JsonElement.Parse(Succeeded().Out);

    public static ToolRun Of(params string[] arguments) => In(TestFiles.Root, arguments);

    public static ToolRun In(string workingDirectory, params string[] arguments) => Run(workingDirectory, [], arguments);

    public static ToolRun WithInput(string input, params string[] arguments) =>
        Run(TestFiles.Root, Encoding.UTF8.GetBytes(input), arguments);

    /// <summary>The general form. <paramref name="started"/> gets the terminal first, and can interrupt it.</summary>
    public static ToolRun Run(string workingDirectory, byte[] input, string[] arguments, Action<Terminal> started = null)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var terminal = new Terminal(new MemoryStream(input), output, error) { WorkingDirectory = workingDirectory };
        started?.Invoke(terminal);
        int code = Tool.Run(arguments, terminal);
        return new ToolRun(code, output.ToString(), error.ToString());
    }

    public ToolRun Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts exit code 2, no result, no stack trace, and a message that has all the phrases.</summary>
    public void Refused(params string[] phrases)
    {
        Assert.True(ExitCode == 2, $"exit code {ExitCode}: {Error}");
        Assert.Empty(Out);
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.All(phrases, phrase => Assert.True(Error.Contains(phrase, StringComparison.Ordinal), $"'{phrase}' is not in: {Error}"));
    }
}
