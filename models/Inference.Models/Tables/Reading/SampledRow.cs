using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>One of the first rows of a file, as text, from which the layout is worked out.</summary>
internal sealed class SampledRow
{
    // Enough of a wide row to tell names from values.
    private const int MostInspected = 40;

    public SampledRow(Record record, bool tagged)
    {
        Number = record.Number;
        LastLine = record.Number + record.ExtraLines;
        StartsQuoted = record.StartsQuoted;
        HasStrayQuote = record.HasStrayQuote;
        StartsWithHash = record.StartsWithHash;
        Fields = new string[record.Count];
        for (int field = 0; field < Fields.Length; field++)
        {
            Fields[field] = CellText.Trim(CellStore.Decode(record[field], tagged));
        }

        Filled = Fields.Count(field => field.Length > 0);
        Extent = Array.FindLastIndex(Fields, field => field.Length > 0) + 1;
    }

    public int Number { get; }

    public int LastLine { get; }

    public string[] Fields { get; }

    public bool StartsQuoted { get; }

    public bool HasStrayQuote { get; }

    public bool StartsWithHash { get; }

    /// <summary>The fields that are not blank.</summary>
    public int Filled { get; }

    /// <summary>The fields up to the last that is not blank.</summary>
    public int Extent { get; }

    public bool IsAllWords => !Inspected.Any(CellText.LooksLikeValue);

    public bool IsAllValues => Inspected.All(CellText.LooksLikeValue);

    /// <summary>How many of its first fields are numbers.</summary>
    public int Numbers => Inspected.Count(text => NumberText.IsNumber(text) && WrittenDate.Parse(text) is null);

    /// <summary>Whether it could well be a header: it has only words, or words and then a date for each further column.</summary>
    public bool IsAllNames => IsAllWords || (Numbers == 0 && !IsAllValues && Inspected.Count(CellText.LooksLikeValue) >= 3
        && Inspected.SkipWhile(text => !CellText.LooksLikeValue(text)).All(text => WrittenDate.Parse(text) is not null));

    /// <summary>The fields as column names. A header may be written as a comment, as NumPy does.</summary>
    public IEnumerable<string> Names =>
        Fields.Select((text, index) => index == 0 && StartsWithHash && text.Length > 1 ? text.TrimStart('#', ' ') : text);

    private IEnumerable<string> Inspected => Fields.Where(text => text.Length > 0).Take(MostInspected);

    /// <summary>The first rows that are not blank. Comments do not count towards their number.</summary>
    public static List<SampledRow> Take(Func<Record, bool> read, bool tagged, int? headerRow)
    {
        const int Rows = 120, MostWithComments = 2000, MostFields = 500_000;
        List<SampledRow> rows = [];
        var record = new Record();
        int plain = 0, fields = 0;
        while (plain < Rows && rows.Count < MostWithComments && (fields < MostFields || plain < 3) && read(record))
        {
            if (!(record.Number < headerRow) && !record.IsEmpty)
            {
                rows.Add(new SampledRow(record, tagged));
                plain += record.StartsWithHash ? 0 : 1;
                fields += record.Count;
            }
        }

        return rows;
    }
}
