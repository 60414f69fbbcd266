using System.Text;
using System.Text.RegularExpressions;

namespace Inference.Models.Tables.Reading;

/// <summary>Reads a text table: tries each delimiter on its first rows, and reads it all with the one that fits.</summary>
internal static partial class DelimitedText
{
    private const int SampleBytes = 1 << 23;

    public static TableContents Read(SourceStream text, string name, TableOptions options)
    {
        ArraySegment<byte> head = text.Peek(SampleBytes);
        Match declared = SepLine().Match(Encoding.Latin1.GetString(head.AsSpan(0, Math.Min(head.Count, 200))));
        int firstRow = declared.Success ? 2 : 1;
        Layout? Try(char delimiter)
        {
            var tokenizer = new Tokenizer(new MemoryStream(head.Array!, head.Offset, head.Count), name, delimiter, hashIsData: false);
            List<SampledRow> sample = SampledRow.Take(record => ReadSample(tokenizer, record, firstRow), tagged: false, options.HeaderRow);
            return Layout.Find(sample, delimiter, options);
        }

        char? given = options.Delimiter ?? (declared.Groups[1].Value is [char mark] && TableOptions.CanDelimit(mark) ? mark : null);
        Layout? layout = given is char delimiter ? Try(delimiter) : DelimiterChoice.Choose(Try, name);
        var rows = new Tokenizer(text, name, layout?.Delimiter ?? given ?? ',', layout?.HashIsData ?? false);
        if (layout is null)
        {
            throw TableBuilder.NoHeader(rows.Read, name, options);
        }

        return TableBuilder.Build(rows.Read, layout, name, options);
    }

    /// <summary>
    /// A fault ends the sample. It may come of the wrong delimiter or of the sample's end; if not, the full reading meets it.
    /// </summary>
    private static bool ReadSample(Tokenizer tokenizer, Record record, int firstRow)
    {
        try
        {
            return tokenizer.Read(record) && (record.Number >= firstRow || tokenizer.Read(record));
        }
        catch (InputException)
        {
            return false;
        }
    }

    [GeneratedRegex("^\"?sep=(.)\"?[,;\t ]*[\r\n]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SepLine();
}
