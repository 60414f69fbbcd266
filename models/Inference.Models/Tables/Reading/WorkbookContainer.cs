using System.Buffers.Binary;
using System.IO.Compression;

namespace Inference.Models.Tables.Reading;

/// <summary>Looks over a workbook's outer file before ExcelDataReader does, which allocates whatever the file claims to need.</summary>
internal static class WorkbookContainer
{
    /// <summary>The workbook as the library should read it.</summary>
    public static MemoryStream Checked(MemoryStream bytes, string name)
    {
        ReadOnlySpan<byte> file = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        if (file[0] == 0xD0 && !IsSoundCompoundFile(file))
        {
            throw new InvalidDataException("The header of the compound file does not fit its size.");
        }

        return file[0] == 'P' && CheckArchive(bytes, name) is { Count: > 0 } parts ? WorkbookRepair.Apply(bytes, parts) : bytes;
    }

    /// <summary>
    /// The header of an .xls gives two sector sizes, as powers of two, and the number of sectors in each of three tables.
    /// </summary>
    private static bool IsSoundCompoundFile(ReadOnlySpan<byte> file)
    {
        const int SectorSizes = 30, MainTable = 44, MiniTable = 64, IndexTable = 72, SmallestSector = 512;
        static bool Fits(ReadOnlySpan<byte> file, int count) =>
            BinaryPrimitives.ReadUInt32LittleEndian(file[count..]) <= file.Length / SmallestSector;

        return file.Length >= SmallestSector && file[SectorSizes..] is [9 or 12, 0, 6, 0, ..]
            && Fits(file, MainTable) && Fits(file, MiniTable) && Fits(file, IndexTable);
    }

    /// <summary>Unpacks everything once without keeping it, to meet a huge text before the library holds it.</summary>
    /// <returns>The parts that may need repair.</returns>
    private static HashSet<string> CheckArchive(MemoryStream bytes, string name)
    {
        HashSet<string> toRepair = [];
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            {
                throw archive.GetEntry("content.xml") is null
                    ? new InputException($"{name} is a zip archive, not a workbook. Unpack it and give the table that is in it.")
                    : OtherFormats.Error(name, "an OpenDocument file", "In a shell: soffice --headless --convert-to xlsx FILE");
            }

            Limits.WorkbookBytes.Check(archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, 1L << 40)), name);
            // The end of each piece is kept before the next, for a mark that straddles them.
            const int Overlap = 32;
            byte[] buffer = new byte[Overlap + (1 << 16)];
            foreach (ZipArchiveEntry entry in archive.Entries.Where(
                entry => Path.GetExtension(entry.Name).ToUpperInvariant() is ".XML" or ".RELS"))
            {
                using Stream part = entry.Open();
                long run = 0;
                for (int count; (count = part.Read(buffer.AsSpan(Overlap))) > 0; buffer.AsSpan(count, Overlap).CopyTo(buffer))
                {
                    if (WorkbookRepair.IsCalledFor(buffer.AsSpan(0, Overlap + count)))
                    {
                        toRepair.Add(entry.FullName);
                    }

                    // XML takes up to ten bytes for a character.
                    run = buffer.AsSpan(Overlap, count).Contains((byte)'<') ? 0 : run + count;
                    if (run > 10 * Limits.FieldLength.Maximum)
                    {
                        throw Limits.FieldLength.Passed($"A cell of {name}");
                    }
                }
            }
        }

        bytes.Position = 0;
        return toRepair;
    }
}
