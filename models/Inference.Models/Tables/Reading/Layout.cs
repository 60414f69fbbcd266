using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>Where a table's header is and how its rows line up with it, worked out from its first rows.</summary>
internal sealed class Layout
{
    private const int MostTitleRows = 30;

    private Layout(SampledRow header, List<SampledRow> rows, int matches, char? delimiter)
    {
        Header = header;
        Matches = matches;
        Delimiter = delimiter;
        List<SampledRow> below = rows.FindAll(row => row.Number > header.Number);
        int width = header.Fields.Length;
        HashIsData = 2 * below.Count(row => IsHashedData(row, width)) > below.Count(row => !row.StartsWithHash || IsHashedData(row, width));
        Body = below.FindAll(row => !row.StartsWithHash || (HashIsData && IsHashedData(row, width)));

        // R's write.table leaves out the header's cell above the row names. A delimiter at the end of each row is not that.
        HasRowNames = delimiter is not null && Body.Count > 0 && header.Extent == width
            && Body.TrueForAll(row => row.Fields.Length == width + 1 && row.Fields[0].Length > 0)
            && (Body.Exists(row => row.Extent > width) || Body.Index().All(row => IsQuotedOrdinal(row.Item, row.Index + 1)));
        Names = HasRowNames ? ["", .. header.Names] : [.. header.Names];
        if (delimiter is null)
        {
            Names = Names[..Body.Append(header).Max(row => row.Extent)];
        }
        else if (delimiter == ' ' && header.Fields is ["#", _, ..] && !Body.Exists(row => row.Fields.Length == width))
        {
            Names = Names[1..];
        }

        Fitting = Body.Count(row => row.Fields.Length >= Math.Min(Names.Length, header.Extent) && row.Extent <= Names.Length);
        StrayQuotes = Body.Count(row => row.HasStrayQuote) + (header.HasStrayQuote ? 1 : 0);
    }

    public SampledRow Header { get; }

    public List<SampledRow> Body { get; }

    public string[] Names { get; }

    /// <summary>Null for a sheet.</summary>
    public char? Delimiter { get; }

    public bool HasRowNames { get; }

    /// <summary>Most rows start with #, which is then part of an identifier.</summary>
    public bool HashIsData { get; }

    /// <summary>How many of the expected columns the header has.</summary>
    public int Matches { get; }

    /// <summary>How many rows of the body have as many fields as the header.</summary>
    public int Fitting { get; }

    public int StrayQuotes { get; }

    /// <summary>Null if there are no rows, or none where the options put the header.</summary>
    public static Layout? Find(List<SampledRow> rows, char? delimiter, TableOptions options)
    {
        HashSet<string> expected = [.. options.ExpectedColumns.Select(Tables.Names.Key).Where(key => key.Length > 0)];
        int Matches(SampledRow row) =>
            expected.Count == 0 ? 0 : row.Names.Take(2000).Select(Tables.Names.Key).Distinct().Count(expected.Contains);

        SampledRow? header = options.HeaderRow is int given ? rows.Find(row => row.Number == given) : FindByShape(rows, delimiter);
        if (header is not null && options.HeaderRow is null && expected.Count > 0)
        {
            // A comment that lists the columns, or a title that is one column's name, is too narrow or matches no better.
            int least = Math.Min(2, header.Filled);
            SampledRow? named = rows
                .Where(row => row.Filled >= least && (!row.StartsWithHash || row.Fields.Length == header.Fields.Length))
                .Where(row => !IsDataUnder(header, row))
                .MaxBy(Matches);
            header = named is not null && Matches(named) > Matches(header) ? named : header;
        }

        return header is null ? null : new Layout(header, rows, Matches(header), delimiter);
    }

    // Where dates run across the columns, the name that is asked for is a row's.
    private static bool IsDataUnder(SampledRow header, SampledRow row) =>
        row.Number > header.Number && row.Extent <= header.Extent && row.Filled <= header.Filled
        && row.Numbers > Math.Max(1, header.Numbers);

    private static SampledRow? FindByShape(List<SampledRow> all, char? delimiter)
    {
        List<SampledRow> rows = all.FindAll(row => !row.StartsWithHash);
        if (rows.Count == 0)
        {
            return all.Count == 0 ? null : all.Find(row => row.Filled > 1) ?? all[0];
        }

        // Titles stand at the top, so the lower half shows how many cells a row of the table fills.
        int[] filled = [.. rows.Skip(rows.Count / 2).Select(row => row.Filled).Order()];
        int typical = filled[filled.Length / 2];
        bool IsWide(SampledRow row) => row.Filled >= Math.Min(2, typical) && 2 * row.Filled > typical;
        List<SampledRow> wide = [.. rows.Where(IsWide).Take(MostTitleRows)];
        SampledRow header = wide[0];
        if (typical == 2 && rows[0] is { Filled: 1, IsAllWords: true } && !header.IsAllWords && rows.Count - 1 == rows.Count(IsWide))
        {
            // One column beside row names.
            return rows[0];
        }

        for (int next = 1; next < wide.Count - 1; next++)
        {
            // Names with values under them outrank what came before, if that was set apart, had another width or held values.
            SampledRow row = wide[next], below = wide[next + 1];
            List<SampledRow> above = wide[..next];
            bool overValues = row.IsAllWords && row.Filled >= typical - 1 && wide.Skip(next + 1).Take(5).All(each => !each.IsAllWords);
            bool apart = row.Number > rows[rows.IndexOf(row) - 1].LastLine + 1 && below.Number == row.LastLine + 1;
            bool otherWidth = delimiter == ' '
                ? below.Extent - header.Extent is not (0 or 1) && below.Extent - row.Extent is 0 or 1
                : above.TrueForAll(each => each.Extent < row.Extent - (each.StartsQuoted ? 1 : 0));
            bool afterValues = !header.IsAllWords && (next <= 3 || row.Extent != header.Extent);
            if (overValues && (apart || otherWidth || afterValues) && (delimiter == ' ' || row.Filled >= header.Filled)
                && !above.Exists(each => each.IsAllValues))
            {
                header = row;
            }
        }

        return header.IsAllWords || header.StartsQuoted ? header : CommentedHeader(all, header, delimiter) ?? header;
    }

    /// <summary>The comment just above the first row of values, if it has a word for each column.</summary>
    private static SampledRow? CommentedHeader(List<SampledRow> rows, SampledRow values, char? delimiter)
    {
        SampledRow? comment = rows.FindLast(row => row.Number < values.Number && row.StartsWithHash);
        int spare = comment is null ? -1 : comment.Fields.Length - values.Fields.Length;
        bool linesUp = spare == 0 || (spare == 1 && delimiter == ' ' && comment!.Fields[0] == "#");
        return linesUp && comment!.IsAllWords && comment.Filled >= values.Filled ? comment : null;
    }

    private static bool IsHashedData(SampledRow row, int width) =>
        row.StartsWithHash && row.Fields.Length == width && row.Filled > 1 && row.Fields[0] is [_, not (' ' or '#'), ..];

    private static bool IsQuotedOrdinal(SampledRow row, int ordinal) => row.StartsQuoted && row.Fields[0] == CellText.Of(ordinal);
}
