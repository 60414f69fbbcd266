using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Inference.Docs.Tests;

public partial class ArchitectureTests
{
    private static readonly string s_engine = TestFiles.InRepository(Path.Combine("src", "Inference"));

    [Fact]
    [Trait("Category", "Slow")]
    public void EachFolderOfTheEngineUsesOnlyThoseThatTheManualAllows()
    {
        string table = new Page("docs/architecture.md").Text.Split("## ").Single(section => section.StartsWith("The engine's folders", StringComparison.Ordinal));
        Dictionary<string, string[]> allowed = table.Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal)).Select(line => line.Split('|'))
            .ToDictionary(cells => Names(cells[1])[0], cells => Names(cells[3]));

        SyntaxTree[] trees = [.. Directory.GetFiles(s_engine, "*.cs", SearchOption.AllDirectories).Where(file => FolderOf(file) is not ("obj" or "bin"))
            .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), path: file))];
        CSharpCompilation engine = SampleProgram.Compile("Inference", trees, reference => Path.GetFileName(reference) != "Inference.dll");
        string[] breaches = [.. trees.SelectMany(tree => Uses(engine.GetSemanticModel(tree))
            .Where(use => use.Folder != FolderOf(tree.FilePath) && !allowed[FolderOf(tree.FilePath)].Contains(use.Folder))
            .Select(use => $"{Path.GetRelativePath(s_engine, tree.FilePath)} uses {use.Name} from {use.Folder}")).Distinct()];
        Assert.True(breaches.Length == 0, string.Join('\n', breaches));
        Assert.Contains(trees, tree => FolderOf(tree.FilePath) == "Compiler" && Uses(engine.GetSemanticModel(tree)).Any(use => use.Folder == "Graph"));
    }

    [Fact]
    public void TheFamiliesReportsAndToolSeeOnlyTheEnginesPublicApi()
    {
        string project = File.ReadAllText(Path.Combine(s_engine, "Inference.csproj"));
        Assert.All(["Models", "Reports", "Cli"], name => Assert.DoesNotContain($"\"Inference.{name}\"", project, StringComparison.Ordinal));
    }

    // A partial class belongs to no one folder, so its members count and not the class.
    private static IEnumerable<(string Name, string Folder)> Uses(SemanticModel file) => file.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        .Select(name => file.GetSymbolInfo(name).Symbol).OfType<ISymbol>().Where(symbol => symbol is not INamespaceSymbol && symbol.Locations is [{ IsInSource: true }])
        .Select(symbol => (symbol.Name, Folder: FolderOf(symbol.Locations[0].SourceTree!.FilePath))).Where(use => !use.Folder.EndsWith(".cs", StringComparison.Ordinal));

    private static string FolderOf(string file) => Path.GetRelativePath(s_engine, file).Split(Path.DirectorySeparatorChar)[0];

    private static string[] Names(string cell) => [.. Quoted().Matches(cell).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex Quoted();
}
