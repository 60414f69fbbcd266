using System.Text.RegularExpressions;

namespace Inference.Docs.Tests;

/// <summary>A page of the manual.</summary>
internal sealed partial class Page(string path)
{
    /// <summary>The page whose samples need libtorch, and so run with the Torch tests.</summary>
    public const string Torch = "docs/torch.md";

    public static IEnumerable<string> All => Directory.GetFiles(TestFiles.InRepository("docs"), "*.md")
        .Select(file => $"docs/{Path.GetFileName(file)}").Append("README.md").Order(StringComparer.Ordinal);

    public string Text { get; } = File.ReadAllText(TestFiles.InRepository(path));

    public string[] Blocks(string language) =>
        [.. Fence().Matches(Text).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value)];

    /// <summary>A folder with the examples in it, as they lie in the repository.</summary>
    public static TemporaryFolder WorkingFolder()
    {
        var folder = new TemporaryFolder();
        foreach (string file in Directory.GetFiles(TestFiles.InRepository("models/examples"), "*", SearchOption.AllDirectories))
        {
            string copy = folder.PathOf(Path.GetRelativePath(TestFiles.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return folder;
    }

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
