using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>Picks the delimiter under which a file's first rows best make a table.</summary>
internal static class DelimiterChoice
{
    // Rarer in plain text first, which settles ties.
    private const string Marks = "\t;|,";

    /// <summary>Null if the file has no rows.</summary>
    public static Layout? Choose(Func<char, Layout?> attempt, string name)
    {
        Layout[] split = [.. Marks.Select(attempt).OfType<Layout>().Where(layout => layout.Names.Length > 1)
            .OrderByDescending(layout => layout.Matches)
            .ThenByDescending(Score)];
        if (split is not [Layout best, ..] || !IsConvincing(best))
        {
            return ChooseInDoubt(split.FirstOrDefault(), attempt(Tokenizer.NoDelimiter), attempt(' '), name);
        }

        if (split.Length > 1 && AreRivals(best, split[1]))
        {
            throw new InputException(
                $"{name} splits into columns equally well at '{best.Delimiter}' and at '{split[1].Delimiter}'. "
                + "Say which with --delimiter.");
        }

        // A title with a comma in it can pass for the header of a spaced table that has decimal commas.
        return attempt(' ') is { Names.Length: > 1, Header.IsAllWords: true } spaced && IsFlawless(spaced)
            && spaced.Header.Number != best.Header.Number && spaced.Fitting >= best.Fitting
            && (spaced.Matches > best.Matches || (spaced.Matches == best.Matches && !IsFlawless(best))) ? spaced : best;
    }

    /// <summary>No mark makes a good table, so it may be spaced, a single column, or a poor table that an error will explain.</summary>
    private static Layout? ChooseInDoubt(Layout? best, Layout? single, Layout? spaced, string name)
    {
        if (single is null || (best is null && !single.Header.Fields[0].AsSpan().ContainsAnyExcept(Marks)))
        {
            return best;
        }

        if (IsOneColumnOfValues(single))
        {
            bool numbered = best is { HasRowNames: true, Names.Length: 2, Body.Count: > 1 }
                && best.Body.Index().All(row => row.Item.Fields[0] == CellText.Of(row.Index + 1));
            return !numbered ? single : throw new InputException($"{name} could be one column with decimal commas, or row numbers "
                + "and a column. Give --delimiter semicolon for the first or --delimiter comma for the second.");
        }

        if (spaced is { Names.Length: > 1, Header.IsAllValues: false } && spaced.Matches >= Math.Max(single.Matches, best?.Matches ?? 0)
            && 2 * spaced.Fitting > spaced.Body.Count && (best is null || Score(spaced) > Score(best)))
        {
            return spaced;
        }

        bool incidental = best is null || (best.Header.HasStrayQuote && single.StrayQuotes == 0)
            || (best.Matches <= single.Matches && best.Header.Number > single.Header.Number && 2 * (best.Fitting + 1) <= single.Body.Count);
        return incidental ? single : best;
    }

    private static double Score(Layout layout) => layout.Fitting - (1.25 * layout.StrayQuotes) + (layout.Header.IsAllNames ? 1.5 : 0);

    private static bool IsFlawless(Layout layout) => layout.Fitting == layout.Body.Count && layout.StrayQuotes == 0;

    private static bool IsConvincing(Layout layout) =>
        layout.Header.Extent > 1 && !layout.Header.HasStrayQuote
        && (layout.Matches > 1 || (layout.Header.IsAllNames && 2 * layout.Fitting > layout.Body.Count && !SplitsNumber(layout)));

    private static bool SplitsNumber(Layout layout) => layout is { Delimiter: ',', Header.IsAllWords: true }
        && layout.Names.Zip(layout.Names.Skip(1)).Any(pair => pair is ([.., >= '0' and <= '9'], [>= '0' and <= '9', ..]));

    private static bool IsOneColumnOfValues(Layout single) =>
        single is { Body.Count: > 0, Header.IsAllValues: false, StrayQuotes: 0 }
        && (single.Header.StartsQuoted || !single.Header.Fields[0].AsSpan().ContainsAny(Marks))
        && single.Body.TrueForAll(row => row.IsAllValues || CellText.IsMissingValue(row.Fields[0]));

    /// <summary>Tabs are never text, and commas that stand only within numbers are decimal marks.</summary>
    private static bool AreRivals(Layout best, Layout second)
    {
        IEnumerable<string> withCommas = best.Body.SelectMany(row => row.Fields).Where(field => field.Contains(','));
        return best.Delimiter != '\t' && best.Header.Number == second.Header.Number && best.Matches == second.Matches
            && Score(best) == Score(second) && IsConvincing(second) && !(second.Delimiter == ',' && withCommas.All(NumberText.IsNumber));
    }
}
