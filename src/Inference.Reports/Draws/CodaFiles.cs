using System.Globalization;
using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Reports;

/// <summary>
/// Reads the CODA files of JAGS and BUGS. A chain's file has a line "iteration value" for each draw, one parameter after another, and
/// the index has a line "name first last" with the lines of each.
/// </summary>
internal static class CodaFiles
{
    public static double? Number(string text) => text.ToUpperInvariant() switch
    {
        "NA" => double.NaN,
        "INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null,
    };

    public static Posterior Read(DrawFile[] files)
    {
        DrawFile[] chains = Array.FindAll(files, file => file.Form == DrawForm.CodaChain);
        DrawFile index = files.Except(chains).ToArray() switch
        {
            [] => IndexBeside(chains[0]),
            [var only] => only,
            var several => throw new InputException($"{several[0].Name} and {several[1].Name} are each the index of a run. Give one run."),
        };
        chains = chains.Length > 0 ? chains : ChainsBeside(index);
        List<(string Name, int First, int Last)> entries = ReadIndex(index);
        List<(int Iteration, double Value)>[] lines = [.. chains.Select(chain => ReadChain(chain, index, entries))];

        // A monitor that was set later, or thinned otherwise, has other iterations. Only those that all share are joint draws.
        IEnumerable<(int Iteration, double Value)> Of(int chain, (string, int First, int Last) entry) =>
            lines[chain][(entry.First - 1)..entry.Last];
        HashSet<int>[] shared = [.. chains.Select((_, c) => entries.Select(entry => Of(c, entry).Select(line => line.Iteration))
            .Aggregate(Of(c, entries[0]).Select(line => line.Iteration).ToHashSet(), (common, own) => [.. own.Where(common.Contains)]))];
        if (shared.Any(iterations => iterations.Count == 0))
        {
            throw new InputException($"The parameters of {index.Name} have no iteration in common. Monitor them over the same ones.");
        }

        Posterior posterior = Posterior.FromChains(
            [.. entries.Select(entry => entry.Name)],
            [.. chains.Select((_, c) => entries.ConvertAll(
                entry => Of(c, entry).Where(line => shared[c].Contains(line.Iteration)).Select(line => line.Value).ToArray()))]);
        return entries.All(entry => entry.Last - entry.First + 1 == shared[0].Count) ? posterior : posterior.WithFindings(Found.Input(
            "rows-left-out",
            Invariant($"The parameters of {index.Name} were monitored over different iterations. ")
            + Invariant($"The {shared[0].Count} that they share are used.")));
    }

    // JAGS writes STEMindex.txt and STEMchain1.txt, OpenBUGS CODAindex.txt and CODAchain1.txt, R2WinBUGS codaIndex.txt and coda1.txt.
    private static bool BelongTogether(string index, string chain)
    {
        string name = Path.GetFileNameWithoutExtension(index), stem = name.EndsWith("index", StringComparison.OrdinalIgnoreCase)
            ? name[..^5]
            : name;
        string other = Path.GetFileNameWithoutExtension(chain).TrimEnd("0123456789".ToCharArray());
        return (stem != name || index.EndsWith(".ind", StringComparison.OrdinalIgnoreCase)) && index != chain
            && (other.Equals(stem, StringComparison.OrdinalIgnoreCase) || other.Equals(stem + "chain", StringComparison.OrdinalIgnoreCase));
    }

    private static DrawFile[] Beside(DrawFile file, DrawForm form, Func<string, bool> belongs) =>
    [
        .. Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(file.Path))!).Where(belongs).OrderBy(path => path.Length)
            .ThenBy(path => path, StringComparer.Ordinal).Select(path => DrawFile.Open(path, Path.GetFileName(path)))
            .Where(each => each.Form == form),
    ];

    private static DrawFile IndexBeside(DrawFile chain) => Beside(
        chain, DrawForm.CodaIndex, path => BelongTogether(path, chain.Path)) is [var only]
        ? only
        : throw new InputException($"{chain.Name} has two numbers in a line and no header, as a CODA chain has, but no index such as "
            + "CODAindex.txt lies beside it. Name the index too or, if it is a table, add a header row.");

    private static DrawFile[] ChainsBeside(DrawFile index) =>
        Beside(index, DrawForm.CodaChain, path => BelongTogether(index.Path, path)) is { Length: > 0 } chains
            ? chains
            : throw new InputException($"{index.Name} is a CODA index. Name the files of its chains too.");

    private static IEnumerable<(int Number, string[] Fields)> Rows(DrawFile file) =>
        file.Lines().Select((line, i) => (Number: i + 1, Fields: DrawFile.Fields(line))).Where(row => row.Fields.Length > 0);

    private static List<(string Name, int First, int Last)> ReadIndex(DrawFile index)
    {
        List<(string Name, int First, int Last)> entries = [];
        foreach ((int number, string[] fields) in Rows(index))
        {
            int next = entries.Count == 0 ? 1 : entries[^1].Last + 1;
            entries.Add(fields is [_, .., var from, var to] && DrawFile.IsWhole(from, out int first) && DrawFile.IsWhole(to, out int last)
                && first >= next && last >= first
                ? (string.Join(' ', fields[..^2]), first, last)
                : throw new InputException(
                    Invariant($"{index.Name}, line {number}: expected a name, and its first and last lines from {next} on.")));
        }

        return entries;
    }

    private static List<(int Iteration, double Value)> ReadChain(
        DrawFile chain, DrawFile index, List<(string Name, int First, int Last)> entries)
    {
        List<(int Iteration, double Value)> lines = [];
        foreach ((int number, string[] fields) in Rows(chain))
        {
            lines.Add(fields is [var first, var second] && DrawFile.IsWhole(first, out int iteration) && Number(second) is { } value
                ? (iteration, value)
                : throw new InputException(
                    Invariant($"{chain.Name}, line {number}: expected an iteration and a value, ")
                    + Invariant($"but found {SafeText.Quote(string.Join(' ', fields))}.")));
            if (lines.Count > Limits.Cells.Maximum)
            {
                throw new InputException($"{chain.Name} is past the limit of {Limits.Cells}.");
            }
        }

        bool fits = lines.Count == entries[^1].Last && entries.All(entry =>
            Enumerable.Range(entry.First, entry.Last - entry.First).All(line => lines[line].Iteration > lines[line - 1].Iteration));
        return fits ? lines : throw new InputException(
            Invariant($"{chain.Name} has {lines.Count} lines that do not fit the {entries[^1].Last} of {index.Name}. It is cut short, ")
            + "or of another run.");
    }
}
