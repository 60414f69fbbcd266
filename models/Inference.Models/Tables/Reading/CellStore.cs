using System.Runtime.CompilerServices;
using System.Text.Unicode;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// The cells of one column, as entries of text in order of first appearance and an entry number for each row. A text that repeats
/// is stored and parsed once. When most texts turn out to differ, looking them up stops, and each further row is its own entry.
/// </summary>
internal sealed class CellStore(int columnsInTable, bool tagged)
{
    // The entries that all of a table's columns may index before repeats must be seen to pay for it.
    private const int FreelyIndexed = 2_000_000;
    private readonly int _columnsInTable = columnsInTable;
    private readonly int _freelyIndexed = Math.Max(16, FreelyIndexed / columnsInTable);
    private readonly TextPool _texts = new();
    private TextIndex? _index = new();

    // Entry numbers take one byte until there are more than 256 of them.
    private byte[] _narrow = [];
    private int[]? _wide;
    private int _codedRows;
    private int _codedEntries;

    /// <summary>What a Stata or SPSS file calls the codes that the cells hold; null if it gives them no labels.</summary>
    public IReadOnlyDictionary<string, string>? Labels { get; set; }

    public int RowCount { get; private set; }

    public int EntryCount => _codedEntries + (RowCount - _codedRows);

    public long Memory => _texts.Memory + (_index?.Memory ?? 0) + _narrow.Length + (4L * (_wide?.Length ?? 0));

    public bool IsBlank => Enumerable.Range(0, EntryCount).All(entry => CellText.Trim(Text(entry)).Length == 0);

    /// <summary>In a tagged column, which is from a workbook or an array, no formula guard was ever added.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, bool tagged) =>
        tagged ? Encodings.Decode(bytes is [Record.NumberTag, ..] ? bytes[1..] : bytes) : FormulaGuard.Remove(Encodings.Decode(bytes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> bytes)
    {
        RowCount++;
        if (_index is null)
        {
            _texts.Add(bytes);
            return;
        }

        int entry = _index.FindOrAdd(bytes, _texts);
        if (entry < _codedEntries && _codedRows < _narrow.Length)
        {
            _narrow[_codedRows++] = (byte)entry;
        }
        else if (entry < _codedEntries && _codedRows < _wide?.Length)
        {
            _wide[_codedRows++] = entry;
        }
        else
        {
            AddWithRoom(entry);
        }
    }

    /// <summary>Ends the adding, and keeps only the first rows.</summary>
    public void Finish(int rows)
    {
        _index = null;
        if (rows < _codedRows)
        {
            _codedEntries = Enumerable.Range(0, rows).Select(EntryAt).DefaultIfEmpty(-1).Max() + 1;
            _codedRows = rows;
        }

        RowCount = rows;
    }

    public CellStore WithRows(int[] rows)
    {
        var kept = new CellStore(_columnsInTable, tagged) { Labels = Labels };
        Array.ForEach(rows, row => kept.Add(Bytes(EntryAt(row))));
        kept.Finish(rows.Length);
        return kept;
    }

    public int EntryAt(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)RowCount, nameof(row));
        return row >= _codedRows ? _codedEntries + (row - _codedRows) : _wide?[row] ?? _narrow[row];
    }

    public int FirstRowOf(int entry) => Enumerable.Range(0, RowCount).First(row => EntryAt(row) == entry);

    public ReadOnlySpan<byte> Bytes(int entry) => _texts[entry];

    public string Text(int entry) => Decode(_texts[entry], tagged);

    public bool IsStoredNumber(int entry) => tagged && _texts[entry] is [Record.NumberTag, ..];

    public bool IsLegacy(int entry) => !tagged && !Utf8.IsValid(_texts[entry]);

    /// <summary>From a value for each entry to a value for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T[] Spread<T>(T[] byEntry)
    {
        if (EntryCount == RowCount)
        {
            return byEntry;
        }

        var byRow = new T[RowCount];
        for (int row = 0; row < _codedRows; row++)
        {
            byRow[row] = byEntry[_wide is null ? _narrow[row] : _wide[row]];
        }

        Array.Copy(byEntry, _codedEntries, byRow, _codedRows, RowCount - _codedRows);
        return byRow;
    }

    /// <summary>How many rows hold each entry.</summary>
    public int[] CountRows()
    {
        int[] counts = new int[EntryCount];
        for (int row = 0; row < RowCount; row++)
        {
            counts[EntryAt(row)]++;
        }

        return counts;
    }

    private void AddWithRoom(int entry)
    {
        _codedEntries = _texts.Count;
        if (_wide is null && entry > byte.MaxValue)
        {
            (_wide, _narrow) = (Array.ConvertAll(_narrow, code => (int)code), []);
        }

        int room = Math.Max(8, _codedRows + (_codedRows / 2));
        if (_wide is null)
        {
            Array.Resize(ref _narrow, _codedRows < _narrow.Length ? _narrow.Length : room);
            _narrow[_codedRows++] = (byte)entry;
        }
        else
        {
            Array.Resize(ref _wide, _codedRows < _wide.Length ? _wide.Length : room);
            _wide[_codedRows++] = entry;
        }

        if (_codedEntries > _freelyIndexed && (_codedEntries > _codedRows / 3 || _codedEntries > FreelyIndexed))
        {
            _index = null;
        }
    }
}
