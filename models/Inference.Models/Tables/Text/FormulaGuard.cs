using System.Globalization;

namespace Inference.Models.Tables.Text;

/// <summary>
/// The leading apostrophe that stops a spreadsheet from running a cell as a formula, and us from taking it for a comment.
/// </summary>
internal static class FormulaGuard
{
    public static string Add(string text) => Needs(text) && !IsPlainNumber(text) ? "'" + text : text;

    /// <summary>Undoes <see cref="Add"/>, and also the <c>="007"</c> by which exports keep Excel from dropping zeros.</summary>
    public static string Remove(string text) => text switch
    {
        ['\'', ..] when Needs(text) => text[1..],
        ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner,
        _ => text,
    };

    /// <summary>Apostrophes already in front are looked past, so that they get one more and survive the reading.</summary>
    private static bool Needs(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] or ['#', ' ', ..];

    private static bool IsPlainNumber(string text) =>
        text == "-inf" || (char.IsAsciiDigit(text[^1]) && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
