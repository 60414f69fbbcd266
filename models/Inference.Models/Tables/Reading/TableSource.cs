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
            return new Table(contents, options, Convert.ToHexStringLower(hash.GetHashAndReset()));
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

        RefuseOtherFormats(head, name);
        SourceStream text = Encodings.ToUtf8(source, name, options.Encoding);
        RefuseOtherFormats(text.Peek(64), name);
        return DelimitedText.Read(text, name, options);
    }

    private static void RefuseOtherFormats(ReadOnlySpan<byte> head, string name)
    {
        string start = Encoding.Latin1.GetString(head).TrimStart();
        bool StartsWith(params string[] marks) => Array.Exists(marks, mark => start.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        string? format = start switch
        {
            _ when StartsWith("$FL2", "$FL3") => "an SPSS data file",
            _ when StartsWith("<stata_dta>") => "a Stata data file",
            _ when StartsWith("RDX2\n", "RDX3\n", "X\n\0\0") => "an R data file",
            _ when StartsWith("%PDF-") => "a PDF document",
            _ when StartsWith("\u0089HDF", "CDF\u0001", "CDF\u0002") => "a NetCDF file",
            _ when StartsWith("PAR1\u0015") => "a Parquet file",
            _ when StartsWith("BZh91AY", "\u00FD7zXZ", "7z\u00BC\u00AF", "(\u00B5/\u00FD", "\u001F\u008B") =>
                "packed in a way other than one gzip",
            _ when StartsWith("<?xml", "<!doctype", "<html", "<table") => "a web page or XML",
            _ when StartsWith("{\"", "[{", "{\n", "[\n", "{\r", "[\r") => "JSON",
            _ => null,
        };
        if (format is not null)
        {
            throw new InputException($"{name} is {format}, which cannot be read as a table. Save it as CSV or .xlsx.");
        }
    }
}
