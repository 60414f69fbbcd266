using System.Buffers.Binary;
using System.IO.Compression;

namespace Inference.Models.Tables.Reading;

/// <summary>The data of an SPSS file as a run of eight-byte slots, however they are compressed.</summary>
internal sealed class SpssSlots(ByteReader file, SpssDictionary dictionary, string name)
{
    /// <summary>The number that SPSS itself uses for a missing one.</summary>
    public const double SystemMissing = double.MinValue;

    private const int LargestBlock = 1 << 26;

    private readonly byte[] _codes = new byte[8];
    private ByteReader _block = dictionary.Compression == 2 ? file.Over(default) : file;
    private ByteReader? _index;
    private int _nextCode = 8;
    private long _unpacked;
    private bool _ended;

    /// <summary>Fills the slots of one row; false if the data end before it.</summary>
    public bool ReadRow(Span<byte> row)
    {
        for (int start = 0; start < row.Length; start += 8)
        {
            if (!(dictionary.Compression == 0 ? Copy(row.Slice(start, 8)) : Expand(row.Slice(start, 8))))
            {
                ByteReader.Expect(start == 0, "it ends within a row");
                return false;
            }
        }

        Limits.UnpackedBytes.Check(_unpacked += row.Length, name);
        return true;
    }

    // Eight codes stand for the next eight slots, and are followed by the bytes of those that no code can stand for.
    private bool Expand(Span<byte> slot)
    {
        while (!_ended && (_nextCode < 8 || Copy(_codes)))
        {
            _nextCode %= 8;
            switch (_codes[_nextCode++])
            {
                case 0:
                    continue;
                case 252:
                    _ended = true;
                    return false;
                case 253:
                    ByteReader.Expect(Copy(slot), "it ends within a row");
                    return true;
                case 254:
                    slot.Fill((byte)' ');
                    return true;
                case var code:
                    long bits = BitConverter.DoubleToInt64Bits(code == 255 ? SystemMissing : code - dictionary.Bias);
                    BinaryPrimitives.WriteInt64LittleEndian(slot, file.IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) : bits);
                    return true;
            }
        }

        return false;
    }

    private bool Copy(Span<byte> slot)
    {
        for (int filled = 0; filled < slot.Length;)
        {
            if (_block.Remaining == 0 && !(dictionary.Compression == 2 && UnpackBlock()))
            {
                ByteReader.Expect(filled == 0, "it ends within a row");
                return false;
            }

            ReadOnlySpan<byte> part = _block.Take(Math.Min(slot.Length - filled, _block.Remaining)).Span;
            part.CopyTo(slot[filled..]);
            filled += part.Length;
        }

        return true;
    }

    // A .zsav has an index at its end, with the place and both sizes of each block.
    private bool UnpackBlock()
    {
        if (_index is null)
        {
            file.Take(8);
            ByteReader trailer = file.From(file.Unsigned(8));
            trailer.Take(20);
            _index = trailer.Part(24 * trailer.Unsigned(4));
        }

        if (_index.Remaining == 0)
        {
            return false;
        }

        _index.Take(8);
        (ByteReader packed, long size) = (file.From(_index.Unsigned(8)), _index.Unsigned(4));
        ByteReader.Expect(size <= LargestBlock, "a block is too large");
        byte[] source = packed.Take(_index.Unsigned(4)).ToArray(), block = new byte[size + 1];
        Limits.UnpackedBytes.Check(_unpacked += size + source.Length, name);

        // Asking for a byte more makes zlib reach its checksum.
        using var stream = new ZLibStream(new MemoryStream(source), CompressionMode.Decompress);
        ByteReader.Expect(stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) == size, "a block has the wrong size");
        _block = file.Over(block.AsMemory(..^1));
        return true;
    }
}
