using System.Security.Cryptography;

namespace Inference.Results;

/// <summary>
/// Plain data on its way into or out of a checkpoint. An object lists its fields once, in a method that serves both directions,
/// so saving and restoring cannot drift apart. A file is a mark, a version, the data (little-endian) and the SHA-256 of all that.
/// </summary>
internal sealed class StateArchive
{
    /// <summary>Raise this whenever any Transfer method changes.</summary>
    public const int Version = 1;

    private readonly BinaryReader? _reader;
    private readonly BinaryWriter? _writer;

    private StateArchive(BinaryReader? reader, BinaryWriter? writer) => (_reader, _writer) = (reader, writer);

    public bool IsReading => _reader is not null;

    private static ReadOnlySpan<byte> Mark => "INFRCKPT"u8;

    public static byte[] Pack(Action<StateArchive> transfer)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Mark);
        writer.Write(Version);
        transfer(new StateArchive(null, writer));
        writer.Write(SHA256.HashData(stream.GetBuffer().AsSpan(0, (int)stream.Length)));
        return stream.ToArray();
    }

    /// <summary>Checks a file's contents and opens them for reading.</summary>
    /// <exception cref="InvalidDataException">They are damaged or of another version; the message completes "the file ...".</exception>
    public static StateArchive Unpack(byte[] file)
    {
        int length = file.Length - SHA256.HashSizeInBytes;
        if (length < Mark.Length + sizeof(int) || !file.AsSpan().StartsWith(Mark)
            || !SHA256.HashData(file.AsSpan(0, length)).AsSpan().SequenceEqual(file.AsSpan(length)))
        {
            throw new InvalidDataException("is damaged");
        }

        var reader = new BinaryReader(new MemoryStream(file, Mark.Length, length - Mark.Length));
        int version = reader.ReadInt32();
        return version == Version
            ? new StateArchive(reader, null)
            : throw new InvalidDataException($"is in format {version}, but this version of Inference reads format {Version}");
    }

    public void Transfer(ref double value)
    {
        _writer?.Write(value);
        value = _reader?.ReadDouble() ?? value;
    }

    public void Transfer(ref long value)
    {
        _writer?.Write(value);
        value = _reader?.ReadInt64() ?? value;
    }

    public void Transfer(ref int value)
    {
        _writer?.Write(value);
        value = _reader?.ReadInt32() ?? value;
    }

    public void Transfer(ref bool value)
    {
        _writer?.Write(value);
        value = _reader?.ReadBoolean() ?? value;
    }

    public void Transfer(ref string value)
    {
        _writer?.Write(value);
        value = _reader?.ReadString() ?? value;
    }

    /// <summary>Numbers of a count that both sides know.</summary>
    public void Transfer(Span<double> values)
    {
        foreach (ref double value in values)
        {
            Transfer(ref value);
        }
    }

    /// <summary>Numbers with their count. Returns those given when saving, and those stored when restoring.</summary>
    public double[] Transfer(double[] values)
    {
        int length = values.Length;
        Transfer(ref length);
        values = IsReading ? new double[length] : values;
        Transfer(values.AsSpan());
        return values;
    }

    public void Transfer(RandomStream random)
    {
        ulong[] state = random.Save();
        foreach (ref ulong word in state.AsSpan())
        {
            _writer?.Write(word);
            word = _reader?.ReadUInt64() ?? word;
        }

        random.Restore(state);
    }

    public void Transfer(Dictionary<string, long> counts) => Transfer(counts, count =>
    {
        Transfer(ref count);
        return count;
    });

    /// <summary>A dictionary, which must be empty when restoring.</summary>
    public void Transfer<T>(Dictionary<string, T> entries, Func<T?, T> transferValue)
    {
        string[] keys = [.. entries.Keys];
        int count = keys.Length;
        Transfer(ref count);
        for (int i = 0; i < count; i++)
        {
            string key = IsReading ? "" : keys[i];
            Transfer(ref key);
            entries[key] = transferValue(entries.GetValueOrDefault(key));
        }
    }
}
