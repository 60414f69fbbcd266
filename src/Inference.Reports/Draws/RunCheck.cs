using System.Text.RegularExpressions;
using Inference.Models.Tables;

namespace Inference.Reports;

/// <summary>Keeps the files of different runs from being pooled as the chains of one.</summary>
internal static partial class RunCheck
{
    // The last number of the name, or in the names that CmdStanR makes, the one between the time and the run's own mark.
    [GeneratedRegex(@"^(?<before>.*-\d{12}-)(?<number>\d{1,3})(?<after>-[0-9a-f]{6}\.csv)$"
        + @"|^(?<before>.*?)(?<number>\d+)(?<after>[^\d/\\]*)$")]
    private static partial Regex ChainNumber { get; }

    public static (string Stem, string Number)? Numbered(string path) => ChainNumber.Match(path) is { Success: true } match
        ? ($"{match.Groups["before"].Value}#{match.Groups["after"].Value}", match.Groups["number"].Value)
        : null;

    public static void Require(DrawFile[] files, bool sameRun)
    {
        if (files.GroupBy(file => Path.GetFullPath(file.Path)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException($"{twice.First().Name} is named twice, which would count its draws twice.");
        }

        if (!sameRun && (files.Skip(1).Select(other => Difference(files[0], other)).FirstOrDefault(text => text is not null)
            ?? SameChain(files) ?? TwoSeries(files)) is { } sign)
        {
            throw new InputException($"{sign}, so they seem to be of different runs, which are never pooled. Give the files of one run; "
                + "to compare models, use loo with --versus. If they are all chains of one model and the same data, add --same-run.");
        }
    }

    private static string? Difference(DrawFile first, DrawFile other)
    {
        string both = $"{first.Name} and {other.Name}";
        if (first.Form == DrawForm.NetCdf && other.Form == DrawForm.NetCdf)
        {
            return $"{both} each hold a whole run";
        }

        // Stan's chains are often started one by one, each with its own seed. Ours share one.
        string[] keys = ["model", "method", "file", .. first.Settings.ContainsKey("inference_format") ? ["seed"] : Array.Empty<string>()];
        static string? Setting(DrawFile file, string key) => file.Settings.GetValueOrDefault(key)?.Split('/', '\\')[^1];
        return keys.Select(key => (key, A: Setting(first, key), B: Setting(other, key)))
            .Where(each => each.A is not null && each.B is not null && each.A != each.B)
            .Select(
                each =>
                    $"{both} differ in their {(each.key == "file" ? "data file" : each.key)} ({SafeText.Quote(each.A!)} and "
                    + $"{SafeText.Quote(each.B!)})")
            .FirstOrDefault();
    }

    // Only our own files are sure to number their chains apart.
    private static string? SameChain(DrawFile[] files) =>
        files.Where(file => file.Settings.ContainsKey("inference_format") && file.Settings.ContainsKey("id"))
            .GroupBy(file => file.Settings["id"], file => file.Name).FirstOrDefault(same => same.Count() > 1) is { } clash
            ? $"{clash.First()} and {clash.Last()} are each chain {SafeText.Quote(clash.Key)}"
            : null;

    // As a_1, a_2 and b_1. One series needs two files, since chain1_2024 and chain2_2024 are one run.
    private static string? TwoSeries(DrawFile[] files)
    {
        (string Name, string Stem, string Number)[] numbered =
        [
            .. from file in files
               let parts = Numbered(file.Name)
               where file.Form != DrawForm.CodaIndex && parts is not null
               select (file.Name, parts.Value.Stem, parts.Value.Number),
        ];
        HashSet<string> series = [.. numbered.CountBy(file => file.Stem).Where(stem => stem.Value > 1).Select(stem => stem.Key)];
        return numbered.GroupBy(file => file.Number)
            .FirstOrDefault(same => same.Count() > 1 && same.Any(file => series.Contains(file.Stem))) is { } clash
            ? $"{clash.First().Name} and {clash.Last().Name} are each chain {clash.Key} of a series of files"
            : null;
    }
}
