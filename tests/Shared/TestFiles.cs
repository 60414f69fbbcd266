using System.Text.Json;

namespace Inference.Testing;

/// <summary>Where tests find their input.</summary>
internal static class TestFiles
{
    public static string Root { get; } = FindRoot();

    public static string InRepository(string path) => Path.Combine(Root, path);

    /// <summary>A result from other software, kept in tests/reference.</summary>
    public static string Reference(string path) => Path.Combine(Root, "tests", "reference", path);

    public static JsonElement ReferenceJson(string path) => JsonElement.Parse(File.ReadAllText(Reference(path)));

    /// <summary>Outside data that the repository may not hold. Skips a skippable test where it is absent.</summary>
    public static string Shared(string path)
    {
        string full = Path.GetFullPath(Path.Combine(Root, "..", "shared", path));
        Skip.IfNot(Path.Exists(full), $"needs ../shared/{path}, which is not part of the repository");
        return full;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Inference.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Inference.sln is in no folder above the tests.");
        }

        return folder.FullName;
    }
}
