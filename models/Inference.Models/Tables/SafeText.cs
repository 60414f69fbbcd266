using System.Text;
using System.Text.RegularExpressions;

namespace Inference.Models.Tables;

/// <summary>Keeps users' text from acting on the place where it is written.</summary>
public static partial class SafeText
{
    private const int LongestQuoted = 60;

    // At four bytes a character this stays under the 255 bytes that file systems allow, with room for a suffix.
    private const int LongestFileName = 56;

    /// <summary>The text on one line, with control codes and marks that reverse the writing direction made visible.</summary>
    public static string ForTerminal(string text) => text.Any(IsControl) ? string.Concat(text.Select(Visible)) : text;

    /// <summary>A value for a message: safe for a terminal, cut short if long, and in quotes.</summary>
    public static string Quote(string text)
    {
        if (text.Length > LongestQuoted)
        {
            text = text[..(char.IsHighSurrogate(text[LongestQuoted - 1]) ? LongestQuoted - 1 : LongestQuoted)] + "...";
        }

        return $"'{ForTerminal(text)}'";
    }

    /// <summary>
    /// One part of a path that is legal on Windows, macOS and Linux and cannot leave its folder.
    /// Two texts can give the same name, so add a number where they must differ.
    /// </summary>
    internal static string ForFileName(string text)
    {
        var name = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes().Take(LongestFileName))
        {
            name.Append(Rune.IsLetterOrDigit(rune) || rune.Value is '-' or '.' ? rune.ToString() : "_");
        }

        string trimmed = name.ToString().Trim('.', '-');
        return trimmed.Length == 0 || WindowsDevice().IsMatch(trimmed) ? "_" + trimmed : trimmed;
    }

    internal static bool IsControl(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    /// <summary>The Unicode picture of a control code, where it has one.</summary>
    internal static char Visible(char letter) => letter switch
    {
        < ' ' => (char)(0x2400 + letter),
        '\u007F' => '\u2421',
        _ => IsControl(letter) ? '\uFFFD' : letter,
    };

    [GeneratedRegex(@"^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WindowsDevice();
}
