using System.Security.Cryptography;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// A forward-only view of a stream that can look ahead, stops at a limit, and can hash what passes. It leaves the stream open.
/// </summary>
internal sealed class SourceStream(Stream inner, string name, Limit limit, IncrementalHash? hash = null) : ForwardStream
{
    private byte[] _ahead = [];
    private int _aheadStart;
    private int _aheadEnd;
    private long _total;
    private bool _ended;

    public Limit Limit { get; set; } = limit;

    /// <summary>The next bytes, which are still to be read. There are fewer only at the end of the stream.</summary>
    public ArraySegment<byte> Peek(int count)
    {
        while (_aheadEnd - _aheadStart < count && !_ended)
        {
            if (_aheadEnd == _ahead.Length)
            {
                Array.Resize(ref _ahead, Math.Max(4096, 2 * _ahead.Length));
            }

            _aheadEnd += Pull(_ahead.AsSpan(_aheadEnd));
        }

        return new(_ahead, _aheadStart, Math.Min(count, _aheadEnd - _aheadStart));
    }

    public void Skip(int count) => _aheadStart += Peek(count).Count;

    public MemoryStream ReadToEnd()
    {
        var all = new MemoryStream(inner.CanSeek ? (int)Math.Min(inner.Length, Limit.Maximum) : 0);
        CopyTo(all);
        all.Position = 0;
        return all;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, _aheadEnd - _aheadStart);
        _ahead.AsSpan(_aheadStart, count).CopyTo(buffer);
        _aheadStart += count;
        return count > 0 || _ended || buffer.IsEmpty ? count : Pull(buffer);
    }

    private int Pull(Span<byte> buffer)
    {
        int count = inner.Read(buffer);
        _ended = count == 0;
        _total += count;
        hash?.AppendData(buffer[..count]);
        return _total > Limit.Maximum ? throw Limit.Passed(name) : count;
    }
}
