using System.Runtime.CompilerServices;
using System.Text;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>The fields of one row of a file or sheet, as bytes. One instance is refilled for each row.</summary>
internal sealed class Record
{
    /// <summary>
    /// Stands before a number that a workbook or an array held as a number, which no decimal mark affects. Never in UTF-8.
    /// </summary>
    public const byte NumberTag = 0xFF;

    private (int Start, int Length)[] _fields = new (int, int)[16];
    private byte[] _rewritten = new byte[256];
    private int _rewrittenLength;
    private byte[] _source = [];

    /// <summary>The line or sheet row on which it starts, from 1.</summary>
    public int Number { get; private set; }

    public int Count { get; private set; }

    public bool StartsQuoted { get; set; }

    /// <summary>The line ends within its quoted fields.</summary>
    public int ExtraLines { get; set; }

    /// <summary>A quote stands inside a field: an inch mark, or a sign that the delimiter is another.</summary>
    public bool HasStrayQuote { get; set; }

    /// <summary>It starts with #, but is not Excel's #N/A or the like. A spreadsheet may have put a comment in quotes.</summary>
    public bool StartsWithHash =>
        Count > 0 && this[0] is [(byte)'#', ..]
            && (StartsQuoted ? this[0] is [_, (byte)' ', ..] && IsBlankFrom(1) : !IsErrorValue(this[0]));

    /// <summary>Blank, or only drawn: a rule under the header, or the fence around a table that was pasted from Markdown.</summary>
    public bool IsEmpty => !(Count > 0 && this[0] is [>= (byte)'0' and <= (byte)'9' or >= (byte)'A' and <= (byte)'Z', ..])
        && (IsBlankFrom(0) || IsDrawn());

    public ReadOnlySpan<byte> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int start, int length) = _fields[field];
            return start >= 0 ? _source.AsSpan(start, length) : _rewritten.AsSpan(~start, length);
        }
    }

    public void Start(int number, byte[] source)
    {
        (Number, Count, _rewrittenLength, ExtraLines, StartsQuoted, HasStrayQuote) = (number, 0, 0, 0, false, false);
        if (_source != source)
        {
            _source = source;
        }
    }

    /// <summary>Adds a field that stands in the source as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int start, int length)
    {
        if (Count == _fields.Length)
        {
            Array.Resize(ref _fields, 2 * Count);
        }

        _fields[Count++] = (start, length);
    }

    /// <summary>Adds a field that is built up by <see cref="Append"/>.</summary>
    public void AddEmpty() => Add(~_rewrittenLength, 0);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (_rewrittenLength + bytes.Length > _rewritten.Length)
        {
            Array.Resize(ref _rewritten, 2 * (_rewrittenLength + bytes.Length));
        }

        bytes.CopyTo(_rewritten.AsSpan(_rewrittenLength));
        _rewrittenLength += bytes.Length;
        _fields[Count - 1].Length += bytes.Length;
    }

    public void AddValue(object? value)
    {
        AddEmpty();
        if (value is null)
        {
            return;
        }

        string text = CellText.Of(value);
        if (value is double or float or decimal && text.Length > 0)
        {
            Append([NumberTag]);
        }

        Append(Encoding.UTF8.GetBytes(text));
    }

    public bool IsBlankFrom(int first)
    {
        for (int field = first; field < Count; field++)
        {
            // DOS programs end a file with 0x1A.
            ReadOnlySpan<byte> bytes = this[field];
            if (bytes is [> (byte)' ' and < 0x80, ..] || (bytes is not ([] or [0x1A]) && CellText.Trim(Encodings.Decode(bytes)).Length > 0))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsDrawn()
    {
        for (int field = 0; field < Count; field++)
        {
            ReadOnlySpan<byte> bytes = this[field];
            if (!bytes.IsEmpty && (bytes.Length < 3 || bytes.ContainsAnyExcept("-=+:"u8)))
            {
                return Count == 1 && bytes.StartsWith("```"u8);
            }
        }

        return true;
    }

    private static bool IsErrorValue(ReadOnlySpan<byte> field) =>
        (field is [_, not (byte)' ', ..] && field.Length < 10 && CellText.IsMissing(Encodings.Decode(field)))
        || (field is [_, >= (byte)'A' and <= (byte)'Z', .., (byte)'!' or (byte)'?'] && !field.Contains((byte)' '));
}
