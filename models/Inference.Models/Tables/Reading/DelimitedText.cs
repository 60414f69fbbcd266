using System.Text;
using System.Text.RegularExpressions;
using Inference.Models.Tables.Values;

namespace Inference.Models.Tables.Reading;

/// <summary>Reads a text table: tries each delimiter on its first rows, and reads it all with the one that fits.</summary>
internal static partial class DelimitedText
{
    private const int SampleBytes = 1 << 23;

    // Rarer in plain text first, which settles ties.
    private const string Delimiters = "\t;|,";

    public static TableContents Read(SourceStream text, string name, TableOptions options)
    {
        ArraySegment<byte> head = text.Peek(SampleBytes);
        Match declared = SepLine().Match(Encoding.Latin1.GetString(head.AsSpan(0, Math.Min(head.Count, 200))));
        int firstRow = declared.Success ? 2 : 1;
        Layout? Try(char delimiter)
        {
            var tokenizer = new Tokenizer(new MemoryStream(head.Array!, head.Offset, head.Count), name, delimiter, hashIsData: false);
            return Layout.Find(SampledRow.Take(record => ReadSample(tokenizer, record, firstRow), false, options.HeaderRow), delimiter, options);
        }

        char? given = options.Delimiter ?? (declared.Success && TableOptions.CanDelimit(declared.Groups[1].Value[0]) ? declared.Groups[1].Value[0] : null);
        Layout? layout = given is char delimiter ? Try(delimiter) : Choose(Try, name);
        var rows = new Tokenizer(text, name, layout?.Delimiter ?? given ?? ',', layout?.HashIsData ?? false);
        if (layout is null)
        {
            throw TableBuilder.NoHeader(rows.Read, name, options);
        }

        return TableBuilder.Build(rows.Read, layout, name, options);
    }

    /// <summary>A fault ends the sample. It may come of the wrong delimiter or of the sample's end; if not, the full reading meets it.</summary>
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

    private static Layout? Choose(Func<char, Layout?> attempt, string name)
    {
        Layout[] split = [.. Delimiters.Select(attempt).OfType<Layout>().Where(layout => layout.Names.Length > 1)
            .OrderByDescending(layout => layout.Matches)
            .ThenByDescending(Score)];
        Layout? best = split.FirstOrDefault();
        if (best is not null && IsConvincing(best))
        {
            if (split.Length > 1 && AreRivals(best, split[1]))
            {
                throw new InputException($"{name} splits into columns equally well at '{best.Delimiter}' and at '{split[1].Delimiter}'. "
                    + "Say which with --delimiter.");
            }

            return best;
        }

        Layout? single = attempt(Tokenizer.NoDelimiter), spaced = attempt(' ');
        if (spaced is { Names.Length: > 1, Header.IsAllValues: false } && spaced.Matches >= Math.Max(single?.Matches ?? 0, best?.Matches ?? 0)
            && 2 * spaced.Fitting > spaced.Body.Count && !IsOneColumnOfValues(single) && (best is null || Score(spaced) > Score(best)))
        {
            return spaced;
        }

        if (best is { Delimiter: ',', HasRowNames: true, Names.Length: 2, Body.Count: > 1 } && IsOneColumnOfValues(single)
            && best.Body.Index().All(row => row.Item.Fields[0] == CellText.Of(row.Index + 1)))
        {
            throw new InputException($"{name} could be one column with decimal commas, or row numbers and a column. "
                + "Give --delimiter semicolon for the first or --delimiter comma for the second.");
        }

        bool minority = best is not null && single is not null && best.Matches <= single.Matches && best.Header.Number > single.Header.Number
            && 2 * (best.Fitting + 1) <= single.Body.Count;
        return best is null || minority || IsOneColumnOfValues(single) || (best.Header.HasStrayQuote && single is { StrayQuotes: 0 }) ? single : best;
    }

    private static double Score(Layout layout) => layout.Fitting - (1.25 * layout.StrayQuotes) + (layout.Header.IsAllWords ? 1.5 : 0);

    private static bool IsConvincing(Layout layout) =>
        layout.Header.Extent > 1 && !layout.Header.HasStrayQuote
        && (layout.Matches > 1 || (layout.Header.IsAllWords && 2 * layout.Fitting > layout.Body.Count));

    private static bool IsOneColumnOfValues(Layout? single) =>
        single is { Body.Count: > 0, Header.IsAllValues: false, StrayQuotes: 0 }
        && single.Body.TrueForAll(row => row.IsAllValues || CellText.IsMissingValue(row.Fields[0]));

    /// <summary>Tabs are never text, and commas that stand only within numbers are decimal marks.</summary>
    private static bool AreRivals(Layout best, Layout second) =>
        best.Delimiter != '\t' && best.Matches == second.Matches && Score(best) == Score(second) && IsConvincing(second)
        && !(second.Delimiter == ',' && best.Body.SelectMany(row => row.Fields).All(field => !field.Contains(',') || NumberText.IsNumber(field)));

    [GeneratedRegex("^\"?sep=(.)\"?[,;\t ]*[\r\n]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SepLine();
}
