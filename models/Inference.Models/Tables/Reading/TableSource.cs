using System.Security.Cryptography;
using System.Text;
using Inference.Common;

namespace Inference.Models.Tables.Reading;

/// <summary>Tells the container from its first bytes, whatever the file is called, and hands it to its reader.</summary>
internal static class TableSource
{
    public static Table Read(Stream stream, string name, TableOptions options)
    {
        options.Validate();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        try
        {
            long size = stream.CanSeek ? stream.Length - stream.Position : 0;
            Limits.UnpackedBytes.Check(size, name);
            var source = new SourceStream(stream, name, Limits.UnpackedBytes, hash);
            TableContents contents = Gzip.Opens(source.Peek(2)) ? ReadPacked(source, name, options) : ReadPlain(source, name, options);
            var table = new Table(contents, options, Convert.ToHexStringLower(hash.GetHashAndReset()));

            // Rows are chosen first, so that the totals themselves can be asked for.
            table = RowFilter.Apply(table, options.Where);
            return options.KeepTotals ? table : TotalRows.LeaveOut(table);
        }
        catch (DecoderFallbackException error)
        {
            throw new InputException(
                $"{name} has bytes that its encoding does not allow. It is damaged, or needs another --encoding.", error);
        }
        catch (IOException error)
        {
            throw new InputException($"{name} cannot be read: {SafeText.ForTerminal(error.Message)}", error);
        }
    }

    private static TableContents ReadPacked(SourceStream source, string name, TableOptions options)
    {
        string damaged = $"{name} is a gzip file that is damaged or cut short. Copy or pack it again.";
        try
        {
            using var packed = new GzipInput(source);
            return ReadPlain(new SourceStream(packed, name, Limits.UnpackedBytes), name, options);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(damaged, error);
        }
    }

    private static TableContents ReadPlain(SourceStream source, string name, TableOptions options)
    {
        ReadOnlySpan<byte> head = source.Peek(64);
        if (head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x09, 0 or 2 or 4 or 8, 4 or 6 or 8 or 16, 0, ..])
        {
            source.Limit = Limits.WorkbookBytes;
            return Workbook.Read(source.ReadToEnd(), name, options);
        }

        if (StataFile.Opens(head) || SpssFile.Opens(head))
        {
            return ReadDataFile(source, name, options, StataFile.Opens(head));
        }

        OtherFormats.Refuse(head, name);
        SourceStream text = Encodings.ToUtf8(source, name, options.Encoding);
        OtherFormats.Refuse(text.Peek(64), name);
        return DelimitedText.Read(text, name, options);
    }

    private static TableContents ReadDataFile(SourceStream source, string name, TableOptions options, bool isStata)
    {
        source.Limit = Limits.DataFileBytes;
        using MemoryStream file = source.ReadToEnd();
        ReadOnlyMemory<byte> bytes = file.GetBuffer().AsMemory(0, (int)file.Length);
        try
        {
            return isStata ? StataFile.Read(bytes, name, options) : SpssFile.Read(bytes, name, options);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(
                $"{name} is {(isStata ? "a Stata" : "an SPSS")} file that is damaged or cut short: {error.Message.TrimEnd('.')}. "
                + "Copy or save it again.", error);
        }
    }
}
