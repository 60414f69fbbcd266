using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Inference.Docs.Tests;

public partial class ManualTests
{
    public static TheoryData<string> Pages => [.. Page.All];

    public static TheoryData<string> PagesWithPrograms =>
        [.. Page.All.Where(path => path != Page.Torch && new Page(path).Blocks("csharp").Length > 0)];

    public static TheoryData<string> PagesWithCommands => [.. Page.All.Where(path => Commands(path).Length > 0)];

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(TestFiles.InRepository("models/examples"), "*.cs").Select(file => Path.GetFileName(file))];

    [Theory]
    [MemberData(nameof(PagesWithPrograms))]
    [Trait("Category", "Slow")]
    public void EveryProgramCompilesAndRuns(string path)
    {
        using TemporaryFolder folder = Page.WorkingFolder();
        foreach (string source in new Page(path).Blocks("csharp"))
        {
            int files = Directory.GetFileSystemEntries(folder.Path).Length;
            Assert.True(
                SampleProgram.Run(source, folder.Path).Length > 0 || Directory.GetFileSystemEntries(folder.Path).Length > files,
                $"Nothing came of:\n{source}");
        }
    }

    [SkippableTheory]
    [MemberData(nameof(PagesWithCommands))]
    [Trait("Category", "Slow")]
    public void EveryCommandRuns(string path)
    {
        Skip.IfNot(File.Exists("/bin/bash"), "needs bash");
        using TemporaryFolder folder = Page.WorkingFolder();
        string script = "inference() { dotnet \"$0\" \"$@\"; }\n" + string.Join('\n', Commands(path));
        var start = new ProcessStartInfo(
            "/bin/bash", ["-ec", "exec 2>&1\n" + script, Path.Combine(AppContext.BaseDirectory, "Inference.Cli.dll")])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void EveryExampleFileStandsInTheManual(string name)
    {
        string[] lines = File.ReadAllLines(TestFiles.InRepository($"models/examples/{name}"));
        string program = string.Join('\n', lines.SkipWhile(line => line.Length == 0 || line[0] == '#')) + "\n";
        Assert.Contains(program, Page.All.SelectMany(path => new Page(path).Blocks("csharp")));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsToAFile(string path)
    {
        string folder = Path.GetDirectoryName(TestFiles.InRepository(path))!;
        Assert.DoesNotContain(
            LocalLink().Matches(new Page(path).Text).Select(link => link.Groups[1].Value),
            target => !Path.Exists(Path.Combine(folder, target)));
    }

    [Fact]
    public void TheReadmeListsEveryPage() =>
        Assert.All(
            Page.All.Where(path => path != "README.md"),
            path => Assert.Contains($"({path})", new Page("README.md").Text, StringComparison.Ordinal));

    private static string[] Commands(string path) => [.. new Page(path).Blocks("sh")
        .SelectMany(block => block.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n'))
        .Where(line => line.StartsWith("inference ", StringComparison.Ordinal))];

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]+)[^)]*\)")]
    private static partial Regex LocalLink();
}
