using System.Diagnostics;
using System.Reflection;

namespace Inference.Torch.Tests;

/// <summary>Each test starts this assembly as a program, from a copy of its folder in which something is amiss.</summary>
public class LoadingTests : TorchTest
{
    private const string Library = "runtimes/linux-x64/native/libLibTorchSharp.so", Loaded = "loaded";

    private static string Original => Path.Combine(
        typeof(LoadingTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "TorchSharpPackage").Value,
        Library);

    [Fact]
    public void TheBuildPropertyChangesOneRequirementInTheOutputFolderAlone()
    {
        (byte[] original, byte[] copy) = (File.ReadAllBytes(Original), File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, Library)));
        int[] changed = [.. Enumerable.Range(0, original.Length).Where(i => original[i] != copy[i])];
        Assert.Equal(original.Length, copy.Length);
        Assert.InRange(changed.Length, 2, 8);
        Assert.InRange(changed[^1] - changed[0], 8, 11);
    }

    [SkippableFact]
    public void WithoutTheBuildPropertyAnOldSystemIsToldOfIt()
    {
        string output = RunFromCopy(file => file.EndsWith(Library, StringComparison.Ordinal) ? Original : file);
        using var process = Process.GetCurrentProcess();
        string system = process.Modules.Cast<ProcessModule>()
            .First(module => module.ModuleName.StartsWith("libstdc++", StringComparison.Ordinal)).FileName;
        bool isNewEnough = File.ReadAllBytes(system).AsSpan().IndexOf("GLIBCXX_3.4.32"u8) >= 0;
        Assert.Matches(isNewEnough ? $"^{Loaded}" : "^[^\n]*GLIBCXX_3.4.32.*InferenceTorchRelaxGlibcxx", output);
    }

    [SkippableFact]
    public void WithoutLibtorchThePackageIsNamed() => Assert.Contains(
        "add the package libtorch-cpu",
        RunFromCopy(file => Path.GetFileName(file).StartsWith("libtorch", StringComparison.Ordinal) ? null : file),
        StringComparison.Ordinal);

    internal static void Main()
    {
        try
        {
            new Model().CompileForTorch();
            Console.WriteLine(Loaded);
        }
        catch (DllNotFoundException error)
        {
            Console.WriteLine(error.Message);
        }
    }

    private static string RunFromCopy(Func<string, string> sourceOf)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs Linux's loader");
        using var folder = new TemporaryFolder();
        string program = Path.GetFileName(typeof(LoadingTests).Assembly.Location);
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories))
        {
            string copy = folder.PathOf(Path.GetRelativePath(AppContext.BaseDirectory, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));

            // The program and the library look for the rest beside their real selves, so those two cannot be links.
            if (Path.GetFileName(file) == program || file.EndsWith(Library, StringComparison.Ordinal))
            {
                File.Copy(sourceOf(file), copy);
            }
            else if (sourceOf(file) is { } source)
            {
                File.CreateSymbolicLink(copy, source);
            }
        }

        (int exitCode, string output, string errors) = OutsideProgram.Run("dotnet", folder.PathOf(program));
        Assert.True(exitCode == 0, errors);
        return output;
    }
}
