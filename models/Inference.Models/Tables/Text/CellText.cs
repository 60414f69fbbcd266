using System.Collections.Frozen;
using System.Globalization;
using System.Text;

namespace Inference.Models.Tables.Text;

/// <summary>What all readings of a cell share: trimming, folding and the marks for a missing value.</summary>
internal static class CellText
{
    /// <summary>Stands in the cell of a formula that a workbook has no value for.</summary>
    public const string UnsavedFormula = "#UNSAVED!";

    // In these spellings only, since Na and Nan are people's names.
    private static readonly FrozenSet<string> MissingMarks = FrozenSet.Create(
        "", ".", "NA", "na", "N/A", "n/a", "N/a", "#N/A", "#n/a", "#NA", "<NA>", "NULL", "null", "Null", "#NULL!", "NaN", "nan", "NAN",
        "NaT", "\\N", "#NV", "#N/D", "#N/B", "#Н/Д");

    private static readonly FrozenSet<string> MissingValueMarks = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        [.. MissingMarks, "-", "--", "–", "—", "−", "?", "..", "n.a.", "n.a", "-nan", "none", "missing", "unknown", "k.a."]);

    /// <summary>Blank, or a mark that means the same in any column.</summary>
    public static bool IsMissing(string text) => MissingMarks.Contains(text);

    /// <summary>Also the marks that could be labels but are no number, date or answer, Stata's .a to .z among them.</summary>
    public static bool IsMissingValue(string text) => MissingValueMarks.Contains(text) || text is ['.', >= 'a' and <= 'z'];

    /// <summary>Whether a code's label says that there is no answer.</summary>
    public static bool MeansUnknown(string label) => Fold(label) is "missing" or "unknown" or "don't know" or "do not know" or "dk" or "na"
        or "n/a" or "refused" or "no answer" or "not known" or "not stated" or "not recorded" or "not applicable";

    /// <summary>
    /// What a spreadsheet shows where a formula failed. #N/A is not among them, since it is put there for a missing value.
    /// </summary>
    public static bool IsError(string text) =>
        text is UnsavedFormula or "#DIV/0!" or "#VALUE!" or "#REF!" or "#NAME?" or "#NUM!" or "#SPILL!" or "#CALC!" or "#GETTING_DATA";

    /// <summary>Whether this would be odd as the name of a column.</summary>
    public static bool LooksLikeValue(string text) =>
        text is "NA" or "#N/A" or "NULL" or "." or "NaN" or "nan" or "inf" or "-inf" or "Inf" or "-Inf"
        || (text.Any(char.IsDigit) && (NumberText.IsNumber(text) || WrittenDate.Parse(text) is not null));

    public static string Trim(string text)
    {
        int start = 0, end = text.Length;
        while (start < end && IsBlank(text[start]))
        {
            start++;
        }

        while (end > start && IsBlank(text[end - 1]))
        {
            end--;
        }

        return text[start..end];
    }

    /// <summary>The same for texts that differ only in letter case, spacing, or the script or width of their digits.</summary>
    public static string Fold(string text)
    {
        string plain = Plain(Ascii.IsValid(text) ? text : Normalize(text, NormalizationForm.FormKC));
        var folded = new StringBuilder(plain.Length);
        foreach (char letter in plain.ToUpperInvariant().ToLowerInvariant())
        {
            if (letter != ' ' || (folded.Length > 0 && folded[^1] != ' '))
            {
                // Turkish has four letters i, and Arabic and Persian keyboards differ in their yeh and kaf.
                folded.Append(letter switch { 'İ' or 'ı' => 'i', 'ي' => 'ی', 'ك' => 'ک', '\t' or '\r' or '\n' => ' ', _ => letter });
            }
        }

        return folded.ToString().TrimEnd();
    }

    /// <summary>The text with ASCII for its digits, signs and spaces, and without invisible marks.</summary>
    public static string Plain(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? text : string.Concat(
        text.Where(letter => !IsInvisible(letter)).Select(letter => letter switch
        {
            >= '！' and <= '～' => (char)(letter - '！' + '!'),
            '−' or (>= '\u2010' and <= '\u2013') => '-',
            '’' => '\'',
            '،' => ',',
            _ when char.IsDigit(letter) => (char)('0' + (int)char.GetNumericValue(letter)),
            _ => char.IsWhiteSpace(letter) ? ' ' : letter,
        }));

    /// <summary>Text that Unicode cannot normalise, such as half a surrogate pair, stays as it is.</summary>
    public static string Normalize(string text, NormalizationForm form)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    /// <summary>The text of a value from C# or from a workbook.</summary>
    public static string Of(object? value) => value switch
    {
        null or double.NaN or float.NaN => "",
        double.PositiveInfinity or float.PositiveInfinity => "inf",
        double.NegativeInfinity or float.NegativeInfinity => "-inf",
        bool answer => answer ? "1" : "0",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTime time => time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        DateTimeOffset time => Of(time.DateTime),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static bool IsBlank(char letter) => char.IsWhiteSpace(letter) || IsInvisible(letter);

    private static bool IsInvisible(char letter) => letter > '~' && char.GetUnicodeCategory(letter) == UnicodeCategory.Format;
}
