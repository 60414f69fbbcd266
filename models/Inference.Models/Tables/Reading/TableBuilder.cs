using System.Runtime.CompilerServices;
using Inference.Models.Tables.Text;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Tables.Reading;

/// <summary>Turns the records under a header into columns, within the limits.</summary>
internal sealed class TableBuilder
{
    private const int MostFooterRows = 10;
    private readonly Layout _layout;
    private readonly string _name;
    private readonly CellStore[] _columns;
    private readonly int _namedWidth;
    private readonly bool _endsEvenly;
    private readonly RowNumbers _rowNumbers = new();
    private readonly List<Finding> _findings = [];
    private readonly Tally _shortRows = new();
    private readonly Tally _longRows = new();
    private readonly Tally _commentedRows = new();
    private readonly Tally _swallowedRows = new();
    private byte[][] _header = [];

    private TableBuilder(Layout layout, string name)
    {
        (_layout, _name) = (layout, name);
        _namedWidth = Array.FindLastIndex(layout.Names, column => column.Length > 0) + 1;
        _endsEvenly = 2 * layout.Body.Count(row => row.Fields.Length == layout.Names.Length) >= layout.Body.Count;
        _columns = Array.ConvertAll(layout.Names, _ => new CellStore(layout.Names.Length, tagged: layout.Delimiter is null));
    }

    public static TableContents Build(Func<Record, bool> read, Layout layout, string name, TableOptions options)
    {
        if (options.HeaderRow is null && layout.Header is { IsAllValues: true, StartsQuoted: false } header)
        {
            throw new InputException($"{InputFile.Place(name, header.Number)} holds values where the names of the columns should be. "
                + "Add a header row, or point to it with --header-row.");
        }

        var builder = new TableBuilder(layout, name);
        builder.ReadAll(read);
        return builder.Finish();
    }

    /// <summary>Why no header was found. Reading on may meet a fault or a limit, which is then the better reason.</summary>
    public static InputException NoHeader(Func<Record, bool> read, string name, TableOptions options)
    {
        var record = new Record();
        bool blank = true;
        for (long cells = 0; blank && read(record); cells += record.Count)
        {
            CheckSize(record, cells, name);
            blank = record.Number < options.HeaderRow || record.IsEmpty;
        }

        return new InputException(options.HeaderRow is int row
            ? Invariant($"{name} has no column names in row {row}, which --header-row gives.")
            : blank ? $"{name} is empty."
            : $"{name} has no header row near its top.");
    }

    /// <summary>Blank rows and comments take time too, so they count, but with room for a blank after each row.</summary>
    private static void CheckSize(Record record, long cells, string name)
    {
        if (record.Number > 2 * Limits.Rows.Maximum + 1000)
        {
            throw Limits.Rows.Passed(name);
        }

        if (cells > Limits.Cells.Maximum)
        {
            throw Limits.Cells.Passed(name);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadAll(Func<Record, bool> read)
    {
        var record = new Record();
        long cells = 0, nextMemoryCheck = 0, work = 0, mostRows = Limits.Rows.Maximum;
        int headerRow = _layout.Header.Number;
        while (read(record))
        {
            if (record.Number > headerRow && IsData(record))
            {
                work += Add(record);
                cells += Math.Max(0, _columns.Length - record.Count);
            }
            else if (record.Number == headerRow)
            {
                _header = [.. Enumerable.Range(0, record.Count).Select(field => record[field].ToArray())];
            }

            cells += record.Count;
            CheckSize(record, cells, _name);
            if (_rowNumbers.Count > mostRows)
            {
                throw Limits.Rows.Passed(_name);
            }

            if (work > nextMemoryCheck)
            {
                nextMemoryCheck = work + 4_000_000;
                if (_columns.Sum(column => column.Memory) + _rowNumbers.Memory > Limits.TableMemory.Maximum)
                {
                    throw Limits.TableMemory.Passed(_name, "Leave out the columns that are not needed.");
                }
            }
        }
    }

    private bool IsData(Record record)
    {
        if (record.IsEmpty || RepeatsHeader(record))
        {
            return false;
        }

        if (!record.StartsWithHash)
        {
            return true;
        }

        bool likeData = record.Count == _columns.Length && !record.IsBlankFrom(1) && record[0] is [_, not ((byte)' ' or (byte)'#'), ..];
        if (likeData && !_layout.HashIsData)
        {
            _commentedRows.Add(record.Number);
        }

        return likeData && _layout.HashIsData;
    }

    /// <summary>Files that were joined end to end each bring their header, and perhaps a byte-order mark.</summary>
    private bool RepeatsHeader(Record record)
    {
        if (record.Count != _header.Length || record.Count < 2)
        {
            return false;
        }

        for (int field = record.Count - 1; field > 0; field--)
        {
            if (!record[field].SequenceEqual(_header[field]))
            {
                return false;
            }
        }

        return CellText.Trim(Encodings.Decode(record[0])).Trim('"') == CellText.Trim(Encodings.Decode(_header[0]));
    }

    /// <summary>Returns a rough measure of what was stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Add(Record record)
    {
        if (record.Count != _columns.Length)
        {
            CheckWidth(record);
        }

        int work = 0;
        for (int field = 0; field < _columns.Length; field++)
        {
            ReadOnlySpan<byte> bytes = field < record.Count ? record[field] : [];
            _columns[field].Add(bytes);
            work += bytes.Length + 4;
        }

        if (record.ExtraLines > 0 && HoldsRows(record))
        {
            _swallowedRows.Add(record.Number);
        }

        _rowNumbers.Add(record.Number);
        return work;
    }

    /// <summary>Two ditto marks in a column are read as quotes around everything between them.</summary>
    private bool HoldsRows(Record record) => _columns.Length > 1 && Enumerable.Range(0, record.Count).Any(field =>
        record[field].ContainsAny("\r\n"u8) && record[field].Count((byte)_layout.Delimiter!) >= _columns.Length - 1
        && record[field] is [var first, ..] && (first == _layout.Delimiter || first is (byte)'\r' or (byte)'\n'));

    private void CheckWidth(Record record)
    {
        bool tooMany = !record.IsBlankFrom(_columns.Length);
        bool tooFew = record.Count < _namedWidth;
        if (tooMany || (tooFew && (_layout.Delimiter == ' ' || _layout.HasRowNames)))
        {
            string advice = _layout.Delimiter == ' '
                ? "Where spaces part the fields, write NA for a blank and put text with spaces in quotes."
                : tooMany ? "Put a value that holds the delimiter in quotes."
                : "The rows above it start with a row name.";
            throw new InputException(
                Invariant($"{InputFile.Place(_name, record.Number)} has {record.Count} fields, ")
                + Invariant($"but the header in row {_layout.Header.Number} ")
                + Invariant($"has {_columns.Length - (_layout.HasRowNames ? 1 : 0)}. {advice} ")
                + "If the layout was misjudged, give --delimiter or --header-row.");
        }

        if (tooFew)
        {
            _shortRows.Add(record.Number);
        }

        // A bare 1,234 pushes the fields after it to the right, and if the last is blank nothing else shows it.
        if (record.Count > _columns.Length && _endsEvenly && !record.IsBlankFrom(_columns.Length - 1))
        {
            _longRows.Add(record.Number);
        }
    }

    private TableContents Finish()
    {
        DropFooter();
        foreach (CellStore column in _columns)
        {
            column.Finish(_rowNumbers.Count);
        }

        CheckRowNames();
        int lastRow = _rowNumbers.Count == 0 ? 0 : _rowNumbers[_rowNumbers.Count - 1];
        _findings.AddRange(
        [
            .. Describe(
                    _shortRows.First <= lastRow ? _shortRows : new(),
                    "has fewer fields than the header, and its last columns were taken as missing")
                .Concat(Describe(_longRows, "ends with a delimiter that the other rows lack; see that no value in it holds the delimiter"))
                .Select(text => Found.Input("uneven-rows", text)),
            .. Describe(
                    _commentedRows,
                    "starts with # and was left out as a comment, though it looks like data; quotes around its first field would keep it")
                .Select(text => Found.Input("rows-left-out", text)),
            .. Describe(_swallowedRows, "has a quoted field that seems to hold other rows; look for a stray quote or ditto mark")
                .Select(text => Found.Input("stray-quote", text)),
        ]);
        if (_columns.Length == 1 && _rowNumbers.Count > 0 && lastRow - _rowNumbers[0] >= _rowNumbers.Count)
        {
            _findings.Add(Found.Input(
                "rows-left-out", $"{_name} has one column, and the blank rows in it were left out.",
                "Write NA for a value that is missing."));
        }

        if (_layout.Delimiter == ',' && _namedWidth < _columns.Length && FirstOfDigits(_columns[_namedWidth]) is >= 0 and int spilt)
        {
            _findings.Add(Found.Input(
                "uneven-rows",
                $"{InputFile.Place(_name, _rowNumbers[spilt])} has a number after the last named column.",
                "See that no number in it has a comma without quotes."));
        }

        List<(string, CellStore)> columns =
            [.. _layout.Names.Zip(_columns).Where(column => column.First.Length > 0 || !column.Second.IsBlank)];
        return new TableContents(_name, columns, _rowNumbers, _layout.Delimiter, _findings);
    }

    private static int FirstOfDigits(CellStore column) => Enumerable.Range(0, column.EntryCount)
        .Where(entry => column.Bytes(entry) is { IsEmpty: false } bytes && !bytes.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        .Select(column.FirstRowOf)
        .FirstOrDefault(-1);

    /// <summary>Notes such as "Source: ..." or "(42 rows)" under a table fill only its first cell, with words.</summary>
    private void DropFooter()
    {
        bool IsNote(int row) =>
            _columns.Skip(1).All(column => column.Bytes(column.EntryAt(row)).IsEmpty)
            && _columns[0].Text(_columns[0].EntryAt(row)) is string text && text.Any(char.IsLetter) && !CellText.LooksLikeValue(text)
            && text.Trim().Contains(' ');

        int kept = _rowNumbers.Count;
        while (_namedWidth > 1 && kept > 1 && _rowNumbers.Count - kept < MostFooterRows && IsNote(kept - 1))
        {
            kept--;
        }

        // In the last rows of a column of such phrases, they are data.
        if (kept < _rowNumbers.Count && (_rowNumbers[kept] > _rowNumbers[kept - 1] + 1 || !IsPhrase(kept - 1)))
        {
            string note = SafeText.Quote(_columns[0].Text(_columns[0].EntryAt(kept)));
            _findings.Add(Found.Input(
                "rows-left-out",
                $"{InputFile.Place(_name, _rowNumbers[kept])}: {note} and what follows it were left out as a note under the table."));
            _rowNumbers.Count = kept;
        }
    }

    private bool IsPhrase(int row) =>
        _columns[0].Text(_columns[0].EntryAt(row)) is var text && text.Contains(' ') && !CellText.LooksLikeValue(text);

    private void CheckRowNames()
    {
        if (_layout.HasRowNames && _columns[0].EntryCount < _rowNumbers.Count)
        {
            throw new InputException($"{_name} has one more field in each row than in its header, and the first fields repeat, "
                + "so they are not row names. Name every column, and put values that hold the delimiter in quotes.");
        }

        if (_layout.HasRowNames && !_layout.Body[0].StartsQuoted && _layout.Delimiter != ' ')
        {
            _findings.Add(Found.Input(
                "row-names",
                $"{_name} has one more field in each row than in its header. The first was taken as a row name, as R writes them."));
        }
    }

    private string[] Describe(Tally rows, string what) => rows.Count == 0
        ? []
        : [$"{InputFile.Place(_name, rows.First)} {what}." + (rows.Count > 1 ? Invariant($" There are {rows.Count:N0} such rows.") : "")];

    private sealed class Tally
    {
        public int First { get; private set; }

        public int Count { get; private set; }

        public void Add(int rowNumber) => First = Count++ == 0 ? rowNumber : First;
    }
}
