using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace Inference.Reports.NetCdf;

/// <summary>
/// The attribute that makes a dataset a NetCDF dimension. HDF5 accepts only a null-terminated ASCII string of 16 bytes, which
/// PureHDF cannot write beside variable-length labels. So the same bytes go in as an integer, whose type is then corrected.
/// </summary>
internal static class DimensionScaleMark
{
    private const int FieldsBeforeName = 5;

    public static void Add(H5Dataset dataset) =>
        dataset.Attributes["CLASS"] = BinaryPrimitives.ReadUInt128LittleEndian("DIMENSION_SCALE\0"u8);

    /// <summary>Corrects the mark of every dimension in a finished file.</summary>
    public static void Correct(Stream stream)
    {
        long[] addresses;
        stream.Position = 0;
        using (NativeFile file = H5File.Open(stream, leaveOpen: true))
        {
            // A reference to an object is the address of its header.
            NativeObjectReference1[] dimensions =
            [
                .. file.Children().Cast<IH5Group>().SelectMany(group => group.Children()).SelectMany(dataset => dataset.Attributes())
                    .Where(attribute => attribute.Name == "DIMENSION_LIST")
                    .SelectMany(attribute => attribute.Read<NativeObjectReference1[][]>(), (_, axis) => axis[0]),
            ];
            addresses = MemoryMarshal.Cast<NativeObjectReference1, long>(dimensions).ToArray();
        }

        foreach (long address in addresses.Distinct())
        {
            byte[] header = ReadHeader(stream, address);
            Span<byte> messages = header.AsSpan(..^sizeof(uint)), checksum = header.AsSpan(^sizeof(uint));
            int name = messages.IndexOf("CLASS\0"u8);
            if (name < 0 || Lookup3(messages) != BinaryPrimitives.ReadUInt32LittleEndian(checksum))
            {
                throw new InvalidOperationException(
                    "This version of PureHDF lays out object headers in a way that Inference does not know.");
            }

            MakeString(messages[(name - FieldsBeforeName)..]);
            BinaryPrimitives.WriteUInt32LittleEndian(checksum, Lookup3(messages));
            stream.Position = address;
            stream.Write(header);
        }
    }

    // An attribute message goes on with the sizes of its type and its shape, an encoding, and then the name, type, shape and value.
    private static void MakeString(Span<byte> attribute)
    {
        // Version 1 of class 3, null-terminated and ASCII, of 16 bytes.
        ReadOnlySpan<byte> stringType = [0x13, 0, 0, 0, 16, 0, 0, 0];
        int typeSize = BinaryPrimitives.ReadUInt16LittleEndian(attribute);
        int shapeSize = BinaryPrimitives.ReadUInt16LittleEndian(attribute[2..]);
        Span<byte> rest = attribute.Slice(FieldsBeforeName + "CLASS\0"u8.Length, typeSize + shapeSize + 16);
        byte[] corrected = [.. stringType, .. rest[typeSize..]];
        rest.Clear();
        corrected.CopyTo(rest);
        BinaryPrimitives.WriteUInt16LittleEndian(attribute, (ushort)stringType.Length);
    }

    // A version 2 object header: "OHDR", version, flags, optional fields, the size of the messages, the messages and a checksum.
    private static byte[] ReadHeader(Stream stream, long address)
    {
        Span<byte> start = stackalloc byte[6], size = stackalloc byte[sizeof(long)];
        stream.Position = address;
        stream.ReadExactly(start);
        byte flags = start[^1];
        stream.Position += ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
        stream.ReadExactly(size[..(1 << (flags & 3))]);
        byte[] header = new byte[stream.Position - address + BinaryPrimitives.ReadInt64LittleEndian(size) + sizeof(uint)];
        stream.Position = address;
        stream.ReadExactly(header);
        return header;
    }

    // Jenkins' lookup3 hash, which is HDF5's checksum.
    private static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        uint seed = 0xDEADBEEF + (uint)bytes.Length;
        uint[] state = [seed, seed, seed];
        byte[] padded = new byte[(bytes.Length + 11) / 12 * 12];
        bytes.CopyTo(padded);
        int[] mixing = [4, 6, 8, 16, 19, 4], finishing = [14, 11, 25, 16, 4, 14, 24];
        for (int block = 0; block < padded.Length; block += 12)
        {
            for (int i = 0; block > 0 && i < mixing.Length; i++)
            {
                int before = (i + 2) % 3;
                state[i % 3] = (state[i % 3] - state[before]) ^ BitOperations.RotateLeft(state[before], mixing[i]);
                state[before] += state[(i + 1) % 3];
            }

            for (int i = 0; i < state.Length; i++)
            {
                state[i] += BinaryPrimitives.ReadUInt32LittleEndian(padded.AsSpan(block + (4 * i)));
            }
        }

        for (int i = 0; i < finishing.Length; i++)
        {
            uint before = state[(i + 1) % 3];
            state[(i + 2) % 3] = (state[(i + 2) % 3] ^ before) - BitOperations.RotateLeft(before, finishing[i]);
        }

        return state[2];
    }
}
