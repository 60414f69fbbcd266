using System.Buffers.Binary;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Reads the fields of a binary file in turn. A size that the file claims is never believed beyond the bytes that it has.
/// </summary>
internal sealed class ByteReader(ReadOnlyMemory<byte> bytes)
{
    public bool IsBigEndian { get; set; }

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    public static void Expect(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    public static ReadOnlySpan<byte> UpToZero(ReadOnlySpan<byte> text) => text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text;

    public ReadOnlyMemory<byte> Take(long count)
    {
        Expect(count >= 0 && count <= Remaining, "it ends too early");
        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }

    /// <summary>A reader of the next bytes, which this one passes over.</summary>
    public ByteReader Part(long count) => Over(Take(count));

    public ByteReader Over(ReadOnlyMemory<byte> other) => new(other) { IsBigEndian = IsBigEndian };

    public ByteReader From(long offset)
    {
        Expect(offset >= 0 && offset <= bytes.Length, "it points past its end");
        return Over(bytes[(int)offset..]);
    }

    /// <summary>A number of up to eight bytes, which is negative only if it has all eight.</summary>
    public long Unsigned(int size)
    {
        ReadOnlySpan<byte> span = Take(size).Span;
        long value = 0;
        for (int i = 0; i < size; i++)
        {
            value = (value << 8) | span[IsBigEndian ? i : size - 1 - i];
        }

        return value;
    }

    public int Int32() => (int)Unsigned(4);

    public double Double() => Double(Take(8).Span);

    public double Double(ReadOnlySpan<byte> span) =>
        IsBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(span) : BinaryPrimitives.ReadDoubleLittleEndian(span);

    /// <summary>Passes over these bytes if they come next.</summary>
    public bool Skips(ReadOnlySpan<byte> mark)
    {
        bool found = bytes.Span[Position..].StartsWith(mark);
        Position += found ? mark.Length : 0;
        return found;
    }
}
