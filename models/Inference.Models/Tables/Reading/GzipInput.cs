using System.IO.Compression;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Unpacks gzip, and notices a file that is cut short, which <see cref="GZipStream"/> ends in silence.
/// Gzip members may follow one another, so a known one is put after the file: it comes out only if the file ended properly.
/// </summary>
internal sealed class GzipInput(Stream packed) : ForwardStream
{
    private static readonly byte[] Seal = [.. "\0the end of the packed input\0"u8];
    private readonly GZipStream _gzip = new(new Sealed(packed), CompressionMode.Decompress);
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;

    public override int Read(Span<byte> buffer)
    {
        // The last bytes are held back, since they may be the seal.
        while (_end - _start <= Seal.Length)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
            int read = _gzip.Read(_buffer.AsSpan(_end));
            if (read == 0)
            {
                return _buffer.AsSpan(0, _end).SequenceEqual(Seal) ? 0 : throw new InvalidDataException("The gzip stream is incomplete.");
            }

            _end += read;
        }

        int count = Math.Min(buffer.Length, _end - _start - Seal.Length);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Sealed(Stream packed) : ForwardStream
    {
        private ReadOnlyMemory<byte> _seal = Pack(Seal);

        public override int Read(Span<byte> buffer)
        {
            int count = packed.Read(buffer);
            if (count == 0)
            {
                count = Math.Min(buffer.Length, _seal.Length);
                _seal.Span[..count].CopyTo(buffer);
                _seal = _seal[count..];
            }

            return count;
        }

        private static byte[] Pack(byte[] bytes)
        {
            var member = new MemoryStream();
            using (var gzip = new GZipStream(member, CompressionLevel.Fastest))
            {
                gzip.Write(bytes);
            }

            return member.ToArray();
        }
    }
}
