using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Brings text to UTF-8. A legacy code page has no mark, and its first odd byte may come after millions of rows.
/// So unmarked bytes pass through as they are, and each cell that turns out not to be UTF-8 is dealt with when it is used.
/// </summary>
internal static class Encodings
{
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(false, true, true),
        new UTF32Encoding(true, true, true),
        new UnicodeEncoding(false, true, true),
        new UnicodeEncoding(true, true, true),
    ];

    public static Encoding Western => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>A byte-order mark outranks the given name, so that one flag can serve a command's several files.</summary>
    public static SourceStream ToUtf8(SourceStream source, string name, string? encodingName)
    {
        Encoding? given = encodingName is null ? null : Find(encodingName);
        ArraySegment<byte> head = source.Peek(1024);
        Encoding? encoding = head.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? null
            : Array.Find(Marked, marked => head.AsSpan().StartsWith(marked.Preamble)) ?? given ?? UnmarkedUtf16(head);
        if (encoding is not (null or UTF8Encoding))
        {
            source = new SourceStream(Encoding.CreateTranscodingStream(source, encoding, Encoding.UTF8), name, source.Limit);
        }

        // A second mark is left by programs that add one to text that has one already.
        for (int marks = 0; marks < 2 && source.Peek(3).AsSpan().SequenceEqual(Encoding.UTF8.Preamble); marks++)
        {
            source.Skip(3);
        }

        return source;
    }

    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Western).GetString(bytes);

    /// <summary>Western words have an accent here and there. Other scripts read as Windows-1252 are one run of odd letters.</summary>
    public static bool LooksWestern(string text)
    {
        int run = 0;
        char previous = ' ';
        foreach (char letter in text)
        {
            run = letter > '~' && letter != '\u00A0' ? run + 1 : 0;

            // Ã before a symbol is an accented letter of UTF-8, in a cell that a stray byte has spoilt.
            if (run > 2 || (letter > '~' && (char.IsControl(letter) || (previous == 'Ã' && letter < 'À'))))
            {
                return false;
            }

            previous = letter;
        }

        return true;
    }

    public static Encoding Find(string name)
    {
        string key = Names.Key(name);
        string page = key switch
        {
            "utf8" or "utf8sig" or "utf8bom" => "65001",
            "utf16" or "utf16le" => "1200",
            "ansi" or "latin1" => "1252",
            "macroman" => "10000",
            _ => key.Replace("windows", "", StringComparison.Ordinal).Replace("cp", "", StringComparison.Ordinal),
        };
        EncodingProvider legacy = CodePagesEncodingProvider.Instance;
        try
        {
            var encoding = (Encoding)(int.TryParse(page, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
                ? legacy.GetEncoding(number) ?? Encoding.GetEncoding(number)
                : legacy.GetEncoding(name) ?? Encoding.GetEncoding(name)).Clone();
            encoding.DecoderFallback = DecoderFallback.ExceptionFallback;
            return encoding;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding is {SafeText.Quote(name)}: expected a name such as utf-8, utf-16, windows-1252, "
                + "windows-1256 or shift_jis.", error);
        }
    }

    /// <summary>In UTF-16, digits, delimiters and line ends each have a zero byte, always on the same side.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> head)
    {
        Span<int> zeros = [0, 0];
        for (int i = 0; i < head.Length; i++)
        {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }

        int least = head.Length / 16;
        return zeros[1] > Math.Max(least, 4 * zeros[0]) ? Marked[2] : zeros[0] > Math.Max(least, 4 * zeros[1]) ? Marked[3] : null;
    }
}
