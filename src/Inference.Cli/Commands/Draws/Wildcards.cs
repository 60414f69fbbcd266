using System.Text.RegularExpressions;

namespace Inference.Cli.Commands;

/// <summary>Expands * and ? in a path, as a Unix shell would have done and those of Windows do not.</summary>
internal static partial class Wildcards
{
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    // Not Windows' own rules, by which a ? may also stand for nothing.
    private static readonly EnumerationOptions Matching = new() { MatchType = MatchType.Simple };

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits { get; }

    /// <summary>The files and folders that match, in the order of their numbers. A path that exists stands for itself.</summary>
    /// <exception cref="InputException">Nothing matches.</exception>
    public static string[] Expand(string pattern, string workingDirectory)
    {
        string[] found = [.. Matches(pattern, workingDirectory)];
        return found.Length > 0
            ? found
            : throw new InputException($"No file matches {pattern}{(Path.IsPathRooted(pattern) ? "" : $" in {workingDirectory}")}.");
    }

    private static IEnumerable<string> Matches(string pattern, string home)
    {
        // The root is no pattern, though on Windows it may start with \\?\.
        int root = Path.GetPathRoot(pattern.AsSpan()).Length;
        if (!IsPattern(pattern[root..]) || Path.Exists(Path.Combine(home, pattern)))
        {
            return [pattern];
        }

        IEnumerable<string> paths = [pattern[..root]];
        foreach (string part in pattern[root..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            paths = [.. paths.SelectMany(path => Names(Path.Combine(home, path), part), Path.Combine)];
        }

        return paths;
    }

    private static bool IsPattern(string text) => text.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Names(string folder, string part)
    {
        if (!IsPattern(part) || !Directory.Exists(folder))
        {
            return Path.Exists(Path.Combine(folder, part)) ? [part] : [];
        }

        return new DirectoryInfo(folder).EnumerateFileSystemInfos(part, Matching).Select(entry => entry.Name)
            .OrderBy(PadNumbers, StringComparer.Ordinal);
    }

    private static string PadNumbers(string name) => Digits.Replace(name, number => number.Value.PadLeft(20, '0'));
}
