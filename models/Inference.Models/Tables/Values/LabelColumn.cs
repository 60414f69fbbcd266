using System.Text;
using Inference.Models.Tables.Text;
using Inference.Results;

namespace Inference.Models.Tables.Values;

/// <summary>Reads a column as text, identifiers or categories.</summary>
internal static class LabelColumn
{
    private static readonly Comparer<string> NaturalOrder = Comparer<string>.Create(CompareNaturally);

    /// <summary>The text of each entry, or null where it is missing.</summary>
    public static string?[] Read(Column column)
    {
        column.CheckFormulas();
        CheckEncoding(column);
        var texts = new string?[column.Cells.EntryCount];
        for (int entry = 0; entry < texts.Length; entry++)
        {
            // A no-break space comes with text that was pasted from a page, and cannot be told from a space by eye.
            string text = column.Trimmed(entry).Replace('\u00A0', ' ');
            texts[entry] = CellText.IsMissing(text) ? null : text;
        }

        return texts;
    }

    /// <summary>The same, with a code's label in its place.</summary>
    public static string?[] Labelled(Column column) => [.. Read(column).Select((text, entry) => column.LabelOf(entry) ?? text)];

    public static Factor Identifiers(Column column)
    {
        // Programs write a column of whole numbers as 1.0, 2.0 once it has a blank. Beside 1.1, though, 1.0 is a name of its own.
        string?[] texts = Read(column);
        if (Array.TrueForAll(texts, text => text is null || IsWholeWithDecimal(text)))
        {
            texts = Array.ConvertAll(texts, text => text?[..^2]);
        }

        (int[] codes, string[] levels) = Code(texts, IdentifierKey);
        WarnOfTwins(column, levels, "identifiers");
        return new Factor(column.Cells.Spread(codes), levels, IdentifierKey);
    }

    public static Factor Categories(Column column)
    {
        string?[] texts = Labelled(column);
        (int[] codes, string[] levels) = Code(texts, CategoryKey);
        if (column.Cells.Labels is not null)
        {
            // The order of the codes is the one that was meant: never, former, current.
            int[] order = [.. Enumerable.Range(0, codes.Length).OrderBy(column.Trimmed, NaturalOrder).Select(entry => codes[entry])
                .Where(code => code >= 0).Distinct()];
            Dictionary<int, int> places = order.Index().ToDictionary(each => each.Item, each => each.Index);
            codes = Array.ConvertAll(codes, code => places.GetValueOrDefault(code, -1));
        }

        int[] rows = column.Cells.CountRows();
        var uses = new Dictionary<(int Code, string Text), int>();
        for (int entry = 0; entry < texts.Length; entry++)
        {
            if (texts[entry] is string text)
            {
                (int, string) spelling = (codes[entry], IdentifierKey(text));
                uses[spelling] = uses.GetValueOrDefault(spelling) + rows[entry];
            }
        }

        // The last to be written wins: the commonest, and among equals the one in lower case.
        foreach (((int code, string text), _) in uses.OrderBy(use => use.Value).ThenBy(use => use.Key.Text, StringComparer.Ordinal))
        {
            levels[code] = text;
        }

        WarnOfTwins(column, levels, "categories");
        return new Factor(column.Cells.Spread(codes), levels, CategoryKey);
    }

    private static void WarnOfTwins(Column column, string[] levels, string what)
    {
        static string Bare(string level) => level.TrimEnd('.', ',', ';');
        var seen = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(levels, level => !seen.TryAdd(Bare(level), level)) is string twin)
        {
            column.Table.Warn(Found.Input(
                "similar-labels",
                $"{column.Table.Name}, column {SafeText.Quote(column.Name)}: {SafeText.Quote(seen[Bare(twin)])} and "
                + $"{SafeText.Quote(twin)} differ only in letter case or a last punctuation mark, and were taken as two {what}."));
        }
    }

    /// <summary>An accent may be stored with its letter or after it, and a digit in any script; neither makes another identifier.</summary>
    private static string IdentifierKey(string text) => Ascii.IsValid(text) ? text : string.Concat(
        CellText.Normalize(text, NormalizationForm.FormC)
            .Select(letter => char.IsDigit(letter) ? (char)('0' + (int)char.GetNumericValue(letter)) : letter));

    /// <summary>A code saved as 2.0 or 2,0 is the category 2.</summary>
    private static string CategoryKey(string text)
    {
        string folded = CellText.Fold(text);
        return IsWholeWithDecimal(folded) ? folded[..^2] : folded;
    }

    private static bool IsWholeWithDecimal(string text) =>
        text is [_, .., '.' or ',', '0'] && !text.AsSpan(..^2).ContainsAnyExceptInRange('0', '9');

    private static (int[] Codes, string[] Keys) Code(string?[] texts, Func<string, string> keyOf)
    {
        string?[] keys = Array.ConvertAll(texts, text => text is null ? null : keyOf(text));
        string[] sorted = [.. keys.OfType<string>().Distinct()];
        Array.Sort(sorted, NaturalOrder);
        var positions = sorted.Index().ToDictionary(key => key.Item, key => key.Index);
        return (Array.ConvertAll(keys, key => key is null ? -1 : positions[key]), sorted);
    }

    private static void CheckEncoding(Column column)
    {
        int[] legacy = [.. Enumerable.Range(0, column.Cells.EntryCount).Where(column.Cells.IsLegacy)];
        foreach (int entry in legacy)
        {
            if (!Reading.Encodings.LooksWestern(column.Cells.Text(entry)))
            {
                throw column.Problem(entry, "is in neither UTF-8 nor a Western European code page. Name the file's code page with "
                    + "--encoding (windows-1250, windows-1251, windows-1256, shift_jis, gbk, ...), or save it as UTF-8.");
            }
        }

        if (legacy.Length > 0)
        {
            column.Table.Warn(Found.Input("guessed-encoding", column.Remark(legacy[0], "is not UTF-8 and was read as Windows-1252."))
                .Advising("--encoding", "TableOptions.Encoding", setting => $"If it looks wrong, give {setting}."));
        }
    }

    /// <summary>Runs of digits compare as numbers. Unlike a culture's order, this is the same on every machine.</summary>
    private static int CompareNaturally(string left, string right)
    {
        ReadOnlySpan<char> a = left, b = right;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            int order;
            if (char.IsAsciiDigit(a[0]) && char.IsAsciiDigit(b[0]))
            {
                ReadOnlySpan<char> x = TakeNumber(ref a), y = TakeNumber(ref b);
                order = x.Length != y.Length ? x.Length - y.Length : x.SequenceCompareTo(y);
            }
            else
            {
                order = a[0] - b[0];
                a = a[1..];
                b = b[1..];
            }

            if (order != 0)
            {
                return order;
            }
        }

        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(left, right);
    }

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;
        ReadOnlySpan<char> digits = text[..length];
        text = text[length..];
        return digits.TrimStart('0');
    }
}
