namespace Inference.Models.Tables;

/// <summary>Settles what a file leaves open. Whatever is not set is worked out from the file.</summary>
public sealed record TableOptions
{
    /// <summary>The sheet of a workbook, by name or by number from 1 (<c>--sheet</c>).</summary>
    public string? Sheet { get; init; }

    /// <summary>The character between fields; a space stands for any run of spaces and tabs (<c>--delimiter</c>).</summary>
    public char? Delimiter { get; init; }

    /// <summary>The name or code page of a text file's encoding, such as "windows-1256" (<c>--encoding</c>).</summary>
    public string? Encoding { get; init; }

    /// <summary>The decimal mark: a point or a comma (<c>--decimal</c>).</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The order of the parts of dates that are all digits (<c>--date-order</c>).</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The line or sheet row that holds the column names, from 1 (<c>--header-row</c>).</summary>
    public int? HeaderRow { get; init; }

    /// <summary>
    /// Conditions such as "region=North" or "result!=invalid" that choose the rows (<c>--where</c>). Values for one column are
    /// alternatives.
    /// </summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Whether rows that look like totals of the others are kept as data (<c>--keep-totals</c>).</summary>
    public bool KeepTotals { get; init; }

    /// <summary>Names that the header may hold. They help to find the sheet, the delimiter and the header; none is required.</summary>
    public IReadOnlyList<string> ExpectedColumns { get; init; } = [];

    /// <summary>Reads "comma", "semicolon", "tab", "bar", "space" or the character itself.</summary>
    public static char ParseDelimiter(string text) => text.ToLowerInvariant() switch
    {
        "comma" => ',',
        "semicolon" => ';',
        "tab" or "\\t" => '\t',
        "bar" or "pipe" => '|',
        "space" or "whitespace" => ' ',
        [char only] when CanDelimit(only) => only,
        _ => throw BadDelimiter(text),
    };

    /// <summary>Reads "point", "comma" or the character itself.</summary>
    public static char ParseDecimalMark(string text) => text.ToLowerInvariant() switch
    {
        "." or "point" or "dot" or "period" => '.',
        "," or "comma" => ',',
        _ => throw new InputException($"--decimal is {SafeText.Quote(text)}: expected point or comma."),
    };

    /// <summary>Reads "dmy", "mdy" or "ymd"; or "day-first", "month-first" or "year-first".</summary>
    public static DateOrder ParseDateOrder(string text) => Names.Key(text) switch
    {
        "dmy" or "dayfirst" or "day" => Tables.DateOrder.DayFirst,
        "mdy" or "monthfirst" or "month" => Tables.DateOrder.MonthFirst,
        "ymd" or "yearfirst" or "year" => Tables.DateOrder.YearFirst,
        _ => throw new InputException($"--date-order is {SafeText.Quote(text)}: expected dmy, mdy or ymd."),
    };

    internal static bool CanDelimit(char mark) => mark == '\t' || (mark is >= ' ' and <= '~' and not '"' && !char.IsLetterOrDigit(mark));

    internal void Validate()
    {
        if (Delimiter is char delimiter && !CanDelimit(delimiter))
        {
            throw BadDelimiter(delimiter.ToString());
        }

        if (DecimalMark is char mark)
        {
            _ = ParseDecimalMark(mark.ToString());
        }

        if (HeaderRow < 1)
        {
            throw new InputException(FormattableString.Invariant($"--header-row is {HeaderRow}: rows are counted from 1."));
        }
    }

    private static InputException BadDelimiter(string text) =>
        new($"--delimiter is {SafeText.Quote(text)}: expected comma, semicolon, tab, bar, space or one punctuation mark.");
}
