using System.Buffers;
using System.Globalization;
using System.Text;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables;

/// <summary>
/// Writes CSV a cell at a time, the same in every locale. Numbers read back bit for bit, and missing values are blank.
/// Text that a spreadsheet would run as a formula gets a leading apostrophe, which <see cref="Table"/> takes off again.
/// Control codes other than tabs and line ends are replaced by their pictures.
/// </summary>
public sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\t\r\n\"");
    private readonly TextWriter _writer;
    private readonly bool _ownsWriter;
    private readonly int _width;
    private int _cells;
    private int _commasWritten;
    private bool _rowHasText;

    /// <summary>Writes the header to a writer, which disposal flushes and leaves open.</summary>
    public CsvWriter(TextWriter writer, params IEnumerable<string> header)
        : this(writer, [.. header], ownsWriter: false)
    {
    }

    private CsvWriter(TextWriter writer, string[] header, bool ownsWriter)
    {
        _writer = writer;
        _ownsWriter = ownsWriter;
        _width = header.Length;
        foreach (string name in header)
        {
            // Quotes tell a reader that a name such as 2024 is not the first row of data.
            WriteText(name, quote: CellText.LooksLikeValue(name));
        }

        EndRow();
    }

    /// <summary>Creates or replaces a UTF-8 file and writes the header.</summary>
    public static CsvWriter Create(string path, params IEnumerable<string> header) =>
        new(new StreamWriter(path, append: false, new UTF8Encoding(false), 1 << 16), [.. header], ownsWriter: true);

    /// <summary>Writes text.</summary>
    public CsvWriter Write(string? text) => WriteText(text ?? "", quote: false);

    /// <summary>Writes a number with the fewest digits that read back exactly. Infinities are "inf" and "-inf"; NaN is blank.</summary>
    public CsvWriter Write(double? value) => value switch
    {
        null or double.NaN => Put(""),
        double.PositiveInfinity => Put("inf"),
        double.NegativeInfinity => Put("-inf"),
        _ => Format(value.Value, "R"),
    };

    /// <summary>Writes a whole number.</summary>
    public CsvWriter Write(long? value) => value is null ? Put("") : Format(value.Value, default);

    /// <summary>Writes 1 or 0.</summary>
    public CsvWriter Write(bool? value) => Put(value switch { true => "1", false => "0", null => "" });

    /// <summary>Writes a date as 2024-07-01.</summary>
    public CsvWriter Write(DateOnly? value) => value is null ? Put("") : Format(value.Value, "O");

    /// <summary>Writes the cells and ends the row.</summary>
    public void WriteRow(params ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
        {
            Write(CellText.Of(cell));
        }

        EndRow();
    }

    /// <summary>Ends the row. One with nothing in it starts with NA, since readers pass over blank rows.</summary>
    /// <exception cref="InvalidOperationException">The row does not have a cell for each column.</exception>
    public void EndRow()
    {
        if (_cells != _width)
        {
            throw new InvalidOperationException(FormattableString.Invariant($"The row has {_cells} cells, but the header has {_width}."));
        }

        if (!_rowHasText)
        {
            _writer.Write("NA");
        }

        WriteCommas();
        _writer.Write('\n');
        (_cells, _commasWritten, _rowHasText) = (0, 0, false);
    }

    /// <summary>Flushes what was written, and closes the file if this opened it.</summary>
    public void Dispose()
    {
        if (_ownsWriter)
        {
            _writer.Dispose();
        }
        else
        {
            _writer.Flush();
        }
    }

    private static string WithoutControls(string text) => string.Concat(text.Select((letter, index) =>
        letter is '\t' or '\n' || text.AsSpan(index).StartsWith("\r\n") ? letter : SafeText.Visible(letter)));

    private CsvWriter WriteText(string text, bool quote)
    {
        if (text.Length == 0)
        {
            return Put("");
        }

        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            text = WithoutControls(text);
        }

        text = FormulaGuard.Add(text);
        quote |= text.AsSpan().ContainsAny(NeedQuotes) || text[0] is ' ' or '#' or '\uFEFF' || text[^1] == ' '
            || (_width == 1 && text.Contains(' ')) || text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase);
        return Put(quote ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
    }

    private CsvWriter Format<T>(T value, ReadOnlySpan<char> format)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        return Put(text[..length]);
    }

    private CsvWriter Put(ReadOnlySpan<char> text)
    {
        _cells++;
        if (!text.IsEmpty)
        {
            WriteCommas();
            _writer.Write(text);
            _rowHasText = true;
        }

        return this;
    }

    private void WriteCommas()
    {
        for (; _commasWritten < _cells - 1; _commasWritten++)
        {
            _writer.Write(',');
        }
    }
}
