using System.Runtime.CompilerServices;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Splits UTF-8 or legacy bytes into records. It is our own because CSV libraries do not combine what typed files need:
/// a quote inside a field (5" pipe) as plain text, runs of spaces as a delimiter, quotes in comments, and undecoded bytes.
/// </summary>
internal sealed class Tokenizer
{
    /// <summary>The delimiter of a table with one column.</summary>
    public const char NoDelimiter = '\n';

    private const byte Quote = (byte)'"';
    private const int NeedMore = -1;
    private readonly Stream _stream;
    private readonly string _name;
    private readonly byte _delimiter;
    private readonly bool _hashIsData;
    private readonly bool[] _endsRun = new bool[256];
    private readonly int _longestField = (int)Limits.FieldLength.Maximum;
    private readonly int _mostFields = (int)Limits.Columns.Maximum;
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _ended;
    private int _line = 1;

    public Tokenizer(Stream stream, string name, char delimiter, bool hashIsData)
    {
        (_stream, _name, _delimiter, _hashIsData) = (stream, name, (byte)delimiter, hashIsData);
        foreach (char stop in (ReadOnlySpan<char>)[delimiter, '\r', '\n', '"', '\0', delimiter == ' ' ? '\t' : delimiter])
        {
            _endsRun[stop] = true;
        }
    }

    private string Place => InputFile.Place(_name, _line);

    public bool Read(Record record)
    {
        while (_start < _end || !_ended)
        {
            int next = _start < _end ? Split(record) : NeedMore;
            if (next != NeedMore)
            {
                _start = next;
                _line += 1 + record.ExtraLines;
                return true;
            }

            Refill();
        }

        return false;
    }

    private void Refill()
    {
        int kept = _end - _start;
        if (kept > Limits.RowLength.Maximum)
        {
            throw Limits.RowLength.Passed(Place);
        }

        byte[] target = 2 * kept > _buffer.Length ? new byte[Math.Min(2L * _buffer.Length, Limits.RowLength.Maximum + 4)] : _buffer;
        _buffer.AsSpan(_start, kept).CopyTo(target);
        (_buffer, _start) = (target, 0);
        _end = kept + _stream.ReadAtLeast(_buffer.AsSpan(kept), _buffer.Length - kept, throwOnEndOfStream: false);
        _ended = _end < _buffer.Length;
    }

    /// <summary>Where the next record starts, or <see cref="NeedMore"/> if this one runs past the buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Split(Record record)
    {
        ReadOnlySpan<byte> data = _buffer.AsSpan(0, _end);
        bool[] endsRun = _endsRun;
        record.Start(_line, _buffer);
        int at = _start;

        // In a comment a quote opens nothing, and length does not matter: Stan writes its whole metric on one such line.
        bool comment = !_hashIsData && data[at] == '#' && !data[at..].StartsWith("#N/A"u8);
        while (true)
        {
            at = SkipPadding(data, at);
            if (at < data.Length && data[at] == Quote && (!comment || ClosesOnItsLine(data, at)))
            {
                at = ReadQuoted(data, at, record);
                if (at == NeedMore)
                {
                    return NeedMore;
                }
            }
            else
            {
                int first = at;
                while (at < data.Length && (!endsRun[data[at]] || IsText(data[at], record)))
                {
                    at++;
                }

                int last = at;
                while (last > first && data[last - 1] is (byte)' ' or (byte)'\t')
                {
                    last--;
                }

                if (at - first > _longestField && !comment)
                {
                    throw Limits.FieldLength.Passed($"A field in {Place}");
                }

                record.Add(first, last - first);
            }

            if (record.Count > _mostFields)
            {
                throw Limits.Columns.Passed(Place);
            }

            at = _delimiter == ' ' ? SkipPadding(data, at) : at;
            if (at == data.Length || data[at] is (byte)'\r' or (byte)'\n')
            {
                return SkipLineEnd(data, at);
            }

            at += _delimiter == ' ' ? 0 : 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipPadding(ReadOnlySpan<byte> data, int at)
    {
        while (at < data.Length && (data[at] == ' ' || (data[at] == '\t' && _delimiter != '\t')))
        {
            at++;
        }

        return at;
    }

    /// <summary>CR CR LF is one line end too: it comes of writing CR LF to a file that Windows translates.</summary>
    private int SkipLineEnd(ReadOnlySpan<byte> data, int at) => data[at..] switch
    {
        [(byte)'\n', ..] => at + 1,
        [(byte)'\r', (byte)'\n', ..] => at + 2,
        [(byte)'\r', (byte)'\r', (byte)'\n', ..] => at + 3,
        { Length: < 3 } when !_ended => NeedMore,
        [] => at,
        _ => at + 1,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsText(byte stop, Record record)
    {
        if (stop == Quote)
        {
            record.HasStrayQuote = true;
            return true;
        }

        return stop == 0 && RefuseBinary();
    }

    private bool RefuseBinary() => throw new InputException(
        $"{Place} has a zero byte, so the file is damaged or is not text. If it is text, name its encoding with --encoding.");

    private static bool ClosesOnItsLine(ReadOnlySpan<byte> data, int opening)
    {
        ReadOnlySpan<byte> rest = data[(opening + 1)..];
        int next = rest.IndexOfAny("\"\r\n"u8);
        while (next >= 0 && rest[next..].StartsWith("\"\""u8))
        {
            rest = rest[(next + 2)..];
            next = rest.IndexOfAny("\"\r\n"u8);
        }

        return next >= 0 && rest[next] == Quote;
    }

    /// <summary>Adds the field that opens here, and returns where it ends.</summary>
    private int ReadQuoted(ReadOnlySpan<byte> data, int opening, Record record)
    {
        record.StartsQuoted |= record.Count == 0;
        record.AddEmpty();
        int at = opening + 1;
        while (true)
        {
            int length = data[at..].IndexOf(Quote);
            if (record[record.Count - 1].Length + (length < 0 ? data.Length - at : length) > _longestField)
            {
                throw Limits.FieldLength.Passed($"A field in {Place}", "It opens with a quote: see that it closes with one.");
            }

            if (length < 0)
            {
                return _ended ? throw Unclosed() : NeedMore;
            }

            ReadOnlySpan<byte> part = data.Slice(at, length);
            at += length + 1;
            if (at + 1 >= data.Length && !_ended)
            {
                return NeedMore;
            }

            // R's write.table puts a backslash before a quote, where others double it.
            bool backslash = part is [.., (byte)'\\'] && IsBackslashed(data, at);
            record.Append(backslash ? part[..^1] : part);
            if (backslash || (at < data.Length && data[at] == Quote))
            {
                record.Append("\""u8);
                at += backslash ? 0 : 1;
                continue;
            }

            return Close(data, opening, at, record);
        }
    }

    /// <summary>Whether the quote before this place can be neither the end of the field nor the first of a pair.</summary>
    private bool IsBackslashed(ReadOnlySpan<byte> data, int at) =>
        at < data.Length
            && (data[at] == Quote ? _delimiter == ' ' && EndsField(data, at + 1) : !EndsField(data, SkipClosingPadding(data, at)));

    private int SkipClosingPadding(ReadOnlySpan<byte> data, int at) => _delimiter == ' ' ? at : SkipPadding(data, at);

    private bool EndsField(ReadOnlySpan<byte> data, int at) => at == data.Length || (_endsRun[data[at]] && data[at] is not (Quote or 0));

    private int Close(ReadOnlySpan<byte> data, int opening, int closed, Record record)
    {
        ReadOnlySpan<byte> field = data[opening..closed];
        int lines = field.ContainsAny("\r\n"u8) ? field.Count((byte)'\n') + field.Count((byte)'\r') - field.Count("\r\n"u8) : 0;
        record.ExtraLines += lines;
        int at = SkipClosingPadding(data, closed);
        if (EndsField(data, at))
        {
            return at;
        }

        // "Big" Joe is a name; but a quote that runs over lines and ends within a field has swallowed rows.
        if (lines > 0)
        {
            throw Unclosed();
        }

        record.HasStrayQuote = true;
        while (at < data.Length && (!_endsRun[data[at]] || IsText(data[at], record)))
        {
            at++;
        }

        record.Append(data[closed..at].TrimEnd((byte)' '));
        return record[record.Count - 1].Length > _longestField ? throw Limits.FieldLength.Passed($"A field in {Place}") : at;
    }

    private InputException Unclosed() => new($"{Place} has a field that opens with a quote but does not close with one.");
}
