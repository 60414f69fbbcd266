using System.CommandLine;
using System.Text.RegularExpressions;
using Inference.Cli.Framework;

namespace Inference.Cli.Tests.Framework;

public class ToolTests
{
    public static TheoryData<string> CommandPaths => [.. PathsBelow(Tool.CreateRoot(), "")];

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public void EveryHelpHasExamplesThatParse(string path)
    {
        string help = ToolRun.Of([.. path.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]).Succeeded().Out;
        Assert.Contains($"  inference {path}", help.Split("Usage:")[1].Split("Examples:")[0]);
        string[] examples = help.Split("Examples:")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.NotEmpty(examples);
        foreach (string example in examples)
        {
            Assert.StartsWith($"inference {path}", example);
            string[] words = [.. Regex.Matches(example, "\"[^\"]*\"|\\S+").Skip(1).Select(word => word.Value.Trim('"'))];
            Usage.Check(Tool.Parse(words), words);
        }
    }

    [Fact]
    public void EveryCommandIsInTheManual()
    {
        string manual = File.ReadAllText(TestFiles.InRepository("docs/commands.md"));
        Assert.All(PathsBelow(Tool.CreateRoot(), ""), path => Assert.Contains("`inference " + path, manual));
    }

    [Theory]
    [InlineData("", "Name a command")]
    [InlineData("sumary", "no command 'sumary'")]
    [InlineData("summary", "inference summary --help")]
    [InlineData("summary a.csv --jsno", "no flag --jsno")]
    [InlineData("case-control --sensitivty 0.8,0.9", "Did you mean --sensitivity?")]
    [InlineData("case-control --counts 1,2,3,4 --chains 0", "--chains is '0'")]
    [InlineData("case-control --counts 1,2,3,4 --draws", "--draws")]
    [InlineData("case-control --counts 1,2,3,4 --seed 1.5", "--seed is '1.5'")]
    [InlineData("case-control --counts 1,2,3,4 --seed 1 --seed 2", "--seed")]
    [InlineData("case-control --counts 1,2,3,4 --target-acceptance 0,95", "a point for decimals")]
    [InlineData("case-control --counts 1,2,3,4 --target-acceptance 95", "below 1")]
    [InlineData("case-control --counts 1,2,3,4 --sampler magic", "auto, nuts, hmc, gibbs")]
    [InlineData("summary absent.csv", "no file absent.csv")]
    public void AMistakeInUsageExitsWithTwo(string line, string phrase) =>
        ToolRun.Of(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Refused(phrase);

    [Fact]
    public void AWordWithAnAtSignIsNotAFileOfArguments() => ToolRun.Of("summary", "@LICENSE").Refused("no file @LICENSE");

    [Fact]
    public void AnUnexpectedFailureExitsWithOneAndNoTrace()
    {
        using var error = new StringWriter();
        var failure = new AggregateException(new OperationCanceledException(), new InvalidOperationException("Broken \e[2J."));
        Assert.Equal(1, ExitCode.Explain(failure, new(Stream.Null, TextWriter.Null, error)));
        Assert.StartsWith("Error: Broken ␛[2J.", error.ToString());
    }

    private static IEnumerable<string> PathsBelow(Command command, string path) =>
        command.Subcommands.Where(inner => !inner.Hidden).SelectMany(inner => PathsBelow(inner, $"{path} {inner.Name}".Trim()))
            .Prepend(path);
}
