using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

// A sample has the process' console and working folder to itself.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Inference.Docs.Tests;

/// <summary>Compiles a sample from the manual as a user's console project would, and runs it.</summary>
internal static class SampleProgram
{
    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    private static readonly PortableExecutableReference[] s_references = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
        .Split(Path.PathSeparator).Select(file => MetadataReference.CreateFromFile(file))];

    /// <summary>Compiles against the assemblies of this process whose paths are wanted.</summary>
    public static CSharpCompilation Compile(string name, SyntaxTree[] trees, Func<string, bool> isWanted) => CSharpCompilation.Create(
        name,
        [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
        s_references.Where(reference => isWanted(reference.FilePath!)),
        new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));

    /// <summary>Returns what it printed.</summary>
    public static string Run(string source, string folder)
    {
        using var image = new MemoryStream();
        var result = Compile($"Sample{Guid.NewGuid():N}", [CSharpSyntaxTree.ParseText(source)], _ => true).Emit(image);
        Assert.True(
            result.Success, string.Join('\n', result.Diagnostics.Where(note => note.Severity == DiagnosticSeverity.Error)) + "\n" + source);

        (TextWriter console, string home) = (Console.Out, Environment.CurrentDirectory);
        using var output = new StringWriter();
        try
        {
            Console.SetOut(output);
            Environment.CurrentDirectory = folder;
            Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
        }
        finally
        {
            Console.SetOut(console);
            Environment.CurrentDirectory = home;
        }

        return output.ToString();
    }
}
