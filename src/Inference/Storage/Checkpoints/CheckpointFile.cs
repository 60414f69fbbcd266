using System.Security.Cryptography;
using Inference.Common;

namespace Inference.Storage;

/// <summary>The envelope of every checkpoint: a mark, a version, the data (little-endian) and the SHA-256 of all that.</summary>
internal static class CheckpointFile
{
    public const int Version = 2;

    private static ReadOnlySpan<byte> Mark => "INFRCKPT"u8;

    /// <param name="path">The file, which is replaced whole or not at all.</param>
    /// <param name="write">Writes the data.</param>
    /// <param name="isDurable">Whether to wait for the disk, so as to survive a power cut as well as a crash.</param>
    public static void Write(string path, Action<BinaryWriter> write, bool isDurable)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Mark);
        writer.Write(Version);
        write(writer);
        writer.Write(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        AtomicFile.Replace(path, temporary: path + ".tmp", write: temporary =>
        {
            using var file = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
            bytes.WriteTo(file);
            file.Flush(isDurable);
        });
    }

    /// <param name="path">The file.</param>
    /// <param name="remedy">What the user can do if it is damaged.</param>
    /// <param name="read">Given the data and their version.</param>
    public static T Read<T>(string path, string remedy, Func<BinaryReader, int, T> read)
    {
        byte[] file;
        try
        {
            file = File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotResume(path, $"cannot be read ({error.Message})", remedy);
        }

        int length = file.Length - SHA256.HashSizeInBytes;
        if (length < Mark.Length + sizeof(int) || !file.AsSpan().StartsWith(Mark)
            || !SHA256.HashData(file.AsSpan(0, length)).AsSpan().SequenceEqual(file.AsSpan(length)))
        {
            throw CannotResume(path, "is damaged", remedy);
        }

        using var reader = new BinaryReader(new MemoryStream(file, Mark.Length, length - Mark.Length));
        int version = reader.ReadInt32();
        return version is >= 1 and <= Version
            ? read(reader, version)
            : throw CannotResume(path, $"is in format {version}, but this release reads formats 1 to {Version}", "Update Inference.");
    }

    public static InputException CannotResume(string path, string fault, string remedy) =>
        new($"The run cannot be resumed: {path} {fault}. No file was changed, and the draws so far are in the chain files. {remedy}");

    /// <summary>A list, after its length.</summary>
    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static void WriteNumbers(this BinaryWriter writer, double[] numbers) => writer.WriteList(numbers, writer.Write);

    /// <summary>A list of a known length, or else one that comes after its length.</summary>
    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read, int? length = null)
    {
        int count = length ?? reader.ReadInt32();
        var items = new T[count >= 0 && count <= reader.BaseStream.Length ? count : throw new EndOfStreamException()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    public static double[] ReadNumbers(this BinaryReader reader, int? length = null) => reader.ReadList(reader.ReadDouble, length);

    public static Dictionary<string, T> ReadNamed<T>(this BinaryReader reader, Func<T> read) =>
        reader.ReadList(() => (reader.ReadString(), read())).ToDictionary();
}
