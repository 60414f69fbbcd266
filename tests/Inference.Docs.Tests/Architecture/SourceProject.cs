using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Inference.Docs.Tests;

/// <summary>One place where a file uses what another declares. Paths are relative to the project, with / between folders.</summary>
internal sealed record Use(string File, string Name, string DeclaredIn);

/// <summary>A project's source as the compiler sees it.</summary>
internal sealed class SourceProject
{
    public static readonly string[] All =
        ["src/Inference", "models/Inference.Models", "src/Inference.Reports", "src/Inference.Stan", "src/Inference.Torch",
            "src/Inference.Cli"];

    private static readonly ConcurrentDictionary<string, SourceProject> s_read = [];

    public SourceProject(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        Trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        CSharpCompilation whole = SampleProgram.Compile(assembly, Trees, reference => Path.GetFileName(reference) != assembly + ".dll");
        Uses = [.. Trees.AsParallel().SelectMany(tree => UsesIn(whole.GetSemanticModel(tree))).Distinct()];
    }

    public SyntaxTree[] Trees { get; }

    public Use[] Uses { get; }

    public static SourceProject Read(string folder) =>
        s_read.GetOrAdd(folder, _ => new(Path.GetFileName(folder), FilesOf(folder).Select(file =>
            (file, File.ReadAllText(TestFiles.InRepository(Path.Combine(folder, file)))))));

    public static IEnumerable<string> FilesOf(string folder) =>
        Directory.GetFiles(TestFiles.InRepository(folder), "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(TestFiles.InRepository(folder), file).Replace('\\', '/'))
            .Where(file => !file.Split('/').Any(part => part is "obj" or "bin"));

    /// <summary>
    /// The two folders, side by side, between which a use goes; null within one folder, and between a folder and its subfolder.
    /// The files at the project's root count as one more folder beside the others.
    /// </summary>
    public static (string From, string To)? Crossing(Use use)
    {
        (string[] from, string[] to) = (FoldersOf(use.File), FoldersOf(use.DeclaredIn));
        int shared = from.AsSpan().CommonPrefixLength(to);
        return shared < Math.Min(from.Length, to.Length)
            ? (string.Join('/', from[..(shared + 1)]), string.Join('/', to[..(shared + 1)]))
            : null;

        static string[] FoldersOf(string file) => file.Split('/') is [.. var folders, _] && folders.Length > 0 ? folders : ["."];
    }

    /// <summary>A line for each dependency between folders that lies on a circle, with the uses that make it.</summary>
    public string[] Circles()
    {
        var edges = Uses.GroupBy(Crossing).Where(uses => uses.Key is not null).ToDictionary(uses => uses.Key.Value);
        return [.. edges.Where(edge => Reaches(edge.Key.To, edge.Key.From, [])).Select(edge =>
            $"{edge.Key.From} -> {edge.Key.To}: "
            + string.Join(
                ", ", edge.Value.Select(use => $"{Path.GetFileName(use.File)} > {Path.GetFileName(use.DeclaredIn)}").Distinct().Take(8)))
            .Order(StringComparer.Ordinal)];

        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && edges.Keys.Any(edge => edge.From == from && Reaches(edge.To, to, seen)));
    }

    // A partial class belongs to no one folder, so its members count and not the class.
    private static IEnumerable<Use> UsesIn(SemanticModel file) => file.SyntaxTree.GetRoot().DescendantNodes()
        .Where(node => node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax)
        .Select(node => file.GetSymbolInfo(node).Symbol)
        .Where(symbol => symbol is { Locations: [{ IsInSource: true }] } and not INamespaceSymbol)
        .Select(symbol => new Use(file.SyntaxTree.FilePath, symbol.Name, symbol.Locations[0].SourceTree.FilePath));
}
