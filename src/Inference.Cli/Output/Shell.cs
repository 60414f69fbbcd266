namespace Inference.Cli.Output;

/// <summary>Writes command lines that the user can paste.</summary>
internal static class Shell
{
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    public static string Quote(string word)
    {
        string harmless = OperatingSystem.IsWindows() ? @"-_./=:\" : "-_./=:,+@";
        if (word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || harmless.Contains(letter)))
        {
            return word;
        }

        // Single quotes keep everything as text, in PowerShell as in POSIX shells.
        return $"'{Terminal.Printable(word).Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''")}'";
    }
}
