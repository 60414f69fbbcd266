using System.Text.RegularExpressions;

namespace Inference.Reports.Fonts;

/// <summary>Makes any text safe to show: it stays text in markup and in file names, and does not reorder its neighbours.</summary>
internal static partial class PlainText
{
    private const string Letter = @"[\u0590-\u065F\u066E-\u06EF\u06FA-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]";
    private const string Inner = @"[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC\u200C\u200D0-9]";

    /// <summary>Replaces what XML forbids and what would override the direction of the text around it.</summary>
    public static string Clean(string text) => Unprintable().Replace(text, match => char.IsWhiteSpace(match.Value[0]) ? " " : "?");

    /// <summary>The text as HTML or XML content.</summary>
    public static string Markup(string text) =>
        RightToLeft().Replace(Escape(Clean(text)), "\u2067$0\u2069");

    /// <summary>The text as the value of an attribute in double quotes, or as content that must be copied exactly.</summary>
    public static string Verbatim(string text) => Escape(Clean(text));

    /// <summary>
    /// Cuts a line into stretches that are laid out from left to right. A right-to-left name is one stretch, so that the
    /// numbers and brackets beside it in an English sentence keep their places.
    /// </summary>
    public static IEnumerable<(string Text, bool RightToLeft)> Stretches(string text)
    {
        int end = 0;
        foreach (Match name in RightToLeft().Matches(text))
        {
            yield return (text[end..name.Index], false);
            yield return (name.Value, true);
            end = name.Index + name.Length;
        }

        yield return (text[end..], false);
    }

    /// <summary>Letters and digits of any script joined by hyphens: never a path, an option or a formula.</summary>
    public static string FileName(string text)
    {
        const int Longest = 60;
        string name = Separators().Replace(text, "-").Trim('-').ToLowerInvariant();
        name = name.Length <= Longest ? name : name[..(name.LastIndexOf('-', Longest) is > 0 and int joint ? joint : Longest)];
        return name.Length == 0 ? "figure" : name;
    }

    private static string Escape(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal)
        .Replace("\"", "&quot;", StringComparison.Ordinal);

    [GeneratedRegex(
        @"[\p{Cc}\u2028-\u202E\u2066-\u2069\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Unprintable();

    [GeneratedRegex($@"{Letter}{Inner}*(?:[ _/-]+(?:[0-9]+ )?(?![0-9]){Inner}+| ?\((?:{Inner}| )*?{Letter}(?:{Inner}| )*\))*")]
    private static partial Regex RightToLeft();

    [GeneratedRegex(@"[^\p{L}\p{M}\p{Nd}]+")]
    private static partial Regex Separators();
}
