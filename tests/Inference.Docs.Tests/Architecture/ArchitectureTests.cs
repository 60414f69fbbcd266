using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Inference.Docs.Tests;

public partial class ArchitectureTests
{
    private const int LongestLine = 140;

    public static TheoryData<string> Projects => [.. SourceProject.All];

    [Theory]
    [MemberData(nameof(Projects))]
    [Trait("Category", "Slow")]
    public void NoFoldersUseEachOtherInACircle(string folder)
    {
        SourceProject project = SourceProject.Read(folder);
        Assert.Contains(project.Uses, use => SourceProject.Crossing(use) is not null);
        AssertNone(project.Circles());
    }

    [Theory]
    [InlineData("Left/A.cs", "Right/B.cs", "Third/C.cs", 3)]
    [InlineData("Top/Left/A.cs", "Top/Right/B.cs", "Top/Right/C.cs", 2)]
    [InlineData("A.cs", "Inner/B.cs", "Inner/C.cs", 2)]
    [InlineData("Top/A.cs", "Top/Inner/B.cs", "Top/Inner/C.cs", 0)]
    public void ACircleIsFoundAtAnyDepthButNotBetweenAFolderAndItsOwn(string a, string b, string c, int expected) => Assert.Equal(
        expected,
        new SourceProject("Ring", [(a, "class A { B b; }"), (b, "class B { C c; }"), (c, "class C { A a; }")]).Circles().Length);

    [Fact]
    [Trait("Category", "Slow")]
    public void TheManualListsTheEnginesFoldersFromTheGroundUp()
    {
        string table = new Page("docs/architecture.md").Text.Split("## ")
            .Single(section => section.StartsWith("The engine's folders", StringComparison.Ordinal));
        List<string> order = [".", .. FolderRow().Matches(table).Select(row => row.Groups[1].Value)];
        int Level(string file) => order.IndexOf(file.Contains('/', StringComparison.Ordinal) ? file.Split('/')[0] : ".");

        AssertNone(SourceProject.Read("src/Inference").Uses.Where(use => Level(use.File) < Math.Max(0, Level(use.DeclaredIn)))
            .Select(use => $"{use.File} uses {use.Name} from {use.DeclaredIn}"));
    }

    [Fact]
    public void TheFamiliesReportsAndToolSeeOnlyTheEnginesPublicApi()
    {
        string project = File.ReadAllText(TestFiles.InRepository("src/Inference/Inference.csproj"));
        Assert.All(["Models", "Reports", "Cli"], name => Assert.DoesNotContain($"\"Inference.{name}\"", project, StringComparison.Ordinal));
    }

    [Fact]
    public void LinesAreShort() => AssertNone(
        from file in FilesIn("src", "models", "tests", "benchmarks")
        from line in File.ReadLines(TestFiles.InRepository(file)).Index()
        where line.Item.Length > LongestLine
        select $"{file}:{line.Index + 1}");

    [Fact]
    public void NoExpressionHoldsThreeConditionals() => AssertNone(
        from file in FilesIn("src", "models")
        from choice in CSharpSyntaxTree.ParseText(File.ReadAllText(TestFiles.InRepository(file))).GetRoot()
            .DescendantNodes().OfType<ConditionalExpressionSyntax>()
        where choice.DescendantNodesAndSelf(node => node is not BlockSyntax).OfType<ConditionalExpressionSyntax>().Count() >= 3
        select $"{file}:{choice.GetLocation().GetLineSpan().StartLinePosition.Line + 1}");

    private static IEnumerable<string> FilesIn(params string[] folders) =>
        folders.SelectMany(SourceProject.FilesOf, (folder, file) => $"{folder}/{file}");

    private static void AssertNone(IEnumerable<string> breaches)
    {
        string all = string.Join('\n', breaches);
        Assert.True(all.Length == 0, "\n" + all);
    }

    [GeneratedRegex(@"^\| `(\w+)`", RegexOptions.Multiline)]
    private static partial Regex FolderRow();
}
